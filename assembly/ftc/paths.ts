// A tree cut into monotone paths. Merge trees and the contour tree all end up in this form.
import { NONE } from '../job';
import { createPrivate, free, mark, release } from '../runtime/arena';
import { sortBy } from '../runtime/sort';
import { inTurn, parallel } from '../runtime/team';
import { Bytes, GRAIN, Ints, none, vector } from '../runtime/vector';
import { nodeCount } from './nodes';

/**
 * Each node is a member of one path. A path runs from its leaf end to a target, which is a member of another path.
 * Its members and its target fill consecutive slots, lowest first, and each two neighbouring slots are an arc:
 *
 *   rising    member member member target
 *   falling   target member member member
 *
 * The root's path has no target and repeats its last member instead, which makes no arc.
 */
@unmanaged
export class Paths {
  // Filled in by whoever cuts the tree.
  pathOf: Ints = none<Ints>();
  target: Ints = none<Ints>();
  falling: Bytes = none<Bytes>();
  count: i32 = 0;
  // Filled in by `layOut`.
  firstSlot: Ints = none<Ints>();
  nodeIn: Ints = none<Ints>();
  /** Each node's neighbour toward the root, or NONE. */
  parent: Ints = none<Ints>();
  /** For each node, the lower slot of the arc to its parent. Only a tree without twigs needs it once the routes are open. */
  slotOf: Ints = none<Ints>();

  static create(capacity: i32): Paths {
    const paths = createPrivate<Paths>();
    paths.count = capacity;
    paths.pathOf = vector<i32>(nodeCount);
    paths.target = vector<i32>(capacity);
    paths.falling = vector<u8>(capacity);
    return paths;
  }
}

let current = none<Paths>();
let byPath = none<Ints>();

function fillSlots(from: i32, to: i32): void {
  const paths = current;
  for (let i = from; i < to; i++) {
    const node = byPath[i];
    const path = paths.pathOf[node];
    const falling = i32(paths.falling[path]);
    const opens = i == 0 || paths.pathOf[byPath[i - 1]] != path;
    const closes = i == nodeCount - 1 || paths.pathOf[byPath[i + 1]] != path;
    const slot = i + path;
    const last = falling ? opens : closes;
    const parent = last ? paths.target[path] : byPath[falling ? i - 1 : i + 1];
    if (opens) paths.firstSlot[path] = slot;
    paths.nodeIn[slot + falling] = node;
    if (last) paths.nodeIn[slot + 1 - falling] = parent == NONE ? node : parent;
    paths.parent[node] = parent;
    paths.slotOf[node] = slot;
  }
}

/** Sorts the members of each path, which chains them into arcs. */
export function layOut(paths: Paths): void {
  current = paths;
  paths.firstSlot = vector<i32>(paths.count + 1);
  paths.nodeIn = vector<i32>(nodeCount + paths.count);
  paths.parent = vector<i32>(nodeCount);
  paths.slotOf = vector<i32>(nodeCount);
  paths.firstSlot[paths.count] = nodeCount + paths.count;
  const position = mark();
  byPath = sortBy(paths.pathOf);
  parallel(nodeCount, GRAIN, fillSlots);
  release(position);
  free(paths.target);
}

/** The merge tree beside `current`, and the one of the two that this thread chains. */
let other = none<Paths>();
let chained = none<Paths>();

/** From the root outward, each node becomes its path's target, and so the parent of the next. */
function chainNodes(from: i32, to: i32): void {
  const pathOf = chained.pathOf;
  const target = chained.target;
  const parent = chained.parent;
  const last = chained.falling[0] ? 0 : nodeCount - 1;
  for (let turn = from; turn < to; turn++) {
    const node = abs(last - turn);
    parent[node] = target[pathOf[node]];
    target[pathOf[node]] = node;
  }
}

function findParents(index: i32, _end: i32): void {
  chained = index ? other : current;
  inTurn(nodeCount, GRAIN, chainNodes);
}

/** In place of {@link layOut}, for two merge trees, and with no sort. */
export function keepOnlyParents(first: Paths, second: Paths): void {
  current = first;
  other = second;
  first.parent = vector<i32>(nodeCount);
  second.parent = vector<i32>(nodeCount);
  parallel(2, 1, findParents);
  free(first.pathOf);
  free(first.target);
  free(second.pathOf);
  free(second.target);
}
