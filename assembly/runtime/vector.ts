import { allocate, claim, shrink } from './arena';
import { inChunks } from './team';

const HEADER: usize = 64;

/**
 * An array in the arena, with no bounds checks. A reference is the address of its first element.
 *
 *   ... | length: i32 | element 0 | element 1 | ...
 *                     ^
 */
@unmanaged
export class Vector<T> {
  [key: number]: T;

  @inline
  get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  @inline
  address(index: i32): usize {
    return changetype<usize>(this) + (usize(index) << alignof<T>());
  }

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.address(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.address(index), value);
  }

  /** The elements from `index` on, with no length. */
  @inline
  from(index: i32): Vector<T> {
    return changetype<Vector<T>>(this.address(index));
  }

  /** Atomic. Returns the old value. */
  @inline
  add(index: i32, amount: T): T {
    return atomic.add<T>(this.address(index), amount);
  }

  /** Atomically lowers an element to `value`, if that is lower. */
  lower(index: i32, value: T): void {
    let seen = this[index];
    while (value < seen) {
      const was = atomic.cmpxchg<T>(this.address(index), seen, value);
      seen = was == seen ? value : was;
    }
  }
}

export type Bytes = Vector<u8>;
export type Shorts = Vector<u16>;
export type Ints = Vector<i32>;
export type Longs = Vector<i64>;

export function none<T>(): T {
  return changetype<T>(0);
}

export function exists<T>(reference: T): bool {
  return changetype<usize>(reference) != 0;
}

/** Uninitialised. Like `allocate`, it is called by every thread. */
export function vector<T>(length: i32): Vector<T> {
  const start = allocate(HEADER + (u64(max(length, 1)) << alignof<T>())) + HEADER;
  store<i32>(start - 4, length);
  return changetype<Vector<T>>(start);
}

/** Makes a vector of the start of a block, and frees the rest. Called by every thread. */
export function shrunkTo<T>(block: usize, length: i32): Vector<T> {
  shrink(block, HEADER + (u64(length) << alignof<T>()));
  store<i32>(block + HEADER - 4, length);
  return changetype<Vector<T>>(block + HEADER);
}

/** A task's own vector of at least `length` elements: `old` if that is long enough, or else a new claim. */
export function roomFor<T>(old: Vector<T>, length: i32): Vector<T> {
  if (exists(old) && old.length >= length) return old;
  const ample = length + (length >> 2) + 16;
  const start = claim(HEADER + (u64(ample) << alignof<T>())) + HEADER;
  store<i32>(start - 4, ample);
  return changetype<Vector<T>>(start);
}

let fillStart: usize = 0;
let fillShift: usize = 0;
let fillByte: u8 = 0;

function fillChunk(from: i32, to: i32): void {
  memory.fill(fillStart + (usize(from) << fillShift), fillByte, usize(to - from) << fillShift);
}

/** A vector whose every byte is `byte`: 0 for zeros, 0xff for NONE, 0x7f for a number above any index. */
export function filled<T>(length: i32, byte: u8): Vector<T> {
  const result = vector<T>(length);
  fillStart = changetype<usize>(result);
  fillShift = alignof<T>();
  fillByte = byte;
  inChunks(length, 1 << 15, fillChunk);
  return result;
}

/** The chunk size for loops that do little for each item. */
export const GRAIN = 4096;
