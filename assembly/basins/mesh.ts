// A mesh's steps and crossings, from its lists of neighbours.
import { unlabelMissing } from '../field/keys';
import { FETCHED, keys, loadKeys, sortLoaded } from '../field/order';
import { fetchSamples } from '../field/runs';
import { edgesOf, listNeighbours, neighbours } from '../ftc/graph';
import { JOIN, Kind, kind, vertexCount } from '../job';
import { keepClaims, scratch } from '../runtime/arena';
import { chunksOf, grainOf, parallel } from '../runtime/team';
import { GRAIN, Ints, none } from '../runtime/vector';
import { MISSING, newCatchment, steps } from './catchments';
import { addCrossing, commitCrossings, expectCrossings } from './crossings';

let sorted = none<Ints>();
/** Each vertex's rank, greater for higher, and -1 if it is missing. */
let heights = none<Ints>();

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

export function climbMesh(): void {
  parallel(vertexCount, FETCHED, markMissing);
  loadKeys(none<Ints>());
  sorted = sortLoaded();
  heights = keys;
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
