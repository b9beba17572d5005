// The centre and the spread of regions, weighted by value. Moments are taken about a vertex of each region, its anchor,
// so that a small region far from the origin loses no digits. On a lattice they are in steps, and otherwise in world space.
import { type Box, type Geometry, gridIndex, IDENTITY, position, type Vec3 } from '../../field/field.ts';
import { dot, minus, times, triple } from '../../field/vectors.ts';
import { type Chunk, isLattice, vertexIn } from './sums.ts';
import { sampleVolumes } from './volumes.ts';

/** A row for each region: the weight, and that times x, y, z, xx, yy, zz, yz, zx and xy. All of them add up. */
export type Moments = Float64Array;

export const MOMENTS = 10;

/** x, y and z a region, or its three sigmas. NaN where weights of both signs leave no such thing. */
export interface Spread {
  weighted: Float64Array;
  /** Along the principal axes, largest first. */
  sigma: Float64Array;
}

/** Adds a run along x that starts at x, y, z from the anchor. It has the sums of weight times 1, step and step². */
function addRun(
  moments: Moments,
  at: number,
  x: number,
  y: number,
  z: number,
  weight: number,
  first = 0,
  second = 0,
): void {
  const alongX = weight * x + first;
  moments[at] += weight;
  moments[at + 1] += alongX;
  moments[at + 2] += weight * y;
  moments[at + 3] += weight * z;
  moments[at + 4] += (alongX + first) * x + second;
  moments[at + 5] += weight * y * y;
  moments[at + 6] += weight * z * z;
  moments[at + 7] += weight * y * z;
  moments[at + 8] += alongX * z;
  moments[at + 9] += alongX * y;
}

/** `origin` is the place in the grid that the chunk's index 0 would have in this line. */
function addLine(moments: Moments, anchors: Float64Array, chunk: Chunk, from: number, to: number, origin: Vec3): void {
  const { labels, values } = chunk;
  for (let i = from; i < to; ) {
    const label = labels[i];
    const start = i;
    let weight = 0;
    let first = 0;
    let second = 0;
    for (let step = 0; i < to && labels[i] === label; i++, step++) {
      weight += values[i];
      first += values[i] * step;
      second += values[i] * step * step;
    }
    if (label < 0) continue;
    const x = origin[0] + start - anchors[3 * label];
    addRun(
      moments,
      MOMENTS * label,
      x,
      origin[1] - anchors[3 * label + 1],
      origin[2] - anchors[3 * label + 2],
      weight,
      first,
      second,
    );
  }
}

const anchorPlace = (geometry: Geometry, vertex: number): Vec3 =>
  isLattice(geometry) ? gridIndex(geometry.dims, vertex) : position(geometry, vertex);

/** What adds the chunks of a box to `moments`. `anchors` are vertex ids of the whole field. */
export function momentAdder(
  geometry: Geometry,
  box: Box | undefined,
  anchors: ArrayLike<number>,
  moments: Moments,
): (chunk: Chunk) => void {
  const places = new Float64Array(3 * anchors.length);
  for (let i = 0; i < anchors.length; i++) places.set(anchorPlace(geometry, anchors[i]), 3 * i);
  if (isLattice(geometry)) {
    const { start, dims } = box ?? { start: [0, 0, 0], dims: geometry.dims };
    return (chunk) => {
      for (let from = 0, to = 0; from < chunk.labels.length; from = to) {
        const [x, y, z] = gridIndex(dims, chunk.first + from);
        to = Math.min(from + dims[0] - x, chunk.labels.length);
        addLine(moments, places, chunk, from, to, [start[0] + x - from, start[1] + y, start[2] + z]);
      }
    };
  }
  const [volumeOf, vertexAt] = [sampleVolumes(geometry), vertexIn(geometry, box)];
  return ({ first, labels, values }) => {
    for (let i = 0; i < labels.length; i++) {
      if (labels[i] < 0) continue;
      const [vertex, at] = [vertexAt(first + i), 3 * labels[i]];
      const [x, y, z] = position(geometry, vertex);
      addRun(
        moments,
        MOMENTS * labels[i],
        x - places[at],
        y - places[at + 1],
        z - places[at + 2],
        values[i] * volumeOf(vertex),
      );
    }
  };
}

/** Adds a row of moments about one vertex to a row about another. */
export function addMovedMoments(geometry: Geometry, row: Moments, anchor: number, into: Moments, to: number): void {
  const shift = minus(anchorPlace(geometry, anchor), anchorPlace(geometry, to));
  addRun(into, 0, ...shift, row[0]);
  for (let i = 0; i < 3; i++) {
    const [j, k] = [(i + 1) % 3, (i + 2) % 3];
    into[1 + i] += row[1 + i];
    into[4 + i] += row[4 + i] + 2 * shift[i] * row[1 + i];
    into[7 + i] += row[7 + i] + shift[j] * row[1 + k] + shift[k] * row[1 + j];
  }
}

/** Jacobi's rotations, on a symmetric matrix's diagonal and the entries opposite each of those. */
function eigenvalues(diagonal: number[], opposite: number[]): number[] {
  for (let turn = 0; turn < 24; turn++) {
    const [r, p, q] = [turn % 3, (turn + 1) % 3, (turn + 2) % 3];
    if (Math.abs(opposite[r]) <= 1e-17 * Math.abs(diagonal[p] - diagonal[q])) continue;
    const cotangent = (diagonal[q] - diagonal[p]) / (2 * opposite[r]);
    const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
    const cosine = 1 / Math.sqrt(tangent * tangent + 1);
    diagonal[p] -= tangent * opposite[r];
    diagonal[q] += tangent * opposite[r];
    const [withP, withQ] = [opposite[q], opposite[p]];
    opposite[q] = cosine * (withP - tangent * withQ);
    opposite[p] = cosine * (withQ + tangent * withP);
    opposite[r] = 0;
  }
  return diagonal.sort((a, b) => b - a);
}

/** A variance of this share of the squared distance from the anchor is rounding. */
const ROUNDING = 1e-13;

export function finishMoments(geometry: Geometry, anchors: ArrayLike<number>, moments: Moments): Spread {
  const steps = isLattice(geometry)
    ? triple((axis) => times(geometry.direction[axis], geometry.spacing[axis]))
    : IDENTITY;
  const toWorld = triple((c) => triple((axis) => steps[axis][c]));
  const [weighted, sigma] = [0, 1].map(() => new Float64Array(3 * anchors.length).fill(Number.NaN));
  for (let region = 0, at = 0; region < anchors.length; region++, at += MOMENTS) {
    const weight = moments[at];
    if (weight === 0 || !Number.isFinite(weight)) continue;
    const mean = triple((i) => moments[at + 1 + i] / weight);
    const covariance = triple((i) =>
      triple((j) => moments[at + (i === j ? 4 + i : 10 - i - j)] / weight - mean[i] * mean[j]),
    );
    const halfway = triple((c) => triple((i) => dot(covariance[i], toWorld[c])));
    const offset = triple((c) => dot(toWorld[c], mean));
    const variances = eigenvalues(
      triple((c) => dot(toWorld[c], halfway[c])),
      triple((c) => dot(toWorld[(c + 1) % 3], halfway[(c + 2) % 3])),
    );
    const slack = ROUNDING * (dot(offset, offset) + Math.abs(variances[0]));
    const anchor = position(geometry, anchors[region]);
    for (let c = 0; c < 3; c++) {
      weighted[3 * region + c] = anchor[c] + offset[c];
      sigma[3 * region + c] = Math.abs(variances[c]) <= slack ? 0 : Math.sqrt(variances[c]);
    }
  }
  return { weighted, sigma };
}
