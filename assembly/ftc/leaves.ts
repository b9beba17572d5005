// Step 2: one pass finds the minima and the maxima.
import { isIsolated, pieceCount } from '../field/mesh';
import { firstSide, JOIN, lastSide, SPLIT } from '../job';
import { free } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { Bytes, exists, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { edgesOf, fieldVertexOf, graphSize, listNeighbours, neighbours, pieceOf } from './graph';
import { isNode, mergeTreeOf, openMergeTrees } from './merge-tree';
import { deepestVertex, listByRank, rank } from './ranks';
import { UnionFind } from './union-find';

/** A bit for each side of which the vertex is a leaf. */
let leafOf = none<Bytes>();
let side = JOIN;
let found = none<Ints>();

function sidesWithLeafAt(g: i32): i32 {
  if (exists(edgesOf(firstSide).extremum)) {
    let sides = 0;
    for (let s = firstSide; s <= lastSide; s++) sides |= i32(edgesOf(s).extremum[g] == g) << s;
    return sides;
  }
  const count = listNeighbours(edgesOf(firstSide), g);
  const list = neighbours;
  const own = rank[g];
  let lower = 0;
  for (let i = 0; i < count; i++) lower += i32(rank[list[i]] < own);
  return (i32(lower == 0) << JOIN) | (i32(lower == count) << SPLIT);
}

function searchChunk(from: i32, to: i32): void {
  for (let g = from; g < to; g++) leafOf[g] = u8(isIsolated(fieldVertexOf(g)) ? 0 : sidesWithLeafAt(g));
}

function isLeaf(g: i32): bool {
  return bool((leafOf[g] >> u8(side)) & 1);
}

function prepareLeaves(from: i32, to: i32): void {
  const tree = mergeTreeOf(side);
  for (let leaf = from; leaf < to; leaf++) {
    const g = found[side == JOIN ? leaf : found.length - 1 - leaf];
    const piece = pieceOf(g);
    tree.leaves[leaf] = g;
    tree.sets.reset(leaf);
    isNode[g] = 1;
    if (pieceCount > 1) tree.active.add(piece, 1);
    else if (leaf == 0) tree.active[0] = found.length;
    if (g != deepestVertex(side, piece)) continue;
    tree.trunk[piece] = leaf;
    isNode[deepestVertex(1 - side, piece)] = 1;
  }
}

export function searchLeaves(): void {
  openMergeTrees();
  leafOf = vector<u8>(graphSize);
  parallel(graphSize, GRAIN, searchChunk);
  for (side = firstSide; side <= lastSide; side++) {
    const tree = mergeTreeOf(side);
    found = listByRank(isLeaf);
    tree.leaves = vector<i32>(found.length);
    tree.sets = UnionFind.create(found.length);
    tree.active = filled<i32>(pieceCount, 0);
    tree.trunk = filled<i32>(pieceCount, 0xff);
    parallel(found.length, GRAIN, prepareLeaves);
    free(found);
  }
  free(leafOf);
}
