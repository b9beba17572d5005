// The keys of a run of grid vertices and of all their neighbours.
// For a join tree the keys are complemented and the directions reversed, so that ties always go to the later direction.
import { convertSamples, sampleType, wide } from '../field/keys';
import { FETCHED } from '../field/order';
import { fetchSamples } from '../field/runs';
import { SampleType } from '../field/sample-type';
import { blocked, CUBE_PLACES, DIRECTIONS, nx, ny, nz, offsets, step } from '../field/stencil';
import { gatherSamples } from '../host';
import { inCubes, Kind, kind, vertexCount } from '../job';
import { allocatePrivate, claim } from '../runtime/arena';
import { grainOf } from '../runtime/team';
import { exists, Ints, none } from '../runtime/vector';
import { depths } from './depths';

const RUN = 1 << 14;
/** The vertices compared at once. A run's arrays have this many spare entries, since its last group overshoots. */
export const LANES = 16;
const DEPTH_BITS = 5;

/** From the run's first vertex on. Indices into them are in the order of the vertices. */
export let keys = none<Ints>();
export let lowKeys = none<Ints>();
/** The depths, negated so that greater is higher. */
export let ties = none<Ints>();
/** The difference in vertex id along each direction, and that in the index of the keys. */
export let vertexSteps = none<Ints>();
export let keySteps = none<Ints>();
/** -1 for a join tree, and 0 for a split tree. */
export let flip = 0;

let hasTies = false;
let margin = 0;
/** How far apart the planes lie in the window. Of large ones it holds only the part near the run. */
let stride = 0;
let fetched: usize = 0;

export function longestRun(): i32 {
  // A run comes with a row before it and one after.
  return grainOf(min(max(RUN, ny > 1 ? 2 * nx : 0), vertexCount));
}

/** Whether the keys have room for the ties, which are then folded into them. */
export function canFold(): bool {
  return sampleType < SampleType.Int32;
}

export function claimInts(count: i32): Ints {
  return changetype<Ints>(claim(4 * u64(count)));
}

/** The index after the run's neighbours, from which on there is room for FETCHED others. */
function annex(): i32 {
  return longestRun() + margin + stride + LANES;
}

function openWindow(): void {
  flip = kind == Kind.Join ? -1 : 0;
  margin = (ny > 1 ? nx : 0) + 1;
  stride = nz > 1 ? min(nx * ny, longestRun() + 2 * margin) : 0;
  const size = margin + stride + annex() + FETCHED;
  keys = claimInts(size).from(margin + stride);
  ties = claimInts(size).from(margin + stride);
  lowKeys = wide ? claimInts(size).from(margin + stride) : keys;
  fetched = claim(8 * u64(size));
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

function fold(numbers: Ints, low: Ints, count: i32): void {
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const four = i32x4.shl(v128.load(numbers.address(i)), DEPTH_BITS);
    v128.store(numbers.address(i), i32x4.add(four, v128.load(low.address(i))));
  }
  for (; i < count; i++) numbers[i] = (numbers[i] << DEPTH_BITS) + low[i];
}

/** Call once their ties are there. */
function placeSamples(samples: usize, count: i32, index: i32): void {
  convertSamples(samples, count, keys.from(index), lowKeys.from(index));
  if (flip) complement(keys.from(index), count);
  if (flip && wide) complement(lowKeys.from(index), count);
  if (hasTies && canFold()) fold(keys.from(index), ties.from(index), count);
}

function loadTies(from: i32, count: i32, target: Ints): void {
  const source = depths.from(from);
  let i = 0;
  for (; i + 8 <= count; i += 8) {
    const eight = i16x8.neg(v128.load8x8_u(source.address(i)));
    v128.store(target.address(i), i32x4.extend_low_i16x8_s(eight));
    v128.store(target.address(i), i32x4.extend_high_i16x8_s(eight), 16);
  }
  for (; i < count; i++) target[i] = -i32(source[i]);
}

/** Loads `count` vertices from `first` on, as far as they exist, to the keys from `index` on. */
function loadPart(first: i64, count: i32, index: i32): void {
  const from = i32(max<i64>(first, 0));
  const to = i32(min<i64>(first + count, vertexCount));
  if (first >= vertexCount || from >= to) return;
  index += i32(from - first);
  if (hasTies) loadTies(from, to - from, ties.from(index));
  placeSamples(fetchSamples(fetched, from, to), to - from, index);
}

export function loadWindow(from: i32, to: i32, withTies: bool): void {
  if (!exists(keys)) openWindow();
  hasTies = withTies;
  const count = to - from + 2 * margin;
  const plane = nz > 1 ? nx * ny : 0;
  if (stride == plane) loadPart(i64(from) - margin - plane, count + 2 * plane, -margin - plane);
  else for (let z = -1; z <= 1; z++) loadPart(i64(from) - margin + z * plane, count, z * stride - margin);
}

/** Loads at most FETCHED vertices from anywhere, and returns the index of the first. */
export function loadAnnex(vertices: Ints, count: i32): i32 {
  const index = annex();
  for (let i = 0; hasTies && i < count; i++) ties[index + i] = -i32(depths[vertices[i]]);
  gatherSamples(vertices.address(0), 1, count, fetched);
  placeSamples(fetched, count, index);
  return index;
}

/** Greater is higher. Equal samples tie, unless their depths are folded in. */
export function levelOf(i: i32): i64 {
  return (i64(keys[i]) << 32) | i64(wide ? load<u32>(lowKeys.address(i)) ^ 0x80000000 : 0);
}

/** The directions that leave the grid from this index along an axis. */
export function blockedAt(axis: i32, index: i32, size: i32): i32 {
  return blocked(axis, flip ? size - 1 - index : index, size);
}

/**
 * Visits a run's vertices by their indices, each with those of `directions` that stay inside the grid. `inRow` takes
 * a stretch of a row, and may be wrong at both its ends and beyond it: `alone` then takes the ends.
 */
export function visitRows(
  from: i32,
  to: i32,
  directions: i32,
  inRow: (start: i32, end: i32, around: i32) => void,
  alone: (i: i32, around: i32) => void,
): void {
  for (let start = 0; start < to - from; ) {
    const x = (from + start) % nx;
    const row = (from + start) / nx;
    const end = min(to - from, start + nx - x);
    const around = directions & ~(blockedAt(1, row % ny, ny) | blockedAt(2, row / ny, nz));
    inRow(start, end, around);
    alone(start, around & ~blockedAt(0, x, nx));
    alone(end - 1, around & ~blockedAt(0, x + end - 1 - start, nx));
    start = end;
  }
}
