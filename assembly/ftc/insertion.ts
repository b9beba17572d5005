// Chains each merge tree's nodes into arcs. For a contour tree the other side's nodes are inserted with them, so that
// both trees have the same nodes.
import { firstSide, JOIN, lastSide, NONE, reduced } from '../job';
import { free } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { GRAIN, none } from '../runtime/vector';
import { mergeTreeOf } from './merge-tree';
import { collectNodes, graphVertexOf, nodeAt, nodeCount } from './nodes';
import { keepOnlyParents, layOut, Paths } from './paths';
import { heightOf, order, rank } from './ranks';

let joinPaths = none<Paths>();
let splitPaths = none<Paths>();
let side = JOIN;

export function mergePathsOf(which: i32): Paths {
  return which == JOIN ? joinPaths : splitPaths;
}

function placeNodes(from: i32, to: i32): void {
  const pathOf = mergePathsOf(side).pathOf;
  const owner = mergeTreeOf(side).owner;
  for (let node = from; node < to; node++) pathOf[node] = owner[graphVertexOf(node)] - 1;
}

function aimPaths(from: i32, to: i32): void {
  const paths = mergePathsOf(side);
  for (let path = from; path < to; path++) {
    const until = mergeTreeOf(side).sets.at(path).until;
    paths.target[path] = until == i32.MAX_VALUE ? NONE : nodeAt[order[heightOf(side, until)]];
    paths.falling[path] = u8(side);
  }
}

export function insertNodes(): void {
  collectNodes();
  for (side = firstSide; side <= lastSide; side++) {
    const paths = Paths.create(mergeTreeOf(side).leaves.length);
    if (side == JOIN) joinPaths = paths;
    else splitPaths = paths;
    parallel(nodeCount, GRAIN, placeNodes);
    parallel(paths.count, GRAIN, aimPaths);
    free(mergeTreeOf(side).leaves);
    free(mergeTreeOf(side).sets);
    // The direct method labels the vertices by their owners.
    if (reduced) free(mergeTreeOf(side).owner);
  }
  free(order);
  if (reduced) free(rank);
  // The combination asks only for parents. It is the direct method's labels that go back to the merge trees.
  if (reduced && firstSide != lastSide) keepOnlyParents(joinPaths, splitPaths);
  else for (side = firstSide; side <= lastSide; side++) layOut(mergePathsOf(side));
}
