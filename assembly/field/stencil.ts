// A grid vertex's 14 neighbours in the Freudenthal triangulation. A set of them is a mask: bits 0 to 6 lie earlier in
// memory, farthest first, and bit 13 - k is opposite bit k.
import { allocatePrivate } from '../runtime/arena';
import { exists, Ints, none, Vector } from '../runtime/vector';

export const DIRECTIONS = 14;
export const ALL = (1 << DIRECTIONS) - 1;

// x, y and z of the seven steps back.
const STEPS = memory.data<i8>([0, -1, -1, 1, -1, -1, 0, 0, -1, 1, 0, -1, 0, -1, 0, 1, -1, 0, -1, 0, 0]);

export let nx = 0;
export let ny = 0;
export let nz = 0;
/** The difference in vertex id along each direction. */
export let offsets = none<Ints>();
/** For each axis, the directions that go back along it and those that go forward. */
let crossings = none<Ints>();

export function step(direction: i32, axis: i32): i32 {
  const back = direction < 7;
  const index = 3 * (back ? direction : 13 - direction) + axis;
  const length = i32(load<i8>(STEPS + index));
  return back ? length : -length;
}

/** Sizes this thread's grid, which is the field or one block of it. */
export function setGrid(x: i32, y: i32, z: i32): void {
  nx = x;
  ny = y;
  nz = z;
  if (!exists(offsets)) {
    offsets = changetype<Vector<i32>>(allocatePrivate(4 * DIRECTIONS));
    crossings = changetype<Vector<i32>>(allocatePrivate(4 * 6));
  }
  for (let k = 0; k < DIRECTIONS; k++) {
    // A step along a flat axis is never taken. Making it short keeps unmasked loads near the array.
    offsets[k] = step(k, 0) + (ny > 1 ? nx * step(k, 1) : 0) + (nz > 1 ? nx * ny * step(k, 2) : 0);
    for (let axis = 0; axis < 3; axis++) {
      const slot = 2 * axis + i32(step(k, axis) > 0);
      if (step(k, axis)) crossings[slot] = crossings[slot] | (1 << k);
    }
  }
}

/** The directions that have no step along an axis. */
export function across(axis: i32): i32 {
  return ALL & ~(crossings[2 * axis] | crossings[2 * axis + 1]);
}

/** The directions that leave the grid from this index along an axis. */
export function blocked(axis: i32, index: i32, size: i32): i32 {
  return (index == 0 ? crossings[2 * axis] : 0) | (index == size - 1 ? crossings[2 * axis + 1] : 0);
}

/** The directions that stay inside the grid. */
export function boundsAt(v: i32): i32 {
  const row = i32(u32(v) / u32(nx));
  const z = i32(u32(row) / u32(ny));
  return ALL & ~(blocked(0, v - row * nx, nx) | blocked(1, row - z * ny, ny) | blocked(2, z, nz));
}
