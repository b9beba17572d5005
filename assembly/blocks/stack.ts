// The memory of the block that this thread works on. It is a stack, so that each step reuses what the last has left
// in the cache, and no more pages are touched than the busiest step needs.
import { allocate, claim, wholeLines } from '../runtime/arena';
import { thread, threads } from '../runtime/team';
import { Vector } from '../runtime/vector';

let bottom: usize = 0;
let limit: usize = 0;
export let stackTop: usize = 0;

/** Called by every thread, which gets so many bytes to begin with. Returns what is to be freed in the end. */
export function openStacks(bytes: usize): usize {
  const each = usize(wholeLines(bytes));
  const all = allocate(u64(each) * threads);
  bottom = stackTop = all + each * thread;
  limit = bottom + each;
  return all;
}

/** Drops all that was pushed since `stackTop` had this value, or with 0 everything. */
export function popTo(top: usize): void {
  stackTop = bottom <= top && top <= limit ? top : bottom;
}

/** Uninitialised, and with no length. A full stack goes on in a larger claim, and what it holds stays where it is. */
export function pushed<T>(length: i32): Vector<T> {
  const bytes = usize(wholeLines(u64(length) << alignof<T>()));
  if (bytes > limit - stackTop) {
    const larger = limit - bottom + 2 * bytes;
    // The line before it keeps the old limit from being the new bottom.
    bottom = stackTop = claim(larger + 64) + 64;
    limit = bottom + larger;
  }
  stackTop += bytes;
  return changetype<Vector<T>>(stackTop - bytes);
}

/** The vector that was last pushed, with another length. Its first `kept` elements stay. */
export function resized<T>(last: Vector<T>, length: i32, kept: i32): Vector<T> {
  stackTop = last.address(0);
  const vector = pushed<T>(length);
  if (vector != last) memory.copy(vector.address(0), last.address(0), usize(kept) << alignof<T>());
  return vector;
}
