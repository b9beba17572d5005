// Adds up an evenly spaced grid's samples by label, a chunk at a time. src/tree/measure/sums.ts fills and reads the arrays.
import { Ints, none, Vector } from '../runtime/vector';
import { array, clear, forgetAll } from './memory';
import { chunkLabels, chunkValues, findRuns, reserveRuns, runEnds, runSums } from './runs';
import { addDetails, addStatistics, anchors, periods, reserveDetails } from './statistics';

/**
 * A row for each label, as six pairs of f64. The maxima are negated, so that the box is three minima.
 *
 *   count sum | x y | z - | least x, y | least z, -most z | -most x, y
 */
export let rows = none<Vector<v128>>();
const PAIRS = 6;

/** The position of vertex 0, and the step along each axis, as x, y, z and 0 each. */
export let frame = none<Vector<v128>>();

// The labels that occur in a line, with the x of each one's first sample; and by label, the end of its last run there.
let lineLabels = none<Ints>();
let lineFirsts = none<Ints>();
let lastInLine = none<Ints>();
const NOT_IN_LINE = 0;

let hasDetails = false;
/** Whether the rows are too many to stay in the cache. */
let hasManyRows = false;

/** `detail` is 0 for the sums alone, 1 with the details of statistics.ts, and 2 with their plain moments too. */
export function reserveSums(labels: i32, chunk: i32, detail: i32): void {
  forgetAll();
  hasDetails = detail > 0;
  hasManyRows = labels > 4096;
  reserveDetails(hasDetails ? labels : 0, detail > 1);
  frame = array<v128>(8);
  reserveRuns(chunk, hasDetails);
  lineLabels = array<i32>(chunk + 1);
  lineFirsts = array<i32>(chunk + 1);
  lastInLine = array<i32>(labels);
  clear(lastInLine, labels);
  rows = array<v128>(PAIRS * labels);
  for (let pair = 0; pair < PAIRS * labels; pair++) rows[pair] = f64x2.splat(pair % PAIRS < 3 ? 0 : Infinity);
}

/** The chunk holds `count` vertices from `first` on, of a box that is `nx` by `ny` by something and begins at the start given. */
export function addChunk(first: i32, count: i32, nx: i32, ny: i32, startX: i32, startY: i32, startZ: i32): void {
  for (let start = 0; start < count; ) {
    const x = (first + start) % nx;
    const line = (first + start) / nx;
    const end = min(count, start + nx - x);
    const runs = findRuns(start, end);
    if (hasManyRows) prefetchRows(runs);
    const y = startY + (line % ny);
    const z = startZ + line / ny;
    if (periods[0] | periods[1] | periods[2]) addWrappedRuns(runs, start, startX + x, y, z);
    else addRuns(runs, start, startX + x, y, z);
    start = end;
  }
}

/** Takes the statistics alone, for which a sample's place does not matter. */
export function addChunkStatistics(count: i32): void {
  const runs = findRuns(0, count);
  for (let run = 0, start = 0; run < runs; start = runEnds[run++])
    if (chunkLabels[start] >= 0) addStatistics(chunkLabels[start], chunkValues.from(start), runEnds[run] - start);
}

/** Reads both ends of each run's row, in a loop so short that many cache misses overlap. */
function prefetchRows(runs: i32): void {
  let read = 0;
  for (let run = 0; run < runs; run++) {
    const label = max(chunkLabels[runEnds[run] - 1], 0);
    const row = PAIRS * label;
    read ^= load<i32>(rows.address(row)) ^ load<i32>(rows.address(row + PAIRS - 1)) ^ lastInLine[label];
  }
  // An unused place: the reads would be optimised away if nothing kept them.
  runEnds[runs] = read;
}

function stepAlong(from: v128, step: v128, steps: f64): v128 {
  return f64x2.add(from, f64x2.mul(step, f64x2.splat(steps)));
}

/** Places rise or fall along a line, so a label's box needs only its first and its last sample there. */
function addRuns(runs: i32, start: i32, x: i32, y: i32, z: i32): void {
  const lineXy = stepAlong(stepAlong(frame[0], frame[4], y), frame[6], z);
  const lineZ = stepAlong(stepAlong(frame[1], frame[5], y), frame[7], z);
  const stepXy = frame[2];
  const stepZ = frame[3];
  const shift = x - start;
  const labels = chunkLabels;
  const ends = runEnds;
  const sums = runSums;
  const lasts = lastInLine;
  const listed = lineLabels;
  const firsts = lineFirsts;
  const table = rows;
  let found = 0;
  for (let run = 0; run < runs; start = ends[run++]) {
    const label = labels[start];
    if (label < 0) continue;
    const end = ends[run];
    listed[found] = label;
    firsts[found] = start + shift;
    found += i32(lasts[label] == NOT_IN_LINE);
    lasts[label] = end;
    inline.always(
      addRun(table.from(PAIRS * label), end - start, sums[run], start + shift, lineXy, lineZ, stepXy, stepZ),
    );
    if (hasDetails) addDetails(label, chunkValues.from(start), end - start, start + shift, y, z);
  }
  for (let i = 0; i < found; i++) {
    const label = listed[i];
    inline.always(stretchBox(PAIRS * label, firsts[i], lasts[label] - 1 + shift, lineXy, lineZ));
    lasts[label] = NOT_IN_LINE;
  }
}

function stretchBox(row: i32, firstX: f64, lastX: f64, lineXy: v128, lineZ: v128): void {
  const fromXy = stepAlong(lineXy, frame[2], firstX);
  const fromZ = stepAlong(lineZ, frame[3], firstX);
  const toXy = stepAlong(lineXy, frame[2], lastX);
  const toZ = stepAlong(lineZ, frame[3], lastX);
  const mostZ = f64x2.neg(f64x2.pmax(fromZ, toZ));
  rows[row + 3] = f64x2.pmin(rows[row + 3], f64x2.pmin(fromXy, toXy));
  rows[row + 4] = f64x2.pmin(rows[row + 4], i64x2.shuffle(f64x2.pmin(fromZ, toZ), mostZ, 0, 2));
  rows[row + 5] = f64x2.pmin(rows[row + 5], f64x2.neg(f64x2.pmax(fromXy, toXy)));
}

/** Of the places that are whole periods from `at`, the nearest to a label's anchor. Of two, the lower. */
function nearestImage(at: i32, label: i32, axis: i32): i32 {
  const period = periods[axis];
  const twice = 2 * (i64(at) - anchors[3 * label + axis]);
  return twice >= period ? at - period : twice < -period ? at + period : at;
}

/** A run is cut where it passes the far side from its anchor. */
function addWrappedRuns(runs: i32, start: i32, x: i32, y: i32, z: i32): void {
  const shift = x - start;
  for (let run = 0; run < runs; start = runEnds[run++]) {
    const label = chunkLabels[start];
    if (label < 0) continue;
    const nearY = nearestImage(y, label, 1);
    const nearZ = nearestImage(z, label, 2);
    const lineXy = stepAlong(stepAlong(frame[0], frame[4], nearY), frame[6], nearZ);
    const lineZ = stepAlong(stepAlong(frame[1], frame[5], nearY), frame[7], nearZ);
    while (start < runEnds[run]) {
      const nearX = nearestImage(start + shift, label, 0);
      let count = runEnds[run] - start;
      if (periods[0]) count = min(count, anchors[3 * label] + ((periods[0] + 1) >> 1) - nearX);
      const sum = addDetails(label, chunkValues.from(start), count, nearX, nearY, nearZ);
      addRun(rows.from(PAIRS * label), count, sum, nearX, lineXy, lineZ, frame[2], frame[3]);
      stretchBox(PAIRS * label, nearX, nearX + count - 1, lineXy, lineZ);
      start += count;
    }
  }
}

/** A run along x needs only its sum and its two ends. */
function addRun(row: Vector<v128>, count: i32, sum: f64, x: i32, xy: v128, z: v128, stepXy: v128, stepZ: v128): void {
  const first = f64x2.splat(x);
  const last = f64x2.splat(x + count - 1);
  const half = f64x2.splat(f64(count) / 2);
  const bothXy = f64x2.add(f64x2.add(xy, f64x2.mul(stepXy, first)), f64x2.add(xy, f64x2.mul(stepXy, last)));
  const bothZ = f64x2.add(f64x2.add(z, f64x2.mul(stepZ, first)), f64x2.add(z, f64x2.mul(stepZ, last)));
  row[0] = f64x2.add(row[0], f64x2(count, sum));
  row[1] = f64x2.add(row[1], f64x2.mul(bothXy, half));
  row[2] = f64x2.add(row[2], f64x2.mul(bothZ, half));
}
