// A set of vertices, which numbers its members by rising id without a sort.
import { Ints, Longs, none } from '../runtime/vector';
import { array, clear } from '../tree/memory';

let bits = none<Longs>();
/** The members before each word of bits. */
let before = none<Ints>();
let words = 0;

export function openMembers(vertices: i32): void {
  words = (vertices >> 6) + 1;
  bits = array<i64>(words);
  before = array<i32>(words);
  clear(bits, words);
}

export function addMember(vertex: i32): void {
  bits[vertex >> 6] |= i64(1) << vertex;
}

/** Lists them, and returns how many they are. */
export function numberMembers(list: Ints): i32 {
  let count = 0;
  for (let word = 0; word < words; word++) {
    before[word] = count;
    for (let left = bits[word]; left; left &= left - 1) list[count++] = (word << 6) + i32(ctz(left));
  }
  return count;
}

/** How many members have a smaller id. */
export function indexOfMember(vertex: i32): i32 {
  return before[vertex >> 6] + i32(popcnt(bits[vertex >> 6] & ~(i64(-1) << vertex)));
}
