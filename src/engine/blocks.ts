import type { Vec3 } from '../field/field.ts';

/** A block of this many vertices is worked on within the cache. Smaller ones have more of them on their faces. */
const LARGEST_BLOCK = 2 ** 18;
const SMALLEST_BLOCK = 2 ** 14;
/** One thread has no work to share out, but a long call would wait for optimised code until its end. */
const SMALLEST_ALONE = 2 ** 16;
/** A small field is cut finer, so that no block is a large share of the work. */
const FEWEST_BLOCKS = 48;

/** How many blocks a grid is cut into along each axis. They are as near to cubes as the grid allows. */
export function blocksAlong(dims: Vec3, threads: number, side?: number): Vec3 {
  const cells = dims.map((size) => Math.max(size - 1, 1));
  if (side) return [0, 1, 2].map((axis) => Math.ceil(cells[axis] / side)) as unknown as Vec3;
  const smallest = threads > 1 ? SMALLEST_BLOCK : SMALLEST_ALONE;
  const wanted = Math.min(Math.max((dims[0] * dims[1] * dims[2]) / FEWEST_BLOCKS, smallest), LARGEST_BLOCK);
  const along: [number, number, number] = [1, 1, 1];
  const length = (axis: number): number => (dims[axis] - 1) / along[axis] + 1;
  while (length(0) * length(1) * length(2) > wanted) {
    const longest = [2, 1, 0].reduce((a, b) => (length(b) > length(a) ? b : a));
    along[longest] += Math.ceil(along[longest] / 32);
  }
  return along;
}
