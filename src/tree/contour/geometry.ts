import { type Field, type Grid, position, type Vec3 } from '../../field/field.ts';
import { cross, dot, minus } from '../../field/vectors.ts';
import type { Contour } from '../types.ts';
import type { Patch } from './flood.ts';

/** A vertex's value, NaN where it is missing. */
export type Sampler = (vertex: number) => number;

/** Points keep this share of an edge from its ends, so that no two coincide where a sample equals the value. */
const MARGIN = 1e-3;

/** Places a patch's points at `value`. `reversed` turns the surface to face its inside. */
export function place(field: Field, sample: Sampler, value: number, patch: Patch, reversed: boolean): Contour {
  const { edges } = patch;
  const shares = new Float64Array(edges.length / 2);
  const points = new Float32Array(3 * shares.length);
  const normals = new Float32Array(points.length);
  const across = new Float32Array(points.length);
  for (let point = 0; point < shares.length; point++) {
    const inner = sample(edges[2 * point]);
    const rise = sample(edges[2 * point + 1]) - inner;
    const share = Number.isFinite(rise) ? Math.min(Math.max((value - inner) / rise, MARGIN), 1 - MARGIN) : 0.5;
    const from = position(field, edges[2 * point]);
    const to = position(field, edges[2 * point + 1]);
    shares[point] = share;
    for (let c = 0; c < 3; c++) {
      across[3 * point + c] = reversed ? from[c] - to[c] : to[c] - from[c];
      points[3 * point + c] = from[c] + share * (to[c] - from[c]);
    }
  }

  const triangles = Uint32Array.from(patch.triangles);
  const lines = Uint32Array.from(patch.lines);
  if (reversed) for (const shapes of [triangles, lines]) shapes.reverse();
  addFaceNormals(points, triangles, normals);
  if (field.kind === 'grid' && !field.axes && !field.points) smoothByGradient(field, sample, edges, shares, normals);
  for (let at = 0; at < normals.length; at += 3) if (!normalise(normals, at, normals)) normalise(across, at, normals);
  return { points, normals, triangles, lines };
}

const vectorAt = (vectors: Float32Array, at: number): Vec3 => [vectors[at], vectors[at + 1], vectors[at + 2]];

function normalise(from: Float32Array, at: number, to: Float32Array): boolean {
  const size = Math.sqrt(from[at] ** 2 + from[at + 1] ** 2 + from[at + 2] ** 2);
  if (!(size > 0)) return false;
  for (let c = 0; c < 3; c++) to[at + c] = from[at + c] / size;
  return true;
}

function addFaceNormals(points: Float32Array, triangles: Uint32Array, normals: Float32Array): void {
  for (let at = 0; at < triangles.length; at += 3) {
    const origin = vectorAt(points, 3 * triangles[at]);
    const normal = cross(
      minus(vectorAt(points, 3 * triangles[at + 1]), origin),
      minus(vectorAt(points, 3 * triangles[at + 2]), origin),
    );
    for (let corner = 0; corner < 3; corner++)
      for (let c = 0; c < 3; c++) normals[3 * triangles[at + corner] + c] += normal[c];
  }
}

/**
 * The tetrahedra's slivers show in averaged face normals, so those only choose the side that the field's gradient
 * is turned to. They stay where there is no gradient: at a missing sample, or a peak one sample wide.
 */
function smoothByGradient(
  grid: Grid,
  sample: Sampler,
  edges: number[],
  shares: Float64Array,
  normals: Float32Array,
): void {
  const { dims, spacing, direction } = grid;
  const strides = [1, dims[0], dims[0] * dims[1]];
  const slope = (vertex: number, axis: number): number => {
    const stride = strides[axis];
    const index = ((vertex / stride) | 0) % dims[axis];
    const back = index > 0 ? 1 : 0;
    const ahead = index < dims[axis] - 1 ? 1 : 0;
    return (sample(vertex + ahead * stride) - sample(vertex - back * stride)) / ((back + ahead) * spacing[axis]);
  };
  const gradient = new Float64Array(3);
  for (let point = 0; point < shares.length; point++) {
    gradient.fill(0);
    for (let axis = 0; axis < 3; axis++) {
      const along =
        (1 - shares[point]) * slope(edges[2 * point], axis) + shares[point] * slope(edges[2 * point + 1], axis);
      for (let c = 0; c < 3; c++) gradient[c] += along * direction[axis][c];
    }
    const vector: Vec3 = [gradient[0], gradient[1], gradient[2]];
    const scale = Math.sign(dot(vector, vectorAt(normals, 3 * point))) / Math.sqrt(dot(vector, vector));
    if (scale && Number.isFinite(scale)) for (let c = 0; c < 3; c++) normals[3 * point + c] = scale * gradient[c];
  }
}
