// Finds the path of FTC's tree that a vertex lies on, given a leaf of each side that it is connected to at its own
// height. Paths are numbered as they were peeled, so of the two ends of the way, the lower number is the one to leave.
// A lone merge tree has only one end, and the way runs to the root.
//
// A merge tree's paths nest log n deep at most, but a zigzag's form a chain. So the paths that were peeled late have
// leaps, and a route takes log n of those. One end may leap past where the two meet: the other then stops there.

import { Twig, twigs, Way, ways } from '../blocks/summary';
import { FETCHED, fetchedPlace, fetchListed, precedes } from '../field/order';
import { fieldVertexOf, fieldVertices } from '../ftc/graph';
import { forgetNodes, graphVertexOf, nodeAt, nodeCount } from '../ftc/nodes';
import { Paths } from '../ftc/paths';
import { firstSide, JOIN, lastSide, NONE, reduced, SPLIT } from '../job';
import { allocate, createPrivate, free } from '../runtime/arena';
import { alone, inChunks, parallel } from '../runtime/team';
import { GRAIN, Ints, none, Vector, vector } from '../runtime/vector';

/** Where a path ends: its target, and the path that the target is on. The root's path has no `next`. */
@unmanaged
export class Exit {
  place: i64 = 0;
  vertex: i32 = 0;
  next: i32 = 0;
}

/** A shortcut over so many exits, whose places lie from `lowest` to `highest`. */
@unmanaged
class Leap {
  lowest: i64 = 0;
  highest: i64 = 0;
  target: i32 = 0;
  length: i32 = 0;
}

/** Stands for the end of a way on the side that the tree does not have. */
const NO_END = i32.MAX_VALUE;

/** FTC's tree, and the field vertex of each of its nodes. */
export let tree = none<Paths>();
export let treeVertices = none<Ints>();
/** Any place strictly between these two takes the same route as the last call to {@link route}. */
export let routeLow: i64 = 0;
export let routeHigh: i64 = 0;

let exits = none<Vector<v128>>();
/** The paths from this one on have leaps. */
let firstLate = 0;
let leaps: usize = 0;

/** How far one end of a way came with this thread's last long leap. The next vertex is likely to go as far. */
@unmanaged
class Trail {
  /** The exit that a place must lie beyond. */
  bound: i64 = 0;
  start: i32 = 0;
  end: i32 = 0;

  @inline
  set(start: i32, end: i32, bound: i64): void {
    this.start = start;
    this.end = end;
    this.bound = bound;
  }
}

const LONG_LEAP = 31;
let joinTrail = none<Trail>();
let splitTrail = none<Trail>();

function leapOf(path: i32): Leap {
  return changetype<Leap>(leaps + usize(path - firstLate) * offsetof<Leap>());
}

export function exitOf(path: i32): Exit {
  return changetype<Exit>(exits.address(path));
}

/** The vertex at the path's other end. */
export function startOf(path: i32): i32 {
  return treeVertices[tree.nodeIn[tree.falling[path] ? tree.firstSlot[path + 1] - 1 : tree.firstSlot[path]]];
}

/** The path of the leaf at a graph vertex. */
function pathOfLeaf(g: i32): i32 {
  return tree.pathOf[nodeAt[g]];
}

export function route(join: i32, split: i32, place: i64, v: i32): i32 {
  let low = i64.MIN_VALUE;
  let high = i64.MAX_VALUE;
  const firstJoin = join;
  const firstSplit = split;
  if (join == joinTrail.start && joinTrail.bound < place) {
    join = joinTrail.end;
    low = joinTrail.bound;
  }
  if (split == splitTrail.start && place < splitTrail.bound) {
    split = splitTrail.end;
    high = splitTrail.bound;
  }
  while (join != split) {
    const fromBelow = join < split;
    const path = min(join, split);
    const exit = exitOf(path);
    const below = precedes(place, v, exit.place, exit.vertex);
    let next = exit.next;
    if (next == NONE) break;
    if (below) high = min(high, exit.place);
    else low = max(low, exit.place);
    if (below == fromBelow) break;
    if (path >= firstLate) {
      const leap = leapOf(path);
      if (fromBelow ? leap.highest < place : place < leap.lowest) {
        next = leap.target;
        if (fromBelow) low = max(low, leap.highest);
        else high = min(high, leap.lowest);
        if (leap.length >= LONG_LEAP && fromBelow) joinTrail.set(firstJoin, next, low);
        else if (leap.length >= LONG_LEAP) splitTrail.set(firstSplit, next, high);
      }
    }
    if (fromBelow) join = next;
    else split = next;
  }
  routeLow = low;
  routeHigh = high;
  return min(join, split);
}

/** Two leaps of equal length and the step before them make the next longer one. Later paths come first. */
function planLeaps(from: i32, to: i32): void {
  for (let path = tree.count - 1 - from; path > tree.count - 1 - to; path--) {
    const exit = exitOf(path);
    const leap = leapOf(path);
    leap.lowest = leap.highest = exit.place;
    leap.target = exit.next == NONE ? path : exit.next;
    leap.length = i32(exit.next != NONE);
    if (exit.next == NONE) continue;
    const first = leapOf(exit.next);
    const second = leapOf(first.target);
    if (first.length == 0 || first.length != second.length) continue;
    leap.lowest = min(exit.place, min(first.lowest, second.lowest));
    leap.highest = max(exit.place, max(first.highest, second.highest));
    leap.target = second.target;
    leap.length = 2 * first.length + 1;
  }
}

function listVertices(from: i32, to: i32): void {
  for (let node = from; node < to; node++) treeVertices[node] = fieldVertexOf(graphVertexOf(node));
}

function describeExits(from: i32, to: i32): void {
  for (let path = from; path < to; path++) {
    const node = tree.nodeIn[tree.falling[path] ? tree.firstSlot[path] : tree.firstSlot[path + 1] - 1];
    exitOf(path).vertex = treeVertices[node];
    exitOf(path).next = tree.pathOf[node] == path ? NONE : tree.pathOf[node];
  }
  fetchListed(exits.address(from) + offsetof<Exit>('vertex'), 4, to - from);
  for (let path = from; path < to; path++) exitOf(path).place = fetchedPlace(path - from, exitOf(path).vertex);
}

function aimWays(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const way = ways.at<Way>(i);
    if (way.leaves[firstSide] == NONE) continue;
    way.join = firstSide == JOIN ? pathOfLeaf(way.join) : NO_END;
    way.split = lastSide == SPLIT ? pathOfLeaf(way.split) : NO_END;
  }
}

/** Turns the ways of at most FETCHED twigs into paths, and leaves their saddles fetched. */
export function routeTwigs(from: i32, to: i32): void {
  fetchListed(changetype<usize>(twigs.at<Twig>(from)), twigs.stride, to - from);
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    const way = ways.at<Way>(twig.way);
    twig.way = route(way.join, way.split, fetchedPlace(i - from, twig.saddle), twig.saddle);
  }
}

/** No chain of the first `early` paths is long, and the others are numbered toward the root. */
export function openRoutes(paths: Paths, early: i32): void {
  tree = paths;
  firstLate = early;
  joinTrail = createPrivate<Trail>();
  splitTrail = createPrivate<Trail>();
  joinTrail.start = splitTrail.start = NONE;
  leaps = allocate(u64(paths.count - early) * offsetof<Leap>());
  treeVertices = vector<i32>(nodeCount);
  exits = vector<v128>(paths.count);
  parallel(nodeCount, GRAIN, listVertices);
  parallel(paths.count, FETCHED, describeExits);
  alone((): void => inChunks(tree.count - firstLate, GRAIN, planLeaps));
  parallel(ways.count, GRAIN, aimWays);
  // Only the direct method's labels go back to the graph.
  if (!reduced) return;
  forgetNodes();
  free(fieldVertices);
  free(paths.parent);
  if (twigs.count > 0) free(paths.slotOf);
}
