// Finds the arcs of vertices whose paths are known, a batch at a time.
//
// Each step is taken for the whole batch, and without branches. The processor then has many loads in flight at once,
// where one vertex at a time would wait for each load and guess wrongly at each turn.
import { FETCHED_BYTES } from '../field/order';
import { scratch } from '../runtime/arena';
import { none, Vector } from '../runtime/vector';
import { arcOfSlot, search } from './assembly';
import { Guide, prepareGuides } from './guide';
import { forgetArcs, knownArcAt } from './known-arcs';

/** One vertex's search. They lie in scratch, followed by a list of those that are still being worked on. */
@unmanaged
class Query {
  place: i64 = 0;
  vertex: i32 = 0;
  path: i32 = 0;
  /** The address that its arc is written to. */
  answer: usize = 0;
  /** The part of the path that is left to search: the addresses of its first and last place. */
  start: usize = 0;
  last: usize = 0;
  /** In bytes, the next halving's step. */
  stride: usize = 0;
}

const QUERY_BYTES: usize = 32;
const BATCH: usize = 256;

let guides = none<Vector<v128>>();
let queries: usize = 0;
let queriesEnd: usize = 0;

/** Call once the tree is assembled. */
export function prepareLocating(): void {
  guides = prepareGuides(search, search.firstSlot.length - 1);
  queries = queriesEnd = scratch + FETCHED_BYTES;
  forgetArcs(false);
}

/** The arc is at the address `answer` by the next call to {@link finishLocating}. */
export function locate(path: i32, place: i64, v: i32, answer: usize): void {
  const query = changetype<Query>(queriesEnd);
  query.place = place;
  query.vertex = v;
  query.path = path;
  query.answer = answer;
  queriesEnd += QUERY_BYTES;
  if (queriesEnd == queries + BATCH * QUERY_BYTES) finishLocating();
}

function advance(start: usize, stride: usize, last: usize, place: i64): usize {
  const probe = min(start + stride, last);
  return select<usize>(probe, start, load<i64>(probe) < place);
}

/** Narrows each query to its bucket, lists those that have several slots left, and returns the list's end. */
function guess(end: usize): usize {
  const table = guides;
  let listEnd = end;
  for (let at = queries; at < end; at += QUERY_BYTES) {
    const query = changetype<Query>(at);
    const bucket = changetype<Guide>(table.address(query.path)).bucketOf(query.place);
    const start = load<usize>(bucket);
    const last = load<usize>(bucket, 4);
    query.start = start;
    query.last = last;
    query.stride = usize(1) << (31 - clz((last - start) | 32));
    store<Query>(listEnd, query);
    listEnd += usize(start != last) << 2;
  }
  return listEnd;
}

/** The same search as PathSearch.slotBelow, three halvings at a time. */
function bisect(list: usize, listEnd: usize): void {
  while (listEnd > list) {
    let kept = list;
    for (let entry = list; entry < listEnd; entry += 4) {
      const query = load<Query>(entry);
      const last = query.last;
      const place = query.place;
      const stride = query.stride;
      const start = advance(query.start, stride, last, place);
      query.start = advance(advance(start, stride >> 1, last, place), stride >> 2, last, place);
      query.stride = max(stride >> 3, 32);
      store<Query>(kept, query);
      kept += usize(stride > 32) << 2;
    }
    listEnd = kept;
  }
}

export function finishLocating(): void {
  const end = queriesEnd;
  bisect(end, guess(end));
  const places = search.places;
  const arcs = arcOfSlot;
  for (let at = queries; at < end; at += QUERY_BYTES) {
    const query = changetype<Query>(at);
    let slot = i32((query.start - places.address(0)) >> 3);
    if (places[slot + 1] == query.place) slot = search.amongTies(query.path, slot, query.place, query.vertex);
    const known = knownArcAt(query.path, i32(query.place >> 32));
    known.set(query.path, arcs[slot], places[slot], places[slot + 1], query.vertex);
    store<i32>(query.answer, arcs[slot]);
  }
  queriesEnd = queries;
}
