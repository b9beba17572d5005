import { type Geometry, position } from '../../field/field.ts';
import { isMirrored, triangulate } from '../../field/grid/triangulation.ts';
import { countOf } from '../arrays/crop.ts';
import type { Unstructured } from './vtk.ts';

/** The places of some vertices, or of all, as x, y, z. */
export function positions(field: Geometry, vertices?: ArrayLike<number>): Float64Array {
  const count = vertices?.length ?? (field.kind === 'grid' ? countOf(field.dims) : field.values.length);
  const points = new Float64Array(3 * count);
  for (let i = 0; 3 * i < points.length; i++) points.set(position(field, vertices ? vertices[i] : i), 3 * i);
  return points;
}

/** A field's points, and the very simplices that its tree was built on. */
export function unstructured(field: Geometry): Pick<Unstructured, 'points' | 'cells'> {
  if (field.kind === 'grid')
    return { points: field.points ?? positions(field), cells: [triangulate(field.dims, isMirrored(field))] };
  const cells = [field.tetrahedra, field.triangles, field.lines].map((ids, i) => ({ size: 4 - i, ids }));
  return { points: field.points, cells };
}
