// A mesh's first depths, steps and crossings, from its lists of neighbours.
import { unlabelMissing, wide } from '../field/keys';
import { FETCHED, keys, lowKeys } from '../field/order';
import { fetchSamples } from '../field/runs';
import { edgesOf, listNeighbours, neighbours } from '../ftc/graph';
import { JOIN, Kind, kind, vertexCount } from '../job';
import { keepClaims, scratch } from '../runtime/arena';
import { sortBy } from '../runtime/sort';
import { chunksOf, grainOf, parallel } from '../runtime/team';
import { GRAIN, Ints, none, vector } from '../runtime/vector';
import { MISSING, newCatchment, steps } from './catchments';
import { addCrossing, commitCrossings, expectCrossings } from './crossings';
import { DEEPEST, depths, OPEN, risingDepth } from './depths';

let sorted = none<Ints>();
/** Each vertex's rank, greater for higher, and -1 if it is missing. */
let heights = none<Ints>();

function levelOf(v: i32): i64 {
  const level = (i64(keys[v]) << 32) + (wide ? i64(lowKeys[v]) - i32.MIN_VALUE : 0);
  return kind == Kind.Join ? ~level : level;
}

function markFirstDepths(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    const own = levelOf(v);
    let depth = DEEPEST;
    for (let i = 0, count = listNeighbours(edgesOf(JOIN), v); depth && i < count; i++) {
      const level = levelOf(neighbours[i]);
      if (level >= own) depth = level > own ? 0 : OPEN;
    }
    depths[v] = depth;
  }
}

function markSecondDepths(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    if (depths[v] != OPEN) continue;
    for (let i = 0, count = listNeighbours(edgesOf(JOIN), v); i < count; i++) {
      if (depths[neighbours[i]] == 0 && levelOf(neighbours[i]) == levelOf(v)) depths[v] = 1;
    }
  }
}

/** Call with all keys loaded. */
export function findMeshRims(): void {
  parallel(vertexCount, GRAIN, markFirstDepths);
  parallel(vertexCount, GRAIN, markSecondDepths);
}

function listDepths(from: i32, to: i32): void {
  for (let v = from; v < to; v++) heights[v] = risingDepth(v);
}

function markMissing(from: i32, to: i32): void {
  unlabelMissing(fetchSamples(scratch, from, to), to - from, steps.from(from));
}

function rankChunk(from: i32, to: i32): void {
  for (let rank = from; rank < to; rank++) {
    const v = sorted[rank];
    heights[v] = steps[v] == MISSING ? -1 : kind == Kind.Join ? vertexCount - 1 - rank : rank;
  }
}

function stepChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    if (steps[v] < 0) continue;
    let best = v;
    for (let i = 0, count = listNeighbours(edgesOf(JOIN), v); i < count; i++) {
      best = select<i32>(neighbours[i], best, heights[neighbours[i]] > heights[best]);
    }
    steps[v] = best == v ? newCatchment() : best;
  }
}

/** Call with all keys loaded. */
export function climbMesh(): void {
  parallel(vertexCount, FETCHED, markMissing);
  heights = vector<i32>(vertexCount);
  parallel(vertexCount, GRAIN, listDepths);
  sorted = sortBy(heights);
  sortBy(keys, wide ? sortBy(lowKeys, sorted) : sorted);
  parallel(vertexCount, GRAIN, rankChunk);
  parallel(vertexCount, GRAIN, stepChunk);
}

function crossChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    if (steps[v] == MISSING) continue;
    for (let i = 0, count = listNeighbours(edgesOf(JOIN), v); i < count; i++) {
      const u = neighbours[i];
      if (steps[u] != steps[v] && heights[u] > heights[v]) addCrossing((i64(heights[v]) << 32) | heights[u], v, u);
    }
  }
  commitCrossings(from / grainOf(GRAIN));
}

/** Call once every vertex knows its catchment. */
export function crossMesh(): void {
  expectCrossings(chunksOf(vertexCount, GRAIN));
  parallel(vertexCount, GRAIN, crossChunk);
  keepClaims();
}
