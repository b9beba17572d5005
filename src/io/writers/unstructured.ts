import { type Field, type Grid, position } from '../../field/field.ts';
import { cross, dot } from '../../field/vectors.ts';
import type { Simplices, Unstructured } from './vtk.ts';

/** The orders in which one, two or three axes can be walked. Even permutations alternate with odd ones. */
const WALKS = [[''], ['0'], ['01', '10'], ['012', '021', '120', '102', '201', '210']];

export function countGridSimplices({ dims }: Grid): number {
  const cellsAlong = dims.filter((size) => size > 1).map((size) => size - 1);
  return cellsAlong.reduce((product, cells) => product * cells, WALKS[cellsAlong.length].length);
}

/** The Freudenthal triangulation: the walks across each cell, backward along x and forward along y and z. */
function gridSimplices(grid: Grid): Simplices {
  const { dims, direction } = grid;
  const [nx, ny] = dims;
  const steps = [-1, nx, nx * ny].filter((_, axis) => dims[axis] > 1);
  const mirrored = dot(cross(direction[0], direction[1]), direction[2]) < 0;
  const offsets = WALKS[steps.length].flatMap((walk, i) => {
    const corners = [nx > 1 ? 1 : 0];
    for (const axis of walk) corners.push(corners[corners.length - 1] + steps[Number(axis)]);
    // VTK expects every tetrahedron to have a positive volume.
    if (steps.length > 1 && (i % 2 === 0) !== mirrored) corners.unshift(...corners.splice(1, 1));
    return corners;
  });
  const ids = new Int32Array(countGridSimplices(grid) * (steps.length + 1));
  const [cx, cy, cz] = dims.map((size) => Math.max(1, size - 1));
  let at = 0;
  for (let z = 0; z < cz; z++)
    for (let y = 0; y < cy; y++)
      for (let x = 0; x < cx; x++) for (const offset of offsets) ids[at++] = x + nx * (y + ny * z) + offset;
  return { size: steps.length + 1, ids };
}

/** The places of some vertices, or of all, as x, y, z. */
export function positions(field: Field, vertices?: Int32Array): Float64Array {
  const points = new Float64Array(3 * (vertices ?? field.values).length);
  for (let i = 0; 3 * i < points.length; i++) points.set(position(field, vertices ? vertices[i] : i), 3 * i);
  return points;
}

/** A field's points, and the very simplices that its tree was built on. */
export function unstructured(field: Field): Pick<Unstructured, 'points' | 'cells'> {
  if (field.kind === 'grid') return { points: field.points ?? positions(field), cells: [gridSimplices(field)] };
  const cells = [field.tetrahedra, field.triangles, field.lines].map((ids, i) => ({ size: 4 - i, ids }));
  return { points: field.points, cells };
}
