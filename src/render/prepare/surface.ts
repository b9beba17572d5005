import { type Field, position, type Vec3 } from '../../field/field.ts';
import { triangulate } from '../../field/grid/triangulation.ts';
import { allocateSamples, shareSamples } from '../../field/samples.ts';
import { boundaryOf } from './boundary.ts';
import { type Placement, toScene } from './placement.ts';
import { countOf, fitDims, forEachKept, type IntensityReader, sharedFloats, sharedIntegers } from './voxels.ts';

/** Triangles and lines whose vertices carry the field. */
export interface Surface {
  /** Each vertex's x, y and z in the scene, and its intensity. */
  vertices: Float32Array;
  /** Each vertex's unsimplified arc. */
  labels: Int32Array;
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

export function simplicesOf(
  field: Field,
  placement: Placement,
  intensityAt: IntensityReader,
  fieldLabels: Int32Array,
): Simplices {
  const dims: Vec3 = field.kind === 'grid' ? field.dims : [field.values.length, 1, 1];
  const kept = field.kind === 'grid' ? fitDims(dims, MOST_GRID_VERTICES) : dims;
  const vertices = sharedFloats(4 * countOf(kept));
  const labels = sharedIntegers(countOf(kept));
  forEachKept(dims, kept, (vertex, index) => {
    vertices.set(toScene(placement, position(field, vertex)), 4 * index);
    vertices[4 * index + 3] = intensityAt(vertex);
    labels[index] = fieldLabels[vertex];
  });
  const { tetrahedra, triangles: sheets, lines } = field.kind === 'grid' ? splitCells(kept) : field;
  const skin = boundaryOf(tetrahedra, labels.length);
  const triangles = allocateSamples('uint32', skin.length + sheets.length) as Uint32Array;
  triangles.set(skin);
  triangles.set(sheets, skin.length);
  const normals = field.points && normalsOf(vertices, triangles);
  return { vertices, labels, normals, triangles, lines, tetrahedra: shareSamples(tetrahedra) };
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
