// Step 1: sort the graph's vertices. From here on FTC compares ranks only.

import { pieceCount } from '../field/mesh';
import { keys, loadKeys, lowKeys, sortLoaded } from '../field/order';
import { JOIN } from '../job';
import { free } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none } from '../runtime/vector';
import { fieldVertices, graphSize, pieceOf } from './graph';

/** The vertex at each rank, and the rank of each vertex. */
export let order = none<Ints>();
export let rank = none<Ints>();

/** For each piece and side, the least height of any vertex. */
let deepest = none<Ints>();

/**
 * A side sweeps by rising height: the rank for the join tree and its complement for the split tree. So one piece of
 * code serves both, and this function is its own inverse.
 */
export function heightOf(side: i32, vertexRank: i32): i32 {
  return vertexRank ^ -side;
}

/** The vertex at which a side's sweep of a piece begins. The other side's ends there. */
export function deepestVertex(side: i32, piece: i32): i32 {
  if (pieceCount == 1) return order[side == JOIN ? 0 : graphSize - 1];
  return order[heightOf(side, deepest[2 * piece + side])];
}

function invert(from: i32, to: i32): void {
  for (let r = from; r < to; r++) rank[order[r]] = r;
}

function findDeepest(from: i32, to: i32): void {
  for (let g = from; g < to; g++) {
    deepest.lower(2 * pieceOf(g), rank[g]);
    deepest.lower(2 * pieceOf(g) + 1, ~rank[g]);
  }
}

export function rankVertices(): void {
  loadKeys(fieldVertices);
  order = sortLoaded();
  // Once every vertex has a rank, the keys are no longer needed.
  rank = keys;
  free(lowKeys);
  parallel(graphSize, GRAIN, invert);
  if (pieceCount == 1) return;
  deepest = filled<i32>(2 * pieceCount, 0x7f);
  parallel(graphSize, GRAIN, findDeepest);
}

let isWanted: (g: i32) => bool = (_g: i32): bool => false;
let found = none<Ints>();

function isWantedAt(vertexRank: i32): bool {
  return isWanted(order[vertexRank]);
}

function findAtRanks(from: i32, to: i32): void {
  for (let i = from; i < to; i++) found[i] = order[found[i]];
}

/** The graph's vertices that pass a test, by rising rank. Many of a small graph's do, and few of a whole field's. */
export function listByRank(test: (g: i32) => bool): Ints {
  if (!exists(fieldVertices)) return sortBy(rank, filter(graphSize, test));
  isWanted = test;
  found = filter(graphSize, isWantedAt);
  parallel(found.length, GRAIN, findAtRanks);
  return found;
}
