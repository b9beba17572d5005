// The order of the vertices. The samples stay outside this memory, and their keys are fetched where they are needed.
import { copyIn, gatherSamples, Source } from '../host';
import { vertexCount } from '../job';
import { scratch } from '../runtime/arena';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { exists, GRAIN, Ints, none, vector } from '../runtime/vector';
import { convertSamples, mayBeMissing, unlabelMissing, wide } from './keys';

/** The most keys that are fetched at once. With their samples they take the first half of scratch. */
export const FETCHED = 2048;
export const FETCHED_BYTES: usize = 16 * FETCHED;

/** The keys of the vertices that were last fetched, and for 64-bit samples their lower halves. */
export function fetchedKeys(): Ints {
  return changetype<Ints>(scratch + 8 * FETCHED);
}

export function fetchedLowKeys(): Ints {
  return changetype<Ints>(scratch + 12 * FETCHED);
}

/** Fetches consecutive vertices, and leaves their samples at the start of scratch. True if any is missing. */
export function fetchRun(from: i32, to: i32): bool {
  copyIn(Source.Samples, from, to, scratch);
  return convertSamples(scratch, to - from, fetchedKeys(), fetchedLowKeys());
}

/** Fetches `count` vertices, whose ids lie `stride` words apart from the address `ids` on. */
export function fetchListed(ids: usize, stride: i32, count: i32): void {
  gatherSamples(ids, stride, count, scratch);
  convertSamples(scratch, count, fetchedKeys(), fetchedLowKeys());
}

/** The same, to set to -1 the entries of `labels` whose vertices are missing. */
export function unlabelListed(ids: usize, stride: i32, count: i32, labels: Ints): void {
  if (!mayBeMissing()) return;
  gatherSamples(ids, stride, count, scratch);
  unlabelMissing(scratch, count, labels);
}

/** An id in the top bits of a word, so that the places of a plateau's vertices fill the gap to the next key. */
export function spreadId(v: i32): u32 {
  return u32(v) << clz(vertexCount);
}

/**
 * The place of `v`, whose key is at index `i`: its position in the order as one number.
 * Only 64-bit samples can tie in it, and then the id decides.
 */
export function placeAt(keys: Ints, lowKeys: Ints, i: i32, v: i32): i64 {
  return (i64(keys[i]) << 32) | i64(wide ? u32(lowKeys[i] ^ i32.MIN_VALUE) : spreadId(v));
}

export function fetchedPlace(i: i32, v: i32): i64 {
  return placeAt(fetchedKeys(), fetchedLowKeys(), i, v);
}

export function precedes(place: i64, v: i32, otherPlace: i64, other: i32): bool {
  return place < otherPlace || (place == otherPlace && v < other);
}

/** What {@link loadKeys} last loaded. */
export let keys = none<Ints>();
export let lowKeys = none<Ints>();
let listed = none<Ints>();

function loadChunk(from: i32, to: i32): void {
  for (; from < to; from += FETCHED) {
    const count = min(to - from, FETCHED);
    if (exists(listed)) gatherSamples(listed.address(from), 1, count, scratch);
    else copyIn(Source.Samples, from, from + count, scratch);
    convertSamples(scratch, count, keys.from(from), lowKeys.from(from));
  }
}

/** Loads the keys of a list of vertices, or with none of all. */
export function loadKeys(vertices: Ints): void {
  const count = exists(vertices) ? vertices.length : vertexCount;
  listed = vertices;
  keys = vector<i32>(count);
  lowKeys = wide ? vector<i32>(count) : none<Ints>();
  parallel(count, 4 * GRAIN, loadChunk);
}

/** The indices of the loaded keys, lowest first. Equal ones keep their order. */
export function sortLoaded(): Ints {
  return sortBy(keys, wide ? sortBy(lowKeys) : none<Ints>());
}
