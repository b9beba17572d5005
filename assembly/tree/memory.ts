// Each job takes the whole memory over from the last.
import { Vector } from '../runtime/vector';

let used: usize = 0;

/** Arrays start again from this address, or with 0 from the start of the free memory. */
export function forgetAll(start: usize = 0): void {
  used = start ? start : __heap_base;
}

/** Uninitialised, and with no length. Traps if the memory cannot grow. */
export function array<T>(length: i32): Vector<T> {
  const start = (used + 63) & ~63;
  const end = u64(start) + (u64(length) << alignof<T>());
  const lacking = i32(end >> 16) + 1 - memory.size();
  if (lacking > 0 && memory.grow(lacking) < 0) unreachable();
  used = usize(end);
  return changetype<Vector<T>>(start);
}

export function clear<T>(vector: Vector<T>, length: i32): void {
  memory.fill(vector.address(0), 0, usize(length) << alignof<T>());
}
