// Freudenthal's triangulation of a grid, as TTK has it. A simplex is a walk across a cell that takes one step along
// each of -x, y and z, in any order. Axes of one sample are left out.
import { type GridDescription, position, type Vec3 } from '../field.ts';
import { determinant, minus } from '../vectors.ts';

/** The step to each neighbour with a larger id. The other seven are their opposites. */
export const LATER_NEIGHBOURS: readonly Vec3[] = [
  [1, 0, 0],
  [-1, 1, 0],
  [0, 1, 0],
  [-1, 0, 1],
  [0, 0, 1],
  [-1, 1, 1],
  [0, 1, 1],
];

/** The orders in which no, one, two or three axes can be walked. Even permutations alternate with odd ones. */
const WALKS = [[''], ['0'], ['01', '10'], ['012', '021', '120', '102', '201', '210']];

/** The cells along each axis. */
const cellsAlong = (dims: Vec3): number[] => dims.map((size) => Math.max(1, size - 1));

/** The simplices of any cell, each as its vertices' offsets from the cell's first vertex. */
export function cellSimplices(dims: Vec3, isMirrored = false): number[][] {
  const [nx, ny] = dims;
  const steps = [-1, nx, nx * ny].filter((_, axis) => dims[axis] > 1);
  return WALKS[steps.length].map((walk, i) => {
    const corners = [nx > 1 ? 1 : 0];
    for (const axis of walk) corners.push(corners[corners.length - 1] + steps[Number(axis)]);
    // So that every tetrahedron has a positive volume, and all triangles face one way.
    if (steps.length > 1 && (i % 2 === 0) !== isMirrored) corners.unshift(...corners.splice(1, 1));
    return corners;
  });
}

/** Whether a grid's axes are left-handed in world space. */
export function isMirrored(grid: GridDescription): boolean {
  const { dims, direction } = grid;
  if (dims.includes(1)) return determinant(...direction) < 0;
  // The middle cell speaks for all: those at the boundary of a curvilinear grid are often collapsed.
  const [nx, ny, nz] = dims;
  const middle = ((nx - 1) >> 1) + nx * (((ny - 1) >> 1) + ny * ((nz - 1) >> 1));
  const edge = (stride: number): Vec3 => minus(position(grid, middle + stride), position(grid, middle));
  return determinant(edge(1), edge(nx), edge(nx * ny)) < 0;
}

export const countSimplices = (dims: Vec3): number =>
  cellsAlong(dims).reduce((product, cells) => product * cells, cellSimplices(dims).length);

/** Every simplex of a grid, as `size` vertex ids each. */
export function triangulate(dims: Vec3, isMirrored = false): { size: number; ids: Int32Array } {
  const [nx, ny] = dims;
  const simplices = cellSimplices(dims, isMirrored);
  const offsets = simplices.flat();
  const ids = new Int32Array(countSimplices(dims) * simplices[0].length);
  const [cx, cy, cz] = cellsAlong(dims);
  let at = 0;
  for (let z = 0; z < cz; z++)
    for (let y = 0; y < cy; y++)
      for (let x = 0; x < cx; x++) for (const offset of offsets) ids[at++] = x + nx * (y + ny * z) + offset;
  return { size: simplices[0].length, ids };
}
