// Three ways to get memory, none of which frees piecemeal:
// - `allocate` is called by every thread in the same order, so each works out the same address with no exchange;
// - `claim` is for one task that finds out how much it needs, and takes from above the arena's top;
// - `allocatePrivate` is for what only this thread sees.
import { outOfMemory } from '../host';
import { CLAIMED, GROW_LOCK, PRIVATE, PRIVATE_BYTES } from './control';
import { barrier, poll, thread, threads } from './team';

const LINE: u64 = 64;
const GROWTH_STEP: u64 = 1 << 21;
const PAGE_BITS = 16;

export const SCRATCH_BYTES: usize = 1 << 16;

/** This thread's working space, for any kernel to use until it returns. */
export let scratch: usize = 0;

let top: u64 = 0;
let limit: u64 = 0;
/** How much memory this thread knows to exist. */
let reach: u64 = 0;
let privateTop: usize = 0;

export function openArena(limitPages: i32): void {
  limit = u64(limitPages) << PAGE_BITS;
  reach = 0;
  top = PRIVATE + PRIVATE_BYTES * threads;
  reachTo(top);
  scratch = PRIVATE + PRIVATE_BYTES * thread;
  privateTop = scratch + SCRATCH_BYTES;
}

/**
 * Makes memory up to `end` usable by this thread. A thread learns late of growth by another, and its bounds checks
 * fail meanwhile, so each calls `memory.grow` itself, if only by nothing.
 */
function reachTo(end: u64): void {
  if (end <= reach) return;
  if (end > limit) outOfMemory();
  const wanted = min((end + GROWTH_STEP - 1) & ~(GROWTH_STEP - 1), limit);
  while (atomic.xchg<i32>(GROW_LOCK, 1)) {
    poll();
    atomic.wait<i32>(GROW_LOCK, 1, 1_000_000);
  }
  const lacking = i32(wanted >> PAGE_BITS) - memory.grow(0);
  const refused = lacking > 0 && memory.grow(lacking) < 0;
  atomic.store<i32>(GROW_LOCK, 0);
  if (threads > 1) atomic.notify(GROW_LOCK, 1);
  if (refused) outOfMemory();
  reach = wanted;
}

function wholeLines(bytes: u64): u64 {
  return (bytes + LINE - 1) & ~(LINE - 1);
}

/** Uninitialised memory, aligned to a cache line. */
export function allocate(bytes: u64): usize {
  const start = top;
  top += wholeLines(bytes);
  reachTo(top);
  return usize(start);
}

export function mark(): u64 {
  return top;
}

/** Frees all that was allocated since `mark` returned `position`, once no thread reads it any more. */
export function release(position: u64): void {
  barrier();
  top = position;
}

/** Only inside a loop that is followed by {@link keepClaims}. */
export function claim(bytes: u64): usize {
  const size = wholeLines(bytes);
  const start = top + atomic.add<u64>(CLAIMED, size);
  reachTo(start + size);
  return usize(start);
}

/** Lets this thread read what others have claimed so far. */
export function reachClaims(): void {
  reachTo(top + atomic.load<u64>(CLAIMED));
}

/** Turns the claims into ordinary allocations. */
export function keepClaims(): void {
  allocate(atomic.load<u64>(CLAIMED));
  barrier();
  if (thread == 0) atomic.store<u64>(CLAIMED, 0);
  barrier();
}

/** Zeroed, and kept until the job ends. */
export function allocatePrivate(bytes: usize): usize {
  const start = privateTop;
  privateTop += (bytes + 15) & ~15;
  memory.fill(start, 0, bytes);
  return start;
}

export function createPrivate<T>(): T {
  return changetype<T>(allocatePrivate(offsetof<T>()));
}

/** The most pages that this thread has needed in this job. */
export function peakPages(): i32 {
  return i32(reach >> PAGE_BITS);
}
