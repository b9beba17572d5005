// Prefix sums, and the filter that is built on them.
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

let passes: (index: i32) => bool = (_index: i32): bool => false;
let chunkStarts = none<Ints>();
let passed = none<Ints>();

function countPassing(from: i32, to: i32): void {
  let count = 0;
  for (let i = from; i < to; i++) count += i32(passes(i));
  chunkStarts[from / grainOf(GRAIN)] = count;
}

function listPassing(from: i32, to: i32): void {
  const chunk = from / grainOf(GRAIN);
  const end = chunkStarts[chunk + 1];
  // Writing first and then deciding whether to advance spares an unpredictable branch.
  for (let i = from, at = chunkStarts[chunk]; i < to && at < end; i++) {
    passed[at] = i;
    at += i32(passes(i));
  }
}

/** The indices in [0, count) that pass `test`, ascending. */
export function filter(count: i32, test: (index: i32) => bool): Ints {
  passes = test;
  chunkStarts = vector<i32>(chunksOf(count, GRAIN) + 1);
  parallel(count, GRAIN, countPassing);
  passed = vector<i32>(prefixSum(chunkStarts));
  parallel(count, GRAIN, listPassing);
  return passed;
}
