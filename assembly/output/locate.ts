// Finds the arcs of a batch of vertices. A vertex lies on the tree's monotone way from its minimum to its maximum, or
// in a merge tree from its extremum to the root. Hop along that way to the path that spans its value, and search it.
//
// Each step is taken for the whole batch, and without branches. The processor then has many loads in flight at once,
// where one vertex at a time would wait for each load and guess wrongly at each turn.
import { keys, placeOf } from '../field/keys';
import { isIsolated } from '../field/mesh';
import { isNode } from '../ftc/merge-tree';
import { nodeAt } from '../ftc/nodes';
import { Paths } from '../ftc/paths';
import { firstSide, lastSide, NONE } from '../job';
import { basinsOf, extremumOf } from '../reduce/extrema';
import { extremumVertex } from '../reduce/small-graph';
import { scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { GRAIN, Ints, none, Vector, vector } from '../runtime/vector';
import { Guide, prepareGuides } from './guide';
import { arcAbove } from './numbering';
import { PathSearch } from './path-search';

export const BATCH = 128;

/** Where a path ends: its target's place, and the path that the target is on. */
@unmanaged
class Exit {
  place: i64 = 0;
  next: i32 = 0;
  falling: i32 = 0;
}

/** One vertex's search. They lie in scratch, followed by a list of those that are still being worked on. */
@unmanaged
class Query {
  place: i64 = 0;
  vertex: i32 = 0;
  /** The paths at the two ends of what is left of the way. `path` was peeled first, so it is the one to leave. */
  path: i32 = 0;
  other: i32 = 0;
  /** The part of the path that is left to search: the addresses of its first and last place. */
  start: usize = 0;
  last: usize = 0;
  /** In bytes, the next halving's step. */
  stride: usize = 0;
}

const QUERY_BYTES: usize = 32;

let tree = none<Paths>();
let search = none<PathSearch>();
let exits = none<Vector<v128>>();
let guides = none<Vector<v128>>();
/** The path of each extremum number. */
let extremumPath = none<Ints>();

function exitSlot(path: i32): i32 {
  return tree.falling[path] ? tree.firstSlot[path] : tree.firstSlot[path + 1] - 1;
}

function describeExits(from: i32, to: i32): void {
  for (let path = from; path < to; path++) {
    const exit = changetype<Exit>(exits.address(path));
    exit.place = search.places[exitSlot(path)];
    exit.next = tree.pathOf[tree.nodeIn[exitSlot(path)]];
    exit.falling = tree.falling[path];
  }
}

function findExtremumPaths(from: i32, to: i32): void {
  for (let number = from; number < to; number++) {
    const g = extremumVertex[number];
    if (g != NONE && isNode[g]) extremumPath[number] = tree.pathOf[nodeAt[g]];
  }
}

export function prepareLocating(paths: Paths, pathSearch: PathSearch): void {
  tree = paths;
  search = pathSearch;
  exits = vector<v128>(paths.count);
  guides = prepareGuides(search, paths.count);
  extremumPath = extremumVertex;
  parallel(paths.count, GRAIN, describeExits);
  parallel(extremumVertex.length, GRAIN, findExtremumPaths);
}

/** Returns the address after the last query. */
function openQueries(from: i32, to: i32): usize {
  const paths = extremumPath;
  const first = basinsOf(firstSide);
  const last = basinsOf(lastSide);
  const contour = firstSide != lastSide;
  let at = scratch;
  for (let v = from; v < to; v++) {
    if (isIsolated(v)) {
      keys[v] = NONE;
      continue;
    }
    const query = changetype<Query>(at);
    const a = paths[extremumOf(first, v)];
    const b = contour ? paths[extremumOf(last, v)] : i32.MAX_VALUE;
    query.place = placeOf(v);
    query.vertex = v;
    query.path = min(a, b);
    query.other = max(a, b);
    at += QUERY_BYTES;
  }
  return at;
}

/** Whether a vertex with the same place as its path's target lies beyond it. */
function passesOnTie(query: Query): i32 {
  const target = search.vertices[exitSlot(query.path)];
  return i32(tree.falling[query.path] ? query.vertex < target : query.vertex > target);
}

function hop(end: usize): void {
  const table = exits;
  let listEnd = end;
  for (let at = scratch; at < end; at += QUERY_BYTES, listEnd += 4) store<usize>(listEnd, at);
  while (listEnd > end) {
    let kept = end;
    for (let entry = end; entry < listEnd; entry += 4) {
      const query = load<Query>(entry);
      const path = query.path;
      const other = query.other;
      const exit = changetype<Exit>(table.address(path));
      let passes = i32(exit.place < query.place) ^ exit.falling;
      if (exit.place == query.place) passes = passesOnTie(query);
      passes &= i32(path != other);
      const next = path ^ ((path ^ exit.next) & -passes);
      query.path = min(next, other);
      query.other = max(next, other);
      store<Query>(kept, query);
      kept += (passes & i32(next != other)) << 2;
    }
    listEnd = kept;
  }
}

function advance(start: usize, stride: usize, last: usize, place: i64): usize {
  const probe = min(start + stride, last);
  return select<usize>(probe, start, load<i64>(probe) < place);
}

/** Narrows each query to its bucket, lists those that have several slots left, and returns the list's end. */
function guess(end: usize): usize {
  const table = guides;
  let listEnd = end;
  for (let at = scratch; at < end; at += QUERY_BYTES) {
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

/** Labels the vertices from `from` up to `to`, and returns the slot below the last one. */
export function locate(from: i32, to: i32): i32 {
  const end = openQueries(from, to);
  hop(end);
  bisect(end, guess(end));
  const places = search.places;
  let slot = 0;
  for (let at = scratch; at < end; at += QUERY_BYTES) {
    const query = changetype<Query>(at);
    slot = i32((query.start - places.address(0)) >> 3);
    if (places[slot + 1] == query.place) slot = search.amongTies(query.path, slot, query.place, query.vertex);
    keys[query.vertex] = arcAbove[slot];
  }
  return slot;
}
