// Smooths a grid. A task takes a band of rows through all planes, and keeps those within reach in a ring.
//
// A sample is the blurred values, with 0 for the missing, over the blurred presence, which is 1 or 0. Where nothing is
// missing the second is a known constant. It is divided by all the same, so that no bit depends on where bands end.
import { sampleType, unlabelMissing } from '../field/keys';
import { alignedLike, fetchSamples, toFloat64 } from '../field/runs';
import { SampleType } from '../field/sample-type';
import { isPeriodic, nx, ny, nz } from '../field/stencil';
import { advanced, copyOut } from '../host';
import { claim, keepClaims } from '../runtime/arena';
import { grainOf, parallel, poll, threads } from '../runtime/team';
import { Ints, none, Vector } from '../runtime/vector';
import { BLEND_BYTES, blend, blendConstant, gaussian, reachOf, Weights, wrappedGaussian } from './gaussian';

type Floats = Vector<f64>;

const BAND_SAMPLES = 1 << 13;
const FEWEST_ROWS = 8;

let alongX = none<Weights>();
let alongY = none<Weights>();
let alongZ = none<Weights>();
let bandRows = 0;

// The rest is this thread's. First, one plane of the band with the rows within reach, as it is loaded.
let fetched: usize = 0;
let loaded = none<Floats>();
let loadedMissing = none<Ints>();
let paddedRow = none<Floats>();
let lines = none<Ints>();

/** Three rings of planes: the values and the presence, both blurred along x and y, and -1 for each missing sample. */
let values: usize = 0;
let presence: usize = 0;
let missing: usize = 0;
let hasMissing = none<Ints>();
let slots = 0;
let planeBytes: usize = 0;
/** The presence of a plane in which nothing is missing, after two blurs and after all three. */
let allPresent = none<Floats>();
let allPresentBlurred = none<Floats>();
let sums = none<Floats>();
let divisors = none<Floats>();

/** The nearest row or plane that is loaded. A periodic axis has images beyond its ends, and any other ends there. */
function clamped(axis: i32, index: i32): i32 {
  return isPeriodic(axis) ? index : min(max(index, 0), (axis == 1 ? ny : nz) - 1);
}

function claimFloats(count: u64): usize {
  return claim(8 * count + BLEND_BYTES);
}

function constantPlane(value: f64): Floats {
  const plane = changetype<Floats>(claim(planeBytes));
  for (let i = 0; i < i32(planeBytes >> 3); i++) plane[i] = value;
  return plane;
}

function claimBuffers(): void {
  const withReach = (clamped(1, bandRows + 2 * reachOf(alongY) - 1) + 1) * nx;
  const longest = max(max(reachOf(alongX), reachOf(alongY)), reachOf(alongZ));
  fetched = claimFloats(withReach);
  loaded = changetype<Floats>(claimFloats(withReach));
  loadedMissing = changetype<Ints>(claim(4 * u64(withReach)));
  paddedRow = changetype<Floats>(claimFloats(nx + 2 * reachOf(alongX))).from(reachOf(alongX));
  lines = changetype<Ints>(claim(4 * (2 * longest + 1))).from(longest);
  slots = clamped(2, 2 * reachOf(alongZ)) + 1;
  planeBytes = 8 * usize(bandRows * nx) + BLEND_BYTES;
  values = claim(u64(planeBytes) * slots);
  presence = claim(u64(planeBytes) * slots);
  missing = claim(u64(planeBytes >> 1) * slots);
  hasMissing = changetype<Ints>(claim(4 * slots));
  allPresent = constantPlane(blendConstant(alongX, blendConstant(alongY, 1)));
  allPresentBlurred = constantPlane(blendConstant(alongZ, allPresent[0]));
  sums = changetype<Floats>(claim(planeBytes));
  divisors = changetype<Floats>(claim(planeBytes));
}

function missingIn(slot: i32): Ints {
  return changetype<Ints>(missing + (planeBytes >> 1) * slot);
}

/** Blurs the rows `from` to `to` of what is loaded, which starts at row `top`. */
function blurPlane(top: i32, from: i32, to: i32, target: usize): void {
  const row = paddedRow;
  const table = lines;
  const wraps = isPeriodic(0);
  for (let y = from; y < to; y++, target += 8 * nx) {
    for (let reach = reachOf(alongY), k = -reach; k <= reach; k++) {
      table[k] = i32(loaded.address(nx * (clamped(1, y + k) - top)));
    }
    blend(alongY, table, nx, row.address(0));
    for (let k = reachOf(alongX); k >= 0; k--) {
      row[-k] = row[wraps && k > 0 ? nx - k : 0];
      row[nx - 1 + k] = row[wraps && k > 0 ? k - 1 : nx - 1];
      table[-k] = i32(row.address(-k));
      table[k] = i32(row.address(k));
    }
    blend(alongX, table, nx, target);
  }
}

/** Clears the numbers of the missing samples. With `toOnes`, the others become 1. */
function clearMissing(count: i32, toOnes: bool): void {
  const flags = loadedMissing;
  const numbers = loaded;
  for (let i = 0; i < count; i += 2) {
    const two = toOnes ? f64x2.splat(1) : v128.load(numbers.address(i));
    v128.store(numbers.address(i), v128.andnot(two, v128.load32x2_s(flags.address(i))));
  }
}

/** Loads the rows from `top` to before `bottom`. Returns whether any sample is missing. */
function loadRows(z: i32, top: i32, bottom: i32): bool {
  memory.fill(loadedMissing.address(0), 0, (nx * (bottom - top)) << 2);
  let any = false;
  for (let y = top; y < bottom; ) {
    const row = (y + ny) % ny;
    const rows = min(bottom - y, ny - row);
    const first = nx * (row + ny * ((z + nz) % nz));
    const samples = fetchSamples(fetched, first, first + nx * rows);
    toFloat64(samples, nx * rows, loaded.address(nx * (y - top)));
    if (unlabelMissing(samples, nx * rows, loadedMissing.from(nx * (y - top)))) any = true;
    y += rows;
  }
  return any;
}

function loadPlane(z: i32, from: i32, to: i32): void {
  const top = clamped(1, from - reachOf(alongY));
  const bottom = clamped(1, to - 1 + reachOf(alongY)) + 1;
  const count = nx * (bottom - top);
  const slot = slotNear(z, 0);
  hasMissing[slot] = i32(loadRows(z, top, bottom));
  if (hasMissing[slot]) clearMissing(count, false);
  blurPlane(top, from, to, values + planeBytes * slot);
  if (!hasMissing[slot]) return;
  clearMissing(count, true);
  blurPlane(top, from, to, presence + planeBytes * slot);
  memory.copy(missingIn(slot).address(0), loadedMissing.address(nx * (from - top)), (nx * (to - from)) << 2);
}

function slotNear(z: i32, k: i32): i32 {
  return (clamped(2, z + k) + slots) % slots;
}

function blurPresence(z: i32, count: i32): Floats {
  let any = 0;
  for (let reach = reachOf(alongZ), k = -reach; k <= reach; k++) {
    const slot = slotNear(z, k);
    lines[k] = i32(hasMissing[slot] ? presence + planeBytes * slot : allPresent.address(0));
    any |= hasMissing[slot];
  }
  if (!any) return allPresentBlurred;
  blend(alongZ, lines, count, divisors.address(0));
  return divisors;
}

function divide<T>(by: Floats, count: i32, flags: Ints, target: usize): void {
  const blurred = sums;
  const nan = f64x2.splat(NaN);
  for (let i = 0; i < count; i += 2, target += 2 * sizeof<T>()) {
    let two = f64x2.div(v128.load(blurred.address(i)), v128.load(by.address(i)));
    if (changetype<usize>(flags)) two = v128.bitselect(nan, two, v128.load32x2_s(flags.address(i)));
    if (sizeof<T>() == 8) v128.store(target, two);
    else v128.store64_lane(target, f32x4.demote_f64x2_zero(two), 0);
  }
}

function finishPlane(z: i32, first: i32, count: i32): void {
  for (let reach = reachOf(alongZ), k = -reach; k <= reach; k++) lines[k] = i32(values + planeBytes * slotNear(z, k));
  blend(alongZ, lines, count, sums.address(0));
  const by = blurPresence(z, count);
  const flags = hasMissing[slotNear(z, 0)] ? missingIn(slotNear(z, 0)) : none<Ints>();
  const isDouble = sampleType == SampleType.Float64;
  const target = alignedLike(fetched, first, isDouble ? 8 : 4);
  if (isDouble) divide<f64>(by, count, flags, target);
  else divide<f32>(by, count, flags, target);
  copyOut(first, first + count, target);
}

function smoothBand(from: i32, to: i32): void {
  advanced(f64(from) / ny);
  if (!fetched) claimBuffers();
  for (let z = 0, next = clamped(2, -reachOf(alongZ)); z < nz; z++) {
    poll();
    for (; next <= clamped(2, z + reachOf(alongZ)); next++) loadPlane(next, from, to);
    finishPlane(z, nx * (from + ny * z), nx * (to - from));
  }
}

/** Call for x, y and z. */
export function setGaussian(axis: i32, sigma: f64, reach: i32): void {
  const size = axis == 0 ? nx : axis == 1 ? ny : nz;
  const weights = isPeriodic(axis) ? wrappedGaussian(sigma, reach, size) : gaussian(sigma, reach, size);
  if (axis == 0) alongX = weights;
  else if (axis == 1) alongY = weights;
  else alongZ = weights;
}

export function smooth(): void {
  bandRows = grainOf(min(max(BAND_SAMPLES / nx, FEWEST_ROWS), ny / (4 * threads)));
  parallel(ny, bandRows, smoothBand);
  keepClaims();
}
