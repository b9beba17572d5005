// A stable radix sort on one thread, for lists that fit the cache.
import { scratch } from '../runtime/arena';
import { Ints, Longs } from '../runtime/vector';
import { pushed } from './stack';

const WIDEST_DIGIT = 12;

/** The item must not be negative: the optimiser turns `i64(u32(load<i32>(at)))` into a load that extends the sign. */
export function pairOf(key: i32, item: i32): i64 {
  return (i64(key) << 32) | i64(item);
}

function sortByDigit(source: Longs, target: Longs, count: i32, least: i32, shift: i32, mask: i32): void {
  const places = changetype<Ints>(scratch);
  memory.fill(scratch, 0, (mask + 1) << 2);
  for (let i = 0; i < count; i++) {
    const digit = ((load<i32>(source.address(i), 4) - least) >>> shift) & mask;
    places[digit] = places[digit] + 1;
  }
  for (let digit = 0, place = 0; digit <= mask; digit++) {
    const many = places[digit];
    places[digit] = place;
    place += many;
  }
  for (let i = 0; i < count; i++) {
    const pair = source[i];
    const digit = ((i32(pair >> 32) - least) >>> shift) & mask;
    const place = places[digit];
    places[digit] = place + 1;
    target[place] = pair;
  }
}

/** Sorts pairs by their keys. The result is in `pairs`, or on the stack. */
export function sortPairs(pairs: Longs, count: i32): Longs {
  if (count < 2) return pairs;
  let least = i32.MAX_VALUE;
  let most = i32.MIN_VALUE;
  let differing = 0;
  const some = i32(pairs[0] >> 32);
  for (let i = 0; i < count; i++) {
    const key = load<i32>(pairs.address(i), 4);
    least = min(least, key);
    most = max(most, key);
    differing |= key ^ some;
  }
  const spare = pushed<i64>(count);
  const lowest = ctz(differing);
  const bits = 32 - clz(most - least) - lowest;
  const widest = min(WIDEST_DIGIT, 33 - clz(count));
  const passes = (bits + widest - 1) / widest;
  for (let pass = 0, target = spare; pass < passes; pass++) {
    const width = (bits + passes - 1) / passes;
    const source = pairs;
    sortByDigit(source, target, count, least, lowest + pass * width, (1 << width) - 1);
    pairs = target;
    target = source;
  }
  return pairs;
}
