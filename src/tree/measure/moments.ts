// The centre and the spread of regions, weighted by value. Moments are taken about a vertex of each region, its anchor,
// so that a small region far from the origin loses no digits. On a lattice they are in steps, and otherwise in world space.
import { type Geometry, gridIndex, IDENTITY, position, type Vec3 } from '../../field/field.ts';
import { dot, minus, times, triple } from '../../field/vectors.ts';
import { isLattice } from './chunks.ts';

/** A row for each region: the weight, and that times x, y, z, xx, yy, zz, yz, zx and xy. All of them add up. */
export type Moments = Float64Array;

export const MOMENTS = 10;

/** x, y and z a region, or its three sigmas. NaN where weights of both signs leave no such thing. */
export interface Spread {
  weighted: Float64Array;
  /** Along the principal axes, largest first. */
  sigma: Float64Array;
}

/** Adds a weight at an offset from the anchor, to the row that starts `at`. */
export function addPoint(moments: Moments, at: number, offset: Vec3, weight: number): void {
  for (let i = 0; i < 3; i++) {
    moments[at + 1 + i] += weight * offset[i];
    moments[at + 4 + i] += weight * offset[i] * offset[i];
    moments[at + 7 + i] += weight * offset[(i + 1) % 3] * offset[(i + 2) % 3];
  }
  moments[at] += weight;
}

const anchorPlace = (geometry: Geometry, vertex: number): Vec3 =>
  isLattice(geometry) ? gridIndex(geometry.dims, vertex) : position(geometry, vertex);

/** Adds each row of `from` to the row of `into` that `targets` names, unless that is negative. Each has its anchors. */
export function foldMoments(
  geometry: Geometry,
  from: Moments,
  fromAnchors: Float64Array,
  targets: Int32Array,
  into: Moments,
  intoAnchors: Float64Array,
): void {
  for (let row = 0, at = 0; row < targets.length; row++, at += MOMENTS) {
    const [target, to] = [targets[row], MOMENTS * targets[row]];
    if (target < 0) continue;
    for (let i = 1; i < MOMENTS; i++) into[to + i] += from[at + i];
    if (fromAnchors[row] === intoAnchors[target]) {
      into[to] += from[at];
      continue;
    }
    const shift = minus(anchorPlace(geometry, fromAnchors[row]), anchorPlace(geometry, intoAnchors[target]));
    addPoint(into, to, shift, from[at]);
    for (let i = 0; i < 3; i++) {
      const [j, k] = [(i + 1) % 3, (i + 2) % 3];
      into[to + 4 + i] += 2 * shift[i] * from[at + 1 + i];
      into[to + 7 + i] += shift[j] * from[at + 1 + k] + shift[k] * from[at + 1 + j];
    }
  }
}

/** Jacobi's rotations, on a symmetric matrix's diagonal and the entries opposite each of those. The largest comes first. */
function diagonalise(diagonal: Float64Array, opposite: Float64Array): void {
  for (let turn = 0, idle = 0; turn < 24 && idle < 3; turn++) {
    const r = turn % 3;
    const p = (turn + 1) % 3;
    const q = (turn + 2) % 3;
    idle++;
    if (Math.abs(opposite[r]) <= 1e-17 * Math.abs(diagonal[p] - diagonal[q])) continue;
    idle = 0;
    const cotangent = (diagonal[q] - diagonal[p]) / (2 * opposite[r]);
    const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
    const cosine = 1 / Math.sqrt(tangent * tangent + 1);
    diagonal[p] -= tangent * opposite[r];
    diagonal[q] += tangent * opposite[r];
    const withP = opposite[q];
    opposite[q] = cosine * (withP - tangent * opposite[p]);
    opposite[p] = cosine * (opposite[p] + tangent * withP);
    opposite[r] = 0;
  }
  for (let turn = 0; turn < 3; turn++) {
    const earlier = diagonal[turn % 2];
    if (!(earlier < diagonal[(turn % 2) + 1])) continue;
    diagonal[turn % 2] = diagonal[(turn % 2) + 1];
    diagonal[(turn % 2) + 1] = earlier;
  }
}

/** A variance of this share of the squared distance from the anchor is rounding. */
const ROUNDING = 1e-13;

/** How fast a quantity changes along each axis that the moments are taken along, given its change over a vector. */
export const momentRates = (geometry: Geometry, changeOver: (step: Vec3) => number): Vec3 =>
  triple((axis) =>
    changeOver(isLattice(geometry) ? times(geometry.direction[axis], geometry.spacing[axis]) : IDENTITY[axis]),
  );

function covarianceOf(moments: Moments, at: number, i: number, j: number): number {
  const weight = moments[at];
  const second = moments[at + (i === j ? 4 + i : 10 - i - j)];
  return second / weight - (moments[at + 1 + i] / weight) * (moments[at + 1 + j] / weight);
}

/**
 * A region's spread in the plane of two quantities, each given by its rates: the sigmas along its axes, and the angle
 * of the longer from the first quantity towards the second, above -90 and up to 90 degrees. A round one has 0.
 */
export function ellipseOf(moments: Moments, region: number, first: Vec3, second: Vec3) {
  const at = MOMENTS * region;
  const mean = triple((i) => moments[at + 1 + i] / moments[at]);
  const covariance = triple((i) => triple((j) => covarianceOf(moments, at, i, j)));
  const between = (a: Vec3, b: Vec3): number =>
    dot(
      a,
      triple((i) => dot(covariance[i], b)),
    );
  const [a, b, c] = [between(first, first), between(first, second), between(second, second)];
  const slack = ROUNDING * (dot(mean, first) ** 2 + dot(mean, second) ** 2 + Math.abs(a) + Math.abs(c));
  const rounded = (variance: number): number => (Math.abs(variance) <= slack ? 0 : variance);
  const half = Math.hypot((a - c) / 2, b);
  return {
    major: Math.sqrt(rounded((a + c) / 2 + half)),
    minor: Math.sqrt(rounded((a + c) / 2 - half)),
    angle: (Math.atan2(2 * rounded(b), rounded(a - c)) * 90) / Math.PI,
  };
}

/** Writes the covariance in world space: its diagonal, and the entries opposite each of those. */
function worldCovariance(
  moments: Moments,
  at: number,
  toWorld: Vec3[],
  diagonal: Float64Array,
  opposite: Float64Array,
): void {
  for (let c = 0; c < 3; c++) diagonal[c] = opposite[c] = 0;
  for (let c = 0; c < 3; c++)
    for (let i = 0; i < 3; i++) {
      let halfway = 0;
      for (let j = 0; j < 3; j++) halfway += covarianceOf(moments, at, i, j) * toWorld[c][j];
      diagonal[c] += toWorld[c][i] * halfway;
      opposite[(c + 1) % 3] += toWorld[(c + 2) % 3][i] * halfway;
    }
}

export function finishMoments(geometry: Geometry, anchors: ArrayLike<number>, moments: Moments): Spread {
  const toWorld = triple((c) => momentRates(geometry, (step) => step[c]));
  const [weighted, sigma] = [0, 1].map(() => new Float64Array(3 * anchors.length).fill(Number.NaN));
  const [variances, opposite] = [new Float64Array(3), new Float64Array(3)];
  for (let region = 0, at = 0; region < anchors.length; region++, at += MOMENTS) {
    const weight = moments[at];
    if (weight === 0 || !Number.isFinite(weight)) continue;
    worldCovariance(moments, at, toWorld, variances, opposite);
    diagonalise(variances, opposite);
    const mean: Vec3 = [moments[at + 1] / weight, moments[at + 2] / weight, moments[at + 3] / weight];
    const anchor = position(geometry, anchors[region]);
    let away = 0;
    for (let c = 0; c < 3; c++) {
      const offset = dot(toWorld[c], mean);
      weighted[3 * region + c] = anchor[c] + offset;
      away += offset * offset;
    }
    const slack = ROUNDING * (away + Math.abs(variances[0]));
    for (let c = 0; c < 3; c++) sigma[3 * region + c] = Math.abs(variances[c]) <= slack ? 0 : Math.sqrt(variances[c]);
  }
  return { weighted, sigma };
}
