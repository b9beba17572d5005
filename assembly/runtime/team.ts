// Every worker runs every phase from top to bottom. They share out the items of each loop and meet at its end.
// A kernel takes its arguments from globals, which each worker has set alike. Being called by reference, a chunk at
// a time, also lets the JavaScript engine swap in optimised code while a loop runs.
import { now, stopped } from '../host';
import { ARRIVED, EPOCH, NEXT_ITEM, SLEEPERS, STOP } from './control';

const SPINS = 20_000;
const NAP_NANOSECONDS: i64 = 20_000_000;

export let thread = 0;
export let threads = 1;
/** Milliseconds that this worker has spent in parallel loops. */
export let busy: f64 = 0;

/** The milliseconds of its longest chunk, or stretch of work alone. */
export let longestTask: f64 = 0;

let largestGrain = i32.MAX_VALUE;
/** Whether the other threads are waiting for this one. */
export let isAlone = false;

export function joinTeam(index: i32, size: i32, grainLimit: i32): void {
  thread = index;
  threads = size;
  largestGrain = grainLimit;
  busy = 0;
  isAlone = false;
}

/** Unwinds if the job has been stopped. */
export function poll(): void {
  if (atomic.load<i32>(STOP)) stopped();
}

export function barrier(): void {
  if (isAlone) return;
  const epoch = atomic.load<i32>(EPOCH);
  if (atomic.add<i32>(ARRIVED, 1) == threads - 1) {
    atomic.store<i32>(ARRIVED, 0);
    atomic.store<i32>(NEXT_ITEM, 0);
    atomic.add<i32>(EPOCH, 1);
    if (atomic.load<i32>(SLEEPERS)) atomic.notify(EPOCH, threads);
    return;
  }
  for (let spin = 0; spin < SPINS; spin++) if (atomic.load<i32>(EPOCH) != epoch) return;
  atomic.add<i32>(SLEEPERS, 1);
  while (atomic.load<i32>(EPOCH) == epoch) {
    poll();
    atomic.wait<i32>(EPOCH, epoch, NAP_NANOSECONDS);
  }
  atomic.sub<i32>(SLEEPERS, 1);
}

/** The chunk size that {@link parallel} really uses. Chunks start at its multiples. */
export function grainOf(wanted: i32): i32 {
  return max(1, min(wanted, largestGrain));
}

export function chunksOf(count: i32, wanted: i32): i32 {
  const grain = grainOf(wanted);
  return (count + grain - 1) / grain;
}

/** For a loop whose near items write to the same cache lines: long chunks keep the threads apart. */
export function apart(count: i32, kernel: (from: i32, to: i32) => void): void {
  parallel(count, max(count / (32 * threads), 4096), kernel);
}

/** Calls `kernel` on chunks of [0, count), and returns when every thread's are done. */
export function parallel(count: i32, wantedGrain: i32, kernel: (from: i32, to: i32) => void): void {
  inChunks(count, grainOf(wantedGrain), kernel);
}

/** All chunks in order, on this thread. */
export function inTurn(count: i32, grain: i32, kernel: (from: i32, to: i32) => void): void {
  poll();
  for (let from = 0; from < count; from += grain) kernel(from, min(from + grain, count));
}

/** Like {@link parallel}, but tuning does not shrink the chunks. For filling tables, where no race could hide. */
export function inChunks(count: i32, grain: i32, kernel: (from: i32, to: i32) => void): void {
  if (isAlone) {
    inTurn(count, grain, kernel);
    return;
  }
  let start = now();
  for (let from = atomic.add<i32>(NEXT_ITEM, grain); from < count; from = atomic.add<i32>(NEXT_ITEM, grain)) {
    poll();
    kernel(from, min(from + grain, count));
    const took = now() - start;
    start += took;
    busy += took;
    longestTask = max(longestTask, took);
  }
  barrier();
}

/** Runs `work` on one thread while the others wait. Its loops run there too, and its globals stay there. */
export function alone(work: () => void): void {
  if (thread == 0) {
    isAlone = true;
    const start = now();
    work();
    longestTask = max(longestTask, now() - start);
    isAlone = false;
  }
  barrier();
}
