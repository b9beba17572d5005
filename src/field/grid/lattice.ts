// How well a grid's origin, spacing and direction alone describe it.
import { type GridDescription, position, type Vec3 } from '../field.ts';
import { dot, length, minus } from '../vectors.ts';

/** How far, in steps, rounding may move a stored coordinate. */
const TOLERANCE = 0.01;
/** The same for the cosine between two stored directions. */
const COSINE_TOLERANCE = 1e-4;

const slackOf = ({ spacing, dims }: GridDescription): number =>
  TOLERANCE * Math.min(...spacing.filter((_, axis) => dims[axis] > 1));

/** From the place that even steps would give a vertex to its own. */
function displacements(grid: GridDescription): (vertex: number) => Vec3 {
  const { kind, name, dims, origin, spacing, direction } = grid;
  const lattice = { kind, name, dims, origin, spacing, direction };
  return (vertex) => minus(position(grid, vertex), position(lattice, vertex));
}

/** Whether each slice is evenly spaced within itself, wherever it lies. */
export function hasEvenSlices(grid: GridDescription): boolean {
  const [displacement, slack] = [displacements(grid), slackOf(grid)];
  const [nx, ny, nz] = grid.dims;
  const movesWith = (first: number, count: number, stride: number): boolean => {
    const shift = displacement(first);
    for (let i = 1; i < count; i++)
      if (!(length(minus(displacement(first + i * stride), shift)) <= slack)) return false;
    return true;
  };
  if (!grid.points) return !grid.axes || (movesWith(0, nx, 1) && movesWith(0, ny, nx));
  for (let z = 0; z < nz; z++) if (!movesWith(z * nx * ny, nx * ny, 1)) return false;
  return true;
}

/** The farthest that even steps would put a slice from its place; 0 if that is only rounding. */
export function sliceDisplacement(grid: GridDescription): number {
  const displacement = displacements(grid);
  const [nx, ny, nz] = grid.dims;
  let most = 0;
  for (let z = 0; z < nz; z++) most = Math.max(most, length(displacement(z * nx * ny)));
  return most > slackOf(grid) ? most : 0;
}

/** Whether a grid's origin, spacing and direction alone put every vertex in its place. */
export const isEvenlySpaced = (grid: GridDescription): boolean => sliceDisplacement(grid) === 0 && hasEvenSlices(grid);

/** Whether its axes are not at right angles, as from a tilted gantry. */
export const isSheared = ({ direction }: GridDescription): boolean =>
  direction.some((axis, i) => Math.abs(dot(axis, direction[(i + 1) % 3])) > COSINE_TOLERANCE);

/** The step along each of the world's axes, negative where it falls; undefined if the grid is turned against them. */
export function signedSteps({ direction, spacing }: GridDescription): Vec3 | undefined {
  const isTurned = direction.some((axis, i) => axis.some((part, c) => c !== i && Math.abs(part) > COSINE_TOLERANCE));
  const step = (axis: number): number => spacing[axis] * Math.sign(direction[axis][axis]);
  return isTurned ? undefined : [step(0), step(1), step(2)];
}
