// A stable parallel radix sort, least significant digit first, over (key << 32 | item) pairs.
import { mark, release } from './arena';
import { alone, chunksOf, parallel, threads } from './team';
import { exists, filled, GRAIN, Ints, Longs, none, Vector, vector } from './vector';

const WIDEST_DIGIT = 11;
const LARGEST_BLOCK = 1 << 19;

let keys = none<Ints>();
let items = none<Ints>();
let sorted = none<Ints>();
let source = none<Longs>();
let target = none<Longs>();
/** The bits in which some keys differ. */
let varying = none<Ints>();
/** For each block and digit, its count and then its place. */
let histograms = none<Ints>();
let blocks = 0;
let blockSize = 0;
let shift: i64 = 0;
let digits = 0;

function pack(from: i32, to: i32): void {
  const some = keys[0];
  let differing = 0;
  for (let i = from; i < to; i++) {
    const item = exists(items) ? items[i] : i;
    const key = keys[item];
    differing |= key ^ some;
    source[i] = (i64(key ^ i32.MIN_VALUE) << 32) | item;
  }
  if (differing & ~varying[0]) atomic.or<i32>(varying.address(0), differing);
}

function histogramOf(block: i32): Ints {
  return changetype<Vector<i32>>(histograms.address(block * digits));
}

function countDigits(block: i32, _end: i32): void {
  const histogram = histogramOf(block);
  const pairs = source;
  const by = shift;
  const mask = digits - 1;
  memory.fill(histogram.address(0), 0, digits << 2);
  for (let i = block * blockSize, end = min(i + blockSize, pairs.length); i < end; i++) {
    const digit = i32(pairs[i] >>> by) & mask;
    histogram[digit] = histogram[digit] + 1;
  }
}

function placeDigits(): void {
  for (let digit = 0, place = 0; digit < digits; digit++) {
    for (let at = digit, end = blocks * digits; at < end; at += digits) {
      const count = histograms[at];
      histograms[at] = place;
      place += count;
    }
  }
}

/** `T` is i64 for the pairs, or i32 for their items alone. */
function scatter<T>(block: i32, out: Vector<T>): void {
  const places = histogramOf(block);
  const pairs = source;
  const by = shift;
  const mask = digits - 1;
  for (let i = block * blockSize, end = min(i + blockSize, pairs.length); i < end; i++) {
    const pair = pairs[i];
    const digit = i32(pair >>> by) & mask;
    const place = places[digit];
    places[digit] = place + 1;
    out[place] = pair as T;
  }
}

function scatterPairs(block: i32, _end: i32): void {
  scatter<i64>(block, target);
}

function scatterItems(block: i32, _end: i32): void {
  scatter<i32>(block, sorted);
}

function unpack(from: i32, to: i32): void {
  for (let i = from; i < to; i++) sorted[i] = i32(source[i]);
}

/** Sorts `list` by `sortKeys[item]`, signed, in place. Without a list, sorts all the indices of `sortKeys`. */
export function sortBy(sortKeys: Ints, list: Ints = none<Ints>()): Ints {
  const count = exists(list) ? list.length : sortKeys.length;
  keys = sortKeys;
  items = list;
  sorted = exists(list) ? list : vector<i32>(count);
  const position = mark();
  source = vector<i64>(count);
  target = vector<i64>(count);
  varying = filled<i32>(1, 0);
  parallel(count, GRAIN, pack);

  blocks = max(min(chunksOf(count, 2 * GRAIN), 2 * threads), count / LARGEST_BLOCK + 1);
  blockSize = (count + blocks - 1) / blocks;
  histograms = vector<i32>(blocks << WIDEST_DIGIT);
  const lowest = ctz(varying[0]);
  const bits = 32 - clz(varying[0]) - lowest;
  const passes = (bits + WIDEST_DIGIT - 1) / WIDEST_DIGIT;
  for (let pass = 0; pass < passes; pass++) {
    const width = (bits + passes - 1) / passes;
    digits = 1 << width;
    shift = 32 + lowest + pass * width;
    parallel(blocks, 1, countDigits);
    alone(placeDigits);
    parallel(blocks, 1, pass < passes - 1 ? scatterPairs : scatterItems);
    const filledNow = target;
    target = source;
    source = filledNow;
  }
  if (passes <= 0) parallel(count, GRAIN, unpack);
  release(position);
  return sorted;
}
