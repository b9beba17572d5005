// Finds the runs of one label in a chunk of samples, and their sums.
import { SampleType } from '../field/sample-type';
import { appendLanes, areAll, LEVEL } from '../runtime/lanes';
import { Bytes, Ints, none, Vector } from '../runtime/vector';
import { array } from './memory';
import { accumulate, widen } from './widen';

export let chunkLabels = none<Ints>();
export let chunkValues = none<Vector<f64>>();
export let chunkSamples = none<Bytes>();

// The runs of one label in a line: the place after each, and its sum.
export let runEnds = none<Ints>();
export let runSums = none<Vector<f64>>();

let needsValues = false;
/** Whether the chunk's totals take the place of its values. */
let hasTotals = false;

export function reserveRuns(chunk: i32, withValues: bool): void {
  needsValues = withValues;
  hasTotals = false;
  chunkLabels = array<i32>(chunk + 4);
  chunkValues = array<f64>(chunk + 4);
  chunkSamples = array<u8>(4 * (chunk + 4));
  runEnds = array<i32>(chunk + 8);
  runSums = array<f64>(chunk);
}

/** Fills `chunkValues` from `chunkSamples`. The plain sums of small integers are exact, and need only their totals. */
export function widenChunk(type: i32, count: i32): void {
  hasTotals = !needsValues && type <= SampleType.Uint16;
  if (hasTotals) accumulate(type, chunkSamples.address(0), changetype<Ints>(chunkValues), count);
  else widen(type, chunkSamples.address(0), chunkValues, count);
}

/** Returns how many there are. */
export function findRuns(start: i32, end: i32): i32 {
  return hasTotals ? findRunsByTotals(start, end) : findRunsByValues(start, end);
}

const STRETCH = 8;

/** Whether the labels from `at` to `at + STRETCH` are all the same. */
function isLevel(at: i32): bool {
  const labels = chunkLabels.address(at);
  const first = v128.xor(v128.load(labels), v128.load(labels, 4));
  return !v128.any_true(v128.or(first, v128.xor(v128.load(labels, 16), v128.load(labels, 20))));
}

/** A stretch within a run is added at once. The others go without a branch: in noise, no run's end can be predicted. */
function findRunsByValues(start: i32, end: i32): i32 {
  let runs = 0;
  let sum = f64x2.splat(0);
  for (let at = start; at < end; ) {
    if (at + STRETCH < end && isLevel(at)) {
      const values = chunkValues.address(at);
      const pairs = f64x2.add(
        f64x2.add(v128.load(values), v128.load(values, 16)),
        f64x2.add(v128.load(values, 32), v128.load(values, 48)),
      );
      sum = f64x2.add(sum, f64x2.add(pairs, i64x2.shuffle(pairs, pairs, 1, 0)));
      at += STRETCH;
      continue;
    }
    for (const stop = min(at + STRETCH, end); at < stop; at++) {
      sum = f64x2.add(sum, v128.load64_zero(chunkValues.address(at)));
      runEnds[runs] = at + 1;
      runSums[runs] = f64x2.extract_lane(sum, 0);
      const goesOn = i32(chunkLabels[at] == chunkLabels[at + 1]) & i32(at + 1 < end);
      runs += 1 - goesOn;
      sum = v128.and(sum, i32x4.splat(-goesOn));
    }
  }
  return runs;
}

function findRunsByTotals(start: i32, end: i32): i32 {
  const labels = chunkLabels;
  const ends = runEnds;
  let runs = 0;
  for (let at = start + 1; at < end; ) {
    if (at + LEVEL <= end && inline.always(areAll(labels.address(at), v128.load32_splat(labels.address(at - 1))))) {
      at += LEVEL;
      continue;
    }
    for (const stop = min(at + LEVEL, end); at < stop; at += 4) {
      const changes = i32x4.ne(v128.load(labels.address(at)), v128.load(labels.address(at - 1)));
      runs = inline.always(appendLanes(ends, runs, at, i32x4.bitmask(changes)));
    }
  }
  while (runs > 0 && ends[runs - 1] >= end) runs--;
  ends[runs++] = end;
  const totals = changetype<Ints>(chunkValues);
  const sums = runSums;
  for (let run = 0; run < runs; start = ends[run++]) sums[run] = f64(totals[ends[run]] - totals[start]);
  return runs;
}
