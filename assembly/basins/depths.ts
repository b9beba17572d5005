// A vertex's **depth** is its steps, over samples of its own value, to one that has a higher neighbour. Of two equal
// samples the shallower is the higher, so that basins meet in the middle of a plateau.
//
// Depths 0 and 1 take a look at the samples. The rest need none: two neighbours that both have no higher one are equal.
import { edgesOf, listNeighbours, neighbours } from '../ftc/graph';
import { copyIn, copyOut, Source } from '../host';
import { JOIN, Kind, kind, vertexCount } from '../job';
import { chunksOf, grainOf, parallel } from '../runtime/team';
import { Bytes, filled, Ints, none, vector } from '../runtime/vector';

/** As DEEPEST in src/engine/transforms.ts. */
export const DEEPEST: u8 = 16;
/** Stands for the depth of a vertex with an equal neighbour and no higher one, until that is known. */
export const OPEN: u8 = 17;
const CHUNK = 1 << 15;

export let depths = none<Bytes>();

/** The depth that is being spread from. */
let front: u8 = 0;
/** For each depth, whether any vertex has it. */
let isReached = none<Ints>();
/** For each chunk, the last depth that was given in it. */
let lastGiven = none<Bytes>();

/** Uninitialised. Loads of sixteen may start at any vertex. */
export function openDepths(): void {
  depths = vector<u8>(vertexCount + 16);
}

function copyChunk(from: i32, to: i32): void {
  copyIn(Source.Depths, from, to, depths.address(from));
}

export function loadDepths(): void {
  openDepths();
  parallel(vertexCount, CHUNK, copyChunk);
}

/** A key to sort by, for the way in which samples and ids rise. */
export function risingDepth(v: i32): i32 {
  return kind == Kind.Join ? depths[v] : DEEPEST - depths[v];
}

/** A bit for each of the sixteen vertices from `v` on that has this depth and lies before `end`. */
export function withDepth(depth: u8, v: i32, end: i32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(depths.address(v)), i8x16.splat(depth))) & ((1 << min(end - v, 16)) - 1);
}

/** Threads race, but to write the same. */
function spreadChunk(from: i32, to: i32): void {
  const grain = grainOf(CHUNK);
  if (lastGiven[from / grain] < front) return;
  const all = depths;
  const edges = edgesOf(JOIN);
  const next: u8 = front + 1;
  let lowest = i32.MAX_VALUE;
  let highest = -1;
  for (let v = from; v < to; v += 16) {
    for (let left = withDepth(front, v, to); left; left &= left - 1) {
      for (let i = 0, count = listNeighbours(edges, v + ctz(left)); i < count; i++) {
        const u = neighbours[i];
        if (all[u] != OPEN) continue;
        all[u] = next;
        lowest = min(lowest, u);
        highest = max(highest, u);
      }
    }
  }
  if (highest < 0) return;
  isReached[next] = 1;
  for (let chunk = lowest / grain; chunk <= highest / grain; chunk++) lastGiven[chunk] = next;
}

function closeChunk(from: i32, to: i32): void {
  const all = depths;
  let v = from;
  for (; v + 16 <= to; v += 16)
    v128.store(all.address(v), i8x16.min_u(v128.load(all.address(v)), i8x16.splat(DEEPEST)));
  for (; v < to; v++) all[v] = min<u8>(all[v], DEEPEST);
}

/** Call once the depths 0 and 1 are there. */
export function spreadDepths(): void {
  isReached = filled<i32>(DEEPEST, 0);
  lastGiven = filled<u8>(chunksOf(vertexCount, CHUNK), 1);
  for (front = 1; front + 1 < DEEPEST && (front == 1 || isReached[front]); front++) {
    parallel(vertexCount, CHUNK, spreadChunk);
  }
  parallel(vertexCount, CHUNK, closeChunk);
}

function giveChunk(from: i32, to: i32): void {
  copyOut(from, to, depths.address(from));
}

export function giveDepths(): void {
  parallel(vertexCount, CHUNK, giveChunk);
}
