// What the leaf search, the growths and the trunk build up for one side.
import { JOIN } from '../job';
import { createPrivate } from '../runtime/arena';
import { Bytes, filled, Ints, none } from '../runtime/vector';
import { graphSize } from './graph';
import { UnionFind } from './union-find';

@unmanaged
export class MergeTree {
  /** The leaves' vertices, deepest first. A leaf's index also names its set and its path. */
  leaves: Ints = none<Ints>();
  sets: UnionFind = none<UnionFind>();
  /** For each vertex: its path + 1 once visited, the negative of that while in a heap, otherwise 0. */
  owner: Ints = none<Ints>();
  /** For each saddle, how many of its lower neighbours belong to growths that have come to it. */
  arrived: Ints = none<Ints>();
  /** For each piece, the growths that have not ended, started or not. */
  active: Ints = none<Ints>();
  /** For each piece, its deepest leaf, and after the growths the path of its last one. */
  trunk: Ints = none<Ints>();
}

/** 1 for each vertex of the graph that is a node of either tree. */
export let isNode = none<Bytes>();

let joinTree = none<MergeTree>();
let splitTree = none<MergeTree>();

export function mergeTreeOf(side: i32): MergeTree {
  return side == JOIN ? joinTree : splitTree;
}

export function openMergeTrees(): void {
  joinTree = createPrivate<MergeTree>();
  splitTree = createPrivate<MergeTree>();
  isNode = filled<u8>(graphSize, 0);
}
