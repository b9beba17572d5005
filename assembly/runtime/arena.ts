// Three ways to get memory:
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

const MOST_BLOCKS = 1024;

/** What one call to `allocate` returned. Each thread has its own table of them, in the order of their addresses. */
@unmanaged
class Allocation {
  start: usize = 0;
  end: usize = 0;
  /** How many blocks were allocated before it. */
  age: i32 = 0;
}

let blocks: usize = 0;
let blockCount = 0;
let allocations = 0;
let bottom: u64 = 0;
/** The end of the last block. */
let top: u64 = 0;
let limit: u64 = 0;
/** How much memory this thread knows to exist. */
let reach: u64 = 0;
let privateTop: usize = 0;

export function openArena(limitPages: i32): void {
  limit = u64(limitPages) << PAGE_BITS;
  reach = 0;
  bottom = top = PRIVATE + PRIVATE_BYTES * threads;
  reachTo(top);
  scratch = PRIVATE + PRIVATE_BYTES * thread;
  privateTop = scratch + SCRATCH_BYTES;
  blocks = allocatePrivate(MOST_BLOCKS * offsetof<Allocation>());
  blockCount = allocations = 0;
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

export function wholeLines(bytes: u64): u64 {
  return (bytes + LINE - 1) & ~(LINE - 1);
}

function blockAt(index: i32): Allocation {
  return changetype<Allocation>(blocks + index * offsetof<Allocation>());
}

function insertBlock(index: i32, start: u64, bytes: u64): usize {
  reachTo(start + bytes);
  if (blockCount == MOST_BLOCKS) unreachable();
  const block = blockAt(index);
  memory.copy(
    changetype<usize>(blockAt(index + 1)),
    changetype<usize>(block),
    (blockCount - index) * offsetof<Allocation>(),
  );
  block.start = usize(start);
  block.end = usize(start + bytes);
  block.age = allocations++;
  blockCount++;
  top = max(top, start + bytes);
  return usize(start);
}

/** Uninitialised memory, aligned to a cache line, in the first gap that is large enough. */
export function allocate(bytes: u64): usize {
  const size = wholeLines(max(bytes, 1));
  let start = bottom;
  let index = 0;
  for (; index < blockCount && start + size > u64(blockAt(index).start); index++) start = u64(blockAt(index).end);
  return insertBlock(index, start, size);
}

/** Waits until no thread reads them any more, and frees the block at `address` and all from the given age on. */
function freeBlocks(address: usize, age: i32): void {
  barrier();
  let kept = 0;
  top = bottom;
  for (let index = 0; index < blockCount; index++) {
    const block = blockAt(index);
    if (block.age >= age || (block.start <= address && address < block.end)) continue;
    top = u64(block.end);
    memory.copy(changetype<usize>(blockAt(kept++)), changetype<usize>(block), offsetof<Allocation>());
  }
  blockCount = kept;
}

/** Like `allocate`, it is called by every thread. Freeing none does nothing. */
export function free<T>(reference: T): void {
  freeBlocks(changetype<usize>(reference), i32.MAX_VALUE);
}

/** Like `free`, for all of the block at `address` that lies beyond its first so many bytes. */
export function shrink(address: usize, bytes: u64): void {
  for (let index = 0; index < blockCount; index++)
    if (blockAt(index).start == address) blockAt(index).end = address + usize(wholeLines(bytes));
  free(0);
}

export function mark(): i32 {
  return allocations;
}

/** Frees all that was allocated since `mark` returned `position`. */
export function release(position: i32): void {
  freeBlocks(0, position);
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

/** Turns the claims into one ordinary block, and returns its address. */
export function keepClaims(): usize {
  const start = insertBlock(blockCount, top, atomic.load<u64>(CLAIMED) + LINE);
  barrier();
  if (thread == 0) atomic.store<u64>(CLAIMED, 0);
  barrier();
  return start;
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

/** The system's pages are at least so long. */
const SYSTEM_PAGE: u64 = 4096;
let touched: u64 = 0;

/** Has the system provide some more pages of what is allocated, which a task otherwise waits for. False at their end. */
export function touchArena(): bool {
  touched = max(touched, bottom);
  // Another thread may be writing there. V8's atomic addition would read first, and so fault twice.
  for (const end = min(touched + 64 * SYSTEM_PAGE, top); touched < end; touched += SYSTEM_PAGE)
    atomic.cmpxchg<i32>(usize(touched), 0, 0);
  return touched < top;
}
