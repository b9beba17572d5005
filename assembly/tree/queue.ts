// Hands out tickets by rising (key, ticket), for keys of +0 or more. They wait in narrow buckets, and only the lowest
// bucket is put in order. What was added to it in order, as ties are, needs no heap even then.
import { exists, Ints, none, Vector } from '../runtime/vector';
import { array, clear } from './memory';

/** A key's bucket is the exponent of its nearest float32, and this many bits after that. */
const BUCKET_BITS = 9;
const BUCKETS = 1 << (8 + BUCKET_BITS);

@unmanaged
export class Entry {
  key: f64 = 0;
  ticket: i32 = 0;
  /** Links those of a bucket, last added first. */
  next: Entry = none<Entry>();

  @inline
  precedes(other: Entry): bool {
    return bool(i32(this.key < other.key) | (i32(this.key == other.key) & i32(this.ticket < other.ticket)));
  }
}

/** Tickets that will be taken soon, if the last call to `take` opened a bucket. The caller may overwrite them. */
export let upcoming = none<Ints>();
export let upcomingSize = 0;
const MOST_UPCOMING = 1024;

let entries: usize = 0;
let nextEntry: usize = 0;
let waiting = 0;
let buckets = none<Vector<Entry>>();
/** The buckets up to this one have been emptied into the run and the heap. */
let opened = 0;
/** Entries in falling order. */
let run = none<Vector<Entry>>();
let runSize = 0;
let heap = none<Vector<Entry>>();
let heapSize = 0;

/** For `additions` calls to `add`, with at most `capacity` tickets waiting at once. */
export function reserveQueue(additions: i32, capacity: i32): void {
  entries = array<v128>(additions).address(0);
  upcoming = array<i32>(MOST_UPCOMING);
  buckets = array<Entry>(BUCKETS);
  run = array<Entry>(capacity);
  heap = array<Entry>(capacity);
}

export function emptyQueue(): void {
  clear(buckets, BUCKETS);
  nextEntry = entries;
  waiting = runSize = heapSize = 0;
  opened = -1;
}

export function add(ticket: i32, key: f64): void {
  const entry = changetype<Entry>(nextEntry);
  nextEntry += offsetof<Entry>();
  entry.ticket = ticket;
  putBack(entry, key);
}

export function putBack(entry: Entry, key: f64): void {
  entry.key = key;
  waiting++;
  const bucket = reinterpret<i32>(f32(key)) >> (23 - BUCKET_BITS);
  if (bucket <= opened) {
    push(entry);
    return;
  }
  entry.next = buckets[bucket];
  buckets[bucket] = entry;
}

/** The least entry, or none. */
export function take(): Entry {
  if (waiting == 0) return none<Entry>();
  waiting--;
  upcomingSize = 0;
  if (runSize + heapSize == 0) openBucket();
  return heapSize == 0 || (runSize > 0 && run[runSize - 1].precedes(heap[0])) ? run[--runSize] : pop();
}

function openBucket(): void {
  while (!exists(buckets[++opened]));
  for (let entry = buckets[opened]; exists(entry); entry = entry.next) {
    while (runSize > 0 && run[runSize - 1].precedes(entry)) push(run[--runSize]);
    run[runSize++] = entry;
    if (upcomingSize < MOST_UPCOMING) upcoming[upcomingSize++] = entry.ticket;
  }
}

function push(entry: Entry): void {
  let hole = heapSize++;
  for (; hole > 0 && entry.precedes(heap[(hole - 1) >> 1]); hole = (hole - 1) >> 1) heap[hole] = heap[(hole - 1) >> 1];
  heap[hole] = entry;
}

function pop(): Entry {
  const least = heap[0];
  const size = --heapSize;
  const last = heap[size];
  let hole = 0;
  for (let child = 1; child < size; child = 2 * hole + 1) {
    // The place after the end still holds `last`, which stops the descent if it is chosen.
    child += i32(heap[child + 1].precedes(heap[child]));
    if (!heap[child].precedes(last)) break;
    heap[hole] = heap[child];
    hole = child;
  }
  heap[hole] = last;
  return least;
}
