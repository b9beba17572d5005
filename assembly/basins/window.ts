// The keys of a run of grid vertices and of all their neighbours, and what is higher than what among them.
// For a join tree the keys are complemented and the directions reversed, so that ties always go to the later direction.
import { convertSamples, wide } from '../field/keys';
import { fetchSamples } from '../field/runs';
import { allDirections, blocked, CUBE, CUBE_PLACES, DIRECTIONS, nx, ny, nz, offsets, step } from '../field/stencil';
import { inCubes, Kind, kind, vertexCount } from '../job';
import { allocatePrivate, claim } from '../runtime/arena';
import { Ints, none } from '../runtime/vector';

/** The vertices compared at once. A run's arrays have this many spare entries, since its last group overshoots. */
export const LANES = 16;

/** From the run's first vertex on. Indices into them are in the order of the vertices. */
export let keys = none<Ints>();
export let lowKeys = none<Ints>();
/** The difference in vertex id along each direction, and that in the index of the keys. */
export let vertexSteps = none<Ints>();
export let keySteps = none<Ints>();
/** For each vertex of the run: those around it that are higher, as a mask, and the direction of the highest neighbour. */
export let higher = none<Ints>();
export let steepest = none<Ints>();

let flip = 0;
let margin = 0;
/** How far apart the planes lie in the window. Of large ones it holds only the part near the run. */
let stride = 0;
let fetched: usize = 0;

function claimInts(count: i32): Ints {
  return changetype<Ints>(claim(4 * u64(count)));
}

export function openWindow(longestRun: i32): void {
  flip = kind == Kind.Join ? -1 : 0;
  margin = (ny > 1 ? nx : 0) + 1;
  stride = nz > 1 ? min(nx * ny, longestRun + 2 * margin) : 0;
  const size = longestRun + 2 * (margin + stride) + LANES;
  keys = claimInts(size).from(margin + stride);
  lowKeys = wide ? claimInts(size).from(margin + stride) : keys;
  fetched = claim(8 * u64(size));
  higher = claimInts(longestRun + LANES);
  steepest = claimInts(longestRun + LANES);
  vertexSteps = changetype<Ints>(allocatePrivate(4 * 32));
  keySteps = changetype<Ints>(allocatePrivate(4 * 32));
  for (let k = 0; k < (inCubes() ? CUBE_PLACES : DIRECTIONS); k++) {
    vertexSteps[k] = (flip | 1) * offsets[k];
    keySteps[k] = (flip | 1) * (step(k, 0) + (margin - 1) * step(k, 1) + stride * step(k, 2));
  }
}

function complement(numbers: Ints, count: i32): void {
  let i = 0;
  for (; i + 4 <= count; i += 4) v128.store(numbers.address(i), v128.not(v128.load(numbers.address(i))));
  for (; i < count; i++) numbers[i] = ~numbers[i];
}

/** Loads `count` vertices from `first` on, as far as they exist, to the keys from `index` on. */
function loadPart(first: i64, count: i32, index: i32): void {
  const from = i32(max<i64>(first, 0));
  const to = i32(min<i64>(first + count, vertexCount));
  if (first >= vertexCount || from >= to) return;
  index += i32(from - first);
  convertSamples(fetchSamples(fetched, from, to), to - from, keys.from(index), lowKeys.from(index));
  if (flip) complement(keys.from(index), to - from);
  if (flip && wide) complement(lowKeys.from(index), to - from);
}

export function loadWindow(from: i32, to: i32): void {
  const count = to - from + 2 * margin;
  const plane = nz > 1 ? nx * ny : 0;
  if (stride == plane) loadPart(i64(from) - margin - plane, count + 2 * plane, -margin - plane);
  else for (let z = -1; z <= 1; z++) loadPart(i64(from) - margin + z * plane, count, z * stride - margin);
}

/** Greater is higher. Equal samples tie. */
export function placeOf(i: i32): i64 {
  return (i64(keys[i]) << 32) | i64(wide ? load<u32>(lowKeys.address(i)) ^ 0x80000000 : 0);
}

/** The highest of some directions from the vertex at index `i`. */
export function highestOf(i: i32, directions: i32): i32 {
  let best = 0;
  let most = i64.MIN_VALUE;
  for (let left = directions; left; left &= left - 1) {
    const place = placeOf(i + keySteps[ctz(left)]);
    best = select<i32>(ctz(left), best, place >= most);
    most = max(most, place);
  }
  return best;
}

/** The directions that lose a tie with the vertex itself. */
function earlier(): i32 {
  return inCubes() ? (1 << 13) - 1 : (1 << 7) - 1;
}

function compareOne(i: i32, around: i32): void {
  const own = placeOf(i);
  let mask = 0;
  for (let left = around; left; left &= left - 1) {
    const place = placeOf(i + keySteps[ctz(left)]);
    mask |= left & -left & (-i32(place > own) | (-i32(place == own) & ~earlier()));
  }
  higher[i] = mask;
  steepest[i] = highestOf(i, mask & allDirections);
}

function findHigher(i: i32, around: i32): void {
  const at = keys.address(i);
  const table = keySteps;
  const a = v128.load(at);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  const d = v128.load(at, 48);
  const later = around & ~earlier();
  // The later directions count as higher until they are found to be lower.
  let p = i32x4.splat(later);
  let q = p;
  let r = p;
  let s = p;
  for (let left = around ^ later; left; left &= left - 1) {
    const other = at + (table[ctz(left)] << 2);
    const bit = i32x4.splat(left & -left);
    p = v128.xor(p, v128.and(bit, i32x4.gt_s(v128.load(other), a)));
    q = v128.xor(q, v128.and(bit, i32x4.gt_s(v128.load(other, 16), b)));
    r = v128.xor(r, v128.and(bit, i32x4.gt_s(v128.load(other, 32), c)));
    s = v128.xor(s, v128.and(bit, i32x4.gt_s(v128.load(other, 48), d)));
  }
  for (let left = later; left; left &= left - 1) {
    const other = at + (table[ctz(left)] << 2);
    const bit = i32x4.splat(left & -left);
    p = v128.xor(p, v128.and(bit, i32x4.gt_s(a, v128.load(other))));
    q = v128.xor(q, v128.and(bit, i32x4.gt_s(b, v128.load(other, 16))));
    r = v128.xor(r, v128.and(bit, i32x4.gt_s(c, v128.load(other, 32))));
    s = v128.xor(s, v128.and(bit, i32x4.gt_s(d, v128.load(other, 48))));
  }
  const target = higher.address(i);
  v128.store(target, p);
  v128.store(target, q, 16);
  v128.store(target, r, 32);
  v128.store(target, s, 48);
}

/** For eight vertices. Directions come in rising order, so the last that is not below the best so far is the greatest. */
function findSteepest(i: i32, neighbours: i32): void {
  const at = keys.address(i);
  const table = keySteps;
  let a = i32x4.splat(i32.MIN_VALUE);
  let b = a;
  let p = i32x4.splat(0);
  let q = p;
  for (let left = neighbours; left; left &= left - 1) {
    const other = at + (table[ctz(left)] << 2);
    const direction = i32x4.splat(ctz(left));
    const first = v128.load(other);
    const second = v128.load(other, 16);
    p = i32x4.max_s(p, v128.andnot(direction, i32x4.gt_s(a, first)));
    q = i32x4.max_s(q, v128.andnot(direction, i32x4.gt_s(b, second)));
    a = i32x4.max_s(a, first);
    b = i32x4.max_s(b, second);
  }
  v128.store(steepest.address(i), p);
  v128.store(steepest.address(i), q, 16);
}

function blockedAt(axis: i32, index: i32, size: i32): i32 {
  return blocked(axis, flip ? size - 1 - index : index, size);
}

/** Whether the steps of so many vertices as are compared at once are all -1. */
function areMissing(steps: usize): bool {
  const half = v128.and(v128.load(steps), v128.load(steps, 16));
  return !v128.any_true(v128.not(v128.and(half, v128.and(v128.load(steps, 32), v128.load(steps, 48)))));
}

/** Fills `higher` and `steepest` for the run's vertices, but for those whose step in `own` is -1. */
export function compareRun(from: i32, to: i32, own: Ints): void {
  for (let start = 0; start < to - from; ) {
    const x = (from + start) % nx;
    const row = (from + start) / nx;
    const end = min(to - from, start + nx - x);
    const around = (inCubes() ? CUBE : allDirections) & ~(blockedAt(1, row % ny, ny) | blockedAt(2, row / ny, nz));
    for (let i = start; i < end; i += wide ? 1 : LANES) {
      if (wide) {
        if (own[i] != -1) compareOne(i, around);
      } else if (!areMissing(own.address(i))) {
        findHigher(i, around);
        findSteepest(i, around & allDirections);
        findSteepest(i + 8, around & allDirections);
      }
    }
    compareOne(start, around & ~blockedAt(0, x, nx));
    compareOne(end - 1, around & ~blockedAt(0, x + end - 1 - start, nx));
    start = end;
  }
}
