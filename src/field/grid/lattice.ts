import { type Grid, position } from '../field.ts';
import { length, minus } from '../vectors.ts';

/** How far, in steps, rounding may move a stored coordinate. */
const TOLERANCE = 0.01;

/** Whether a grid's origin, spacing and direction alone put every vertex in its place. */
export function isEvenlySpaced(grid: Grid): boolean {
  if (!grid.axes && !grid.points) return true;
  const lattice = { ...grid, axes: undefined, points: undefined };
  const slack = TOLERANCE * Math.min(...grid.spacing.filter((_, axis) => grid.dims[axis] > 1));
  const inPlace = (vertex: number): boolean =>
    length(minus(position(grid, vertex), position(lattice, vertex))) <= slack;
  if (grid.points) return grid.values.every((_, vertex) => inPlace(vertex));
  const strides = [1, grid.dims[0], grid.dims[0] * grid.dims[1]];
  return (grid.axes ?? []).every((steps, axis) => steps.every((_, step) => inPlace(step * strides[axis])));
}
