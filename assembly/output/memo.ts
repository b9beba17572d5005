// Tables of the answers that were last found: which path a way is on at a place, and which arc a path is on.
// A thread labels its vertices by rising id, so an answer holds for a range of keys, and for the last of them up to an id.
import { wide } from '../field/keys';
import { vertexCount } from '../job';
import { thread, threads } from '../runtime/team';
import { filled } from '../runtime/vector';

/** The first four words are loaded as one vector. An entry of zeros holds for no vertex. */
@unmanaged
export class Entry {
  /** The way or the path that was asked about. */
  owner: i32 = 0;
  lowKey: i32 = 0;
  highKey: i32 = 0;
  answer: i32 = 0;
  /** A vertex of the high key must have a smaller id. */
  idLimit: i32 = 0;

  /** The answer for `v`, which is that for all places strictly between `low` and `high`. */
  @inline
  set(owner: i32, answer: i32, low: i64, high: i64, v: i32): void {
    const spread = clz(vertexCount);
    const lowKey = i32(low >> 32);
    // The lower half of a 64-bit sample's place is no id.
    const skipsLow = i32(wide) | i32(v <= i32(low) >>> spread);
    this.owner = owner;
    this.lowKey = lowKey + (skipsLow & i32(lowKey < i32.MAX_VALUE));
    this.highKey = i32(high >> 32);
    this.answer = answer;
    this.idLimit = select<i32>(0, i32(high) >>> spread, wide);
  }

  @inline
  holds(owner: i32, key: i32, v: i32): bool {
    const isBelow = i32(key < this.highKey) | (i32(key == this.highKey) & i32(v < this.idLimit));
    return bool(i32(this.owner == owner) & i32(this.lowKey <= key) & isBelow);
  }
}

const ENTRY_BYTES = 20;
const ENTRIES = 1 << 13;

/** This thread's table. Called by every thread. */
export function createMemo(): usize {
  return filled<u8>(threads * ENTRY_BYTES * ENTRIES, 0).address(thread * ENTRY_BYTES * ENTRIES);
}

export function entryAt(table: usize, hash: i32): Entry {
  return changetype<Entry>(table + ENTRY_BYTES * (hash & (ENTRIES - 1)));
}

export function entriesAt(table: v128, hashes: v128): v128 {
  const indices = v128.and(hashes, i32x4.splat(ENTRIES - 1));
  return i32x4.add(table, i32x4.add(i32x4.shl(indices, 4), i32x4.shl(indices, 2)));
}

/** What {@link recall} found: the four answers. */
export let recalled = i32x4.splat(0);

/** Looks at the entries at four addresses. Returns a mask of those that hold. */
export function recall(addresses: v128, owners: v128, keys: v128, ids: v128): v128 {
  const a = usize(i32x4.extract_lane(addresses, 0));
  const b = usize(i32x4.extract_lane(addresses, 1));
  const c = usize(i32x4.extract_lane(addresses, 2));
  const d = usize(i32x4.extract_lane(addresses, 3));
  const entryA = v128.load(a);
  const entryB = v128.load(b);
  const entryC = v128.load(c);
  const entryD = v128.load(d);
  const frontAb = v128.shuffle<i32>(entryA, entryB, 0, 4, 1, 5);
  const frontCd = v128.shuffle<i32>(entryC, entryD, 0, 4, 1, 5);
  const backAb = v128.shuffle<i32>(entryA, entryB, 2, 6, 3, 7);
  const backCd = v128.shuffle<i32>(entryC, entryD, 2, 6, 3, 7);
  const limitsAb = v128.shuffle<i32>(v128.load(a, 16), v128.load(b, 16), 0, 4, 1, 5);
  const limitsCd = v128.shuffle<i32>(v128.load(c, 16), v128.load(d, 16), 0, 4, 1, 5);
  const highKeys = v128.shuffle<i64>(backAb, backCd, 0, 2);
  const isEarly = i32x4.gt_s(v128.shuffle<i64>(limitsAb, limitsCd, 0, 2), ids);
  const isBelow = v128.or(i32x4.gt_s(highKeys, keys), v128.and(i32x4.eq(highKeys, keys), isEarly));
  const isOwn = i32x4.eq(v128.shuffle<i64>(frontAb, frontCd, 0, 2), owners);
  recalled = v128.shuffle<i64>(backAb, backCd, 1, 3);
  return v128.andnot(v128.and(isOwn, isBelow), i32x4.gt_s(v128.shuffle<i64>(frontAb, frontCd, 1, 3), keys));
}
