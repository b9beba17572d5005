import type { Vec3 } from '../field/field.ts';

/** A block of this many vertices is worked on within the cache. Smaller ones have more of them on their faces. */
const LARGEST_BLOCK = 2 ** 18;
const SMALLEST_BLOCK = 2 ** 14;
/** A smaller field is cut finer, so that no block is a large share of the work. */
const FEWEST_BLOCKS = 48;
/** Below half the largest size the faces cost more than that gains, and so many for each thread will do. */
const FEWEST_FOR_THREAD = 6;

/** How many blocks a grid is cut into along each axis. They are as near to cubes as the grid allows. */
export function blocksAlong(dims: Vec3, threads: number, side?: number): Vec3 {
  const cells = dims.map((size) => Math.max(size - 1, 1));
  if (side) return [0, 1, 2].map((axis) => Math.ceil(cells[axis] / side)) as unknown as Vec3;
  const vertices = dims[0] * dims[1] * dims[2];
  const coarse = Math.min(vertices / (FEWEST_FOR_THREAD * threads), LARGEST_BLOCK / 2);
  const wanted = Math.min(Math.max(vertices / FEWEST_BLOCKS, coarse, SMALLEST_BLOCK), LARGEST_BLOCK);
  const along: [number, number, number] = [1, 1, 1];
  const length = (axis: number): number => (dims[axis] - 1) / along[axis] + 1;
  while (length(0) * length(1) * length(2) > wanted) {
    const longest = [2, 1, 0].reduce((a, b) => (length(b) > length(a) ? b : a));
    along[longest] += Math.ceil(along[longest] / 32);
  }
  return along;
}
