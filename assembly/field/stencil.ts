// A grid vertex's neighbours. A set of them is a mask, whose bits are in the order of memory: the 14 directions of the
// Freudenthal triangulation, or for the other connectivities the 27 places of the cube around the vertex.
import { Connectivity, connectivity, inCubes } from '../job';
import { allocatePrivate } from '../runtime/arena';
import { exists, Ints, none, Vector } from '../runtime/vector';

export const DIRECTIONS = 14;
export const ALL = (1 << DIRECTIONS) - 1;
export const CUBE_PLACES = 27;
/** All but the centre. */
export const CUBE = (1 << CUBE_PLACES) - 1 - (1 << 13);
const FACES = (1 << 4) | (1 << 10) | (1 << 12) | (1 << 14) | (1 << 16) | (1 << 22);

// x, y and z of the seven steps back.
const STEPS = memory.data<i8>([0, -1, -1, 1, -1, -1, 0, 0, -1, 1, 0, -1, 0, -1, 0, 1, -1, 0, -1, 0, 0]);

/** The directions in which a vertex has neighbours. */
export let allDirections = 0;
export let nx = 0;
export let ny = 0;
export let nz = 0;
/** The difference in vertex id along each direction. */
export let offsets = none<Ints>();
/** A bit for each axis of the field whose ends are neighbours. It has at least two vertices. */
export let periodicAxes = 0;
/** For each axis, the directions that go back along it and those that go forward. */
let crossings = none<Ints>();

export function step(direction: i32, axis: i32): i32 {
  if (inCubes()) return ((direction / (axis == 2 ? 9 : axis == 1 ? 3 : 1)) % 3) - 1;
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
    offsets = changetype<Vector<i32>>(allocatePrivate(4 * CUBE_PLACES));
    crossings = changetype<Vector<i32>>(allocatePrivate(4 * 6));
  }
  allDirections = connectivity == Connectivity.Faces ? FACES : inCubes() ? CUBE : ALL;
  for (let k = 0; k < (inCubes() ? CUBE_PLACES : DIRECTIONS); k++) {
    // A step along a flat axis is never taken. Making it short keeps unmasked loads near the array.
    offsets[k] = step(k, 0) + (ny > 1 ? nx * step(k, 1) : 0) + (nz > 1 ? nx * ny * step(k, 2) : 0);
    for (let axis = 0; axis < 3; axis++) {
      const slot = 2 * axis + i32(step(k, axis) > 0);
      if (step(k, axis)) crossings[slot] = crossings[slot] | (1 << k);
    }
  }
}

export function setPeriodic(axes: i32): void {
  periodicAxes = axes;
}

export function isPeriodic(axis: i32): bool {
  return bool((periodicAxes >> axis) & 1);
}

/** What brings back into the field a step that leaves it from this index, which is at an end of the axis. */
export function wrapAlong(axis: i32, index: i32): i32 {
  const period = axis == 0 ? nx : axis == 1 ? nx * ny : nx * ny * nz;
  return index == 0 ? period : -period;
}

/** The directions that have no step along an axis. */
export function across(axis: i32): i32 {
  return allDirections & ~(crossings[2 * axis] | crossings[2 * axis + 1]);
}

/** The directions that leave the grid from this index along an axis. */
export function blocked(axis: i32, index: i32, size: i32): i32 {
  return (index == 0 ? crossings[2 * axis] : 0) | (index == size - 1 ? crossings[2 * axis + 1] : 0);
}

/** Lists the neighbours of a vertex of the field, and returns how many there are. One can be listed twice. */
export function listAround(v: i32, list: Ints): i32 {
  const row = i32(u32(v) / u32(nx));
  const z = i32(u32(row) / u32(ny));
  const x = v - row * nx;
  const y = row - z * ny;
  const outX = blocked(0, x, nx);
  const outY = blocked(1, y, ny);
  const outZ = blocked(2, z, nz);
  const inside = allDirections & ~(outX | outY | outZ);
  const steps = offsets;
  let count = 0;
  for (let left = inside; left; left &= left - 1) list[count++] = v + steps[ctz(left)];
  if (!periodicAxes) return count;
  const shut = (isPeriodic(0) ? 0 : outX) | (isPeriodic(1) ? 0 : outY) | (isPeriodic(2) ? 0 : outZ);
  for (let left = allDirections & ~inside & ~shut; left; left &= left - 1) {
    const bit = left & -left;
    const shift = (outX & bit ? wrapAlong(0, x) : 0) + (outY & bit ? wrapAlong(1, y) : 0);
    list[count++] = v + steps[ctz(left)] + shift + (outZ & bit ? wrapAlong(2, z) : 0);
  }
  return count;
}
