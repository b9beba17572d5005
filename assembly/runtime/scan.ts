// Prefix sums, and the filter that is built on them.
import { free } from './arena';
import { alone, chunksOf, grainOf, parallel } from './team';
import { GRAIN, Ints, none, vector } from './vector';

const SCAN_GRAIN = 4 * GRAIN;

let numbers = none<Ints>();
let chunkSums = none<Ints>();

function sumChunk(from: i32, to: i32): void {
  const source = numbers;
  let sum = 0;
  for (let i = from; i < to; i++) sum += source[i];
  chunkSums[from / grainOf(SCAN_GRAIN)] = sum;
}

function accumulate(target: Ints, from: i32, to: i32, start: i32): void {
  for (let i = from, sum = start; i < to; i++) {
    const count = target[i];
    target[i] = sum;
    sum += count;
  }
}

function scanChunkSums(): void {
  accumulate(chunkSums, 0, chunkSums.length, 0);
}

function scanChunk(from: i32, to: i32): void {
  accumulate(numbers, from, to, chunkSums[from / grainOf(SCAN_GRAIN)]);
}

/** Replaces each count by the sum of those before it. The last element is room for the total, which is returned. */
export function prefixSum(counts: Ints): i32 {
  numbers = counts;
  chunkSums = vector<i32>(chunksOf(counts.length, SCAN_GRAIN));
  parallel(counts.length, SCAN_GRAIN, sumChunk);
  alone(scanChunkSums);
  parallel(counts.length, SCAN_GRAIN, scanChunk);
  return counts[counts.length - 1];
}

/** The filter takes the indices a word of bits at a time. */
const WORD_GRAIN = GRAIN / 32;

let passes: (index: i32) => bool = (_index: i32): bool => false;
let tested = 0;
let verdicts = none<Ints>();
let chunkStarts = none<Ints>();
let passed = none<Ints>();

function countPassing(from: i32, to: i32): void {
  let count = 0;
  for (let word = from; word < to; word++) {
    let bits = 0;
    for (let i = word << 5, end = min(i + 32, tested); i < end; i++) bits |= i32(passes(i)) << i;
    verdicts[word] = bits;
    count += popcnt(bits);
  }
  chunkStarts[from / grainOf(WORD_GRAIN)] = count;
}

function listPassing(from: i32, to: i32): void {
  const list = passed;
  for (let word = from, at = chunkStarts[from / grainOf(WORD_GRAIN)]; word < to; word++)
    for (let bits = verdicts[word]; bits; bits &= bits - 1) list[at++] = (word << 5) + ctz(bits);
}

/** The indices in [0, count) that pass `test`, ascending. */
export function filter(count: i32, test: (index: i32) => bool): Ints {
  passes = test;
  tested = count;
  verdicts = vector<i32>((count + 31) >> 5);
  chunkStarts = vector<i32>(chunksOf(verdicts.length, WORD_GRAIN) + 1);
  parallel(verdicts.length, WORD_GRAIN, countPassing);
  passed = vector<i32>(prefixSum(chunkStarts));
  parallel(verdicts.length, WORD_GRAIN, listPassing);
  free(verdicts);
  return passed;
}
