// Step 5: once a piece has one growth left, the saddles still waiting all lie on one monotone path to the root, and so
// does every vertex not yet visited. No heap is needed: they join that path, and their heights say where.
import { firstSide, JOIN, lastSide, NONE } from '../job';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none } from '../runtime/vector';
import { edgesOf, freeSmallGraph, graphSize, pieceOf } from './graph';
import { mergeTreeOf } from './merge-tree';
import { heightOf, rank } from './ranks';

/** For each side, how many vertices its trunks took. */
export let trunkSizes = none<Ints>();

let side = JOIN;

function attachWaiting(from: i32, to: i32): void {
  const tree = mergeTreeOf(side);
  for (let leaf = from; leaf < to; leaf++) {
    const set = tree.sets.at(leaf);
    if (set.parent == leaf) set.parent = tree.trunk[pieceOf(tree.leaves[leaf])];
  }
}

function assignUnvisited(from: i32, to: i32): void {
  const tree = mergeTreeOf(side);
  const owner = tree.owner;
  const extremum = edgesOf(side).extremum;
  let taken = 0;
  for (let g = from; g < to; g++) {
    if (owner[g] > 0) continue;
    const trunk = tree.trunk[pieceOf(g)];
    // In the small graph a vertex may have no edge on this side. It lies above the extremum that it reaches.
    const start = exists(extremum) ? owner[extremum[g]] - 1 : NONE;
    const path = start >= 0 ? tree.sets.pathAt(start, heightOf(side, rank[g])) : trunk;
    owner[g] = path + 1;
    taken += i32(path == trunk);
  }
  trunkSizes.add(side, taken);
}

export function growTrunks(): void {
  trunkSizes = filled<i32>(2, 0);
  for (side = firstSide; side <= lastSide; side++) {
    parallel(mergeTreeOf(side).leaves.length, GRAIN, attachWaiting);
    parallel(graphSize, GRAIN, assignUnvisited);
  }
  freeSmallGraph();
}
