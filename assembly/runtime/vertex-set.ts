// A set of the field's vertices, which numbers its members by rising id without a sort.
import { vertexCount } from '../job';
import { createPrivate, free } from './arena';
import { prefixSum } from './scan';
import { parallel } from './team';
import { filled, GRAIN, Ints, Longs, none, vector } from './vector';

@unmanaged
export class VertexSet {
  bits: Longs = none<Longs>();
  // Filled in by `number`: the members before each word of bits, and all members.
  before: Ints = none<Ints>();
  members: Ints = none<Ints>();

  static create(): VertexSet {
    const set = createPrivate<VertexSet>();
    set.bits = filled<i64>((vertexCount >> 6) + 1, 0);
    return set;
  }

  @inline
  has(v: i32): bool {
    return bool((this.bits[v >> 6] >> v) & 1);
  }

  /** Atomic. Returns whether `v` is new. */
  @inline
  add(v: i32): bool {
    return !this.has(v) && !((atomic.or<i64>(this.bits.address(v >> 6), i64(1) << v) >> v) & 1);
  }

  /** How many members have a smaller id. */
  @inline
  indexOf(v: i32): i32 {
    return this.before[v >> 6] + i32(popcnt(this.bits[v >> 6] & ~(i64(-1) << v)));
  }

  /** The same from the members alone. */
  countBelow(v: i32): i32 {
    let low = 0;
    for (let high = this.members.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.members[middle] < v) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Called by every thread. */
  number(): void {
    numbered = this;
    this.before = vector<i32>(this.bits.length + 1);
    parallel(this.bits.length, GRAIN, countMembers);
    this.members = vector<i32>(prefixSum(this.before));
    parallel(this.bits.length, GRAIN, listMembers);
  }

  keepOnlyMembers(): void {
    free(this.bits);
    free(this.before);
  }
}

let numbered = none<VertexSet>();

function countMembers(from: i32, to: i32): void {
  const bits = numbered.bits;
  const before = numbered.before;
  for (let word = from; word < to; word++) before[word] = i32(popcnt(bits[word]));
}

function listMembers(from: i32, to: i32): void {
  const members = numbered.members;
  for (let word = from, at = numbered.before[from]; word < to; word++) {
    for (let bits = numbered.bits[word]; bits; bits &= bits - 1) members[at++] = (word << 6) + i32(ctz(bits));
  }
}
