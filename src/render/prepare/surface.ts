import { type Field, position, type Vec3 } from '../../field/field.ts';
import { triangulate } from '../../field/grid/triangulation.ts';
import { allocateSamples, shareSamples } from '../../field/samples.ts';
import { triple } from '../../field/vectors.ts';
import { boundaryOf } from './boundary.ts';
import { type Placement, toScene } from './placement.ts';
import { countOf } from './resample.ts';

/** Triangles and lines whose vertices carry the field. */
export interface Surface {
  /** Each vertex's x, y and z in the scene, and its intensity. */
  vertices: Float32Array;
  /** The vertex of the field whose label each vertex has. */
  sources: Int32Array;
  /** Each vertex's normal, facing either way. Triangles are shaded flat without them. */
  normals?: Float32Array;
  triangles: Uint32Array;
  lines: Uint32Array;
}

/** A domain as simplices. Its triangles include the boundary of its tetrahedra. */
export interface Simplices extends Surface {
  tetrahedra: Uint32Array;
}

/** A grid with more vertices is split into simplices from a smaller copy. */
const MOST_GRID_VERTICES = 300_000;

export const sharedFloats = (count: number): Float32Array => allocateSamples('float32', count) as Float32Array;
export const sharedIntegers = (count: number): Int32Array => allocateSamples('int32', count) as Int32Array;

/** The largest dims of the same proportions with at most `most` samples. */
export function fitDims(dims: Vec3, most: number): Vec3 {
  for (let scale = 1; ; scale *= 0.97) {
    const fitted = triple((axis) => Math.min(dims[axis], Math.max(2, Math.floor(dims[axis] * scale))));
    if (countOf(fitted) <= most) return fitted;
  }
}

/** The vertices that a coarser grid with the same corners keeps. */
function keptVertices(dims: Vec3, kept: Vec3): Int32Array {
  const vertices = sharedIntegers(countOf(kept));
  const original = (axis: number, i: number): number => Math.round((i * (dims[axis] - 1)) / (kept[axis] - 1 || 1));
  let at = 0;
  for (let z = 0; z < kept[2]; z++)
    for (let y = 0; y < kept[1]; y++)
      for (let x = 0; x < kept[0]; x++)
        vertices[at++] = original(0, x) + dims[0] * (original(1, y) + dims[1] * original(2, z));
  return vertices;
}

export function simplicesOf(field: Field, placement: Placement, intensityAt: (vertex: number) => number): Simplices {
  const dims: Vec3 = field.kind === 'grid' ? field.dims : [field.values.length, 1, 1];
  const kept = field.kind === 'grid' ? fitDims(dims, MOST_GRID_VERTICES) : dims;
  const sources = keptVertices(dims, kept);
  const vertices = sharedFloats(4 * sources.length);
  sources.forEach((vertex, index) => {
    vertices.set(toScene(placement, position(field, vertex)), 4 * index);
    vertices[4 * index + 3] = intensityAt(vertex);
  });
  const { tetrahedra, triangles: sheets, lines } = field.kind === 'grid' ? splitCells(kept) : field;
  const skin = boundaryOf(tetrahedra, sources.length);
  const triangles = allocateSamples('uint32', skin.length + sheets.length) as Uint32Array;
  triangles.set(skin);
  triangles.set(sheets, skin.length);
  const normals = field.points && normalsOf(vertices, triangles);
  return { vertices, sources, normals, triangles, lines, tetrahedra: shareSamples(tetrahedra) };
}

/** A lone sample is a line of no length. */
function splitCells(dims: Vec3): Pick<Simplices, 'tetrahedra' | 'triangles' | 'lines'> {
  const { size, ids } = triangulate(dims);
  const ofSize = (wanted: number): Uint32Array => (size === wanted ? new Uint32Array(ids.buffer) : new Uint32Array());
  return { tetrahedra: ofSize(4), triangles: ofSize(3), lines: size > 1 ? ofSize(2) : Uint32Array.of(0, 0) };
}

/** Sums the normals of each vertex's triangles, turned to agree, since files wind their triangles either way. */
function normalsOf(vertices: Float32Array, triangles: Uint32Array): Float32Array {
  const normals = sharedFloats(vertices.length);
  const edge = (at: number, to: number, c: number): number =>
    vertices[4 * triangles[at + to] + c] - vertices[4 * triangles[at] + c];
  for (let at = 0; at < triangles.length; at += 3) {
    const x = edge(at, 1, 1) * edge(at, 2, 2) - edge(at, 1, 2) * edge(at, 2, 1);
    const y = edge(at, 1, 2) * edge(at, 2, 0) - edge(at, 1, 0) * edge(at, 2, 2);
    const z = edge(at, 1, 0) * edge(at, 2, 1) - edge(at, 1, 1) * edge(at, 2, 0);
    for (let corner = at; corner < at + 3; corner++) {
      const to = 4 * triangles[corner];
      const sign = x * normals[to] + y * normals[to + 1] + z * normals[to + 2] < 0 ? -1 : 1;
      normals[to] += sign * x;
      normals[to + 1] += sign * y;
      normals[to + 2] += sign * z;
    }
  }
  return normals;
}
