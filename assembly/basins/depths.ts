// A vertex's **depth** is its steps, over samples of its own value, to one that has a higher neighbour. Of two equal
// samples the shallower is the higher, so that basins meet in the middle of a plateau.
//
// Depths 0 and 1 take a look at the samples. The rest need none: two neighbours that both have no higher one are equal.
import { isMesh } from '../field/mesh';
import { allDirections, blocked, isPeriodic, nx, ny, nz, offsets } from '../field/stencil';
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

/** A range that holds the vertices that this thread has given a depth in its current chunk. */
let lowest = 0;
let highest = 0;

function spreadFrom(v: i32): void {
  for (let i = 0, count = listNeighbours(edgesOf(JOIN), v); i < count; i++) {
    const u = neighbours[i];
    if (depths[u] != OPEN) continue;
    depths[u] = front + 1;
    lowest = min(lowest, u);
    highest = max(highest, u);
  }
}

function spreadOneByOne(from: i32, to: i32): void {
  for (let v = from; v < to; v += 16) {
    for (let left = withDepth(front, v, to); left; left &= left - 1) spreadFrom(v + ctz(left));
  }
}

/** From sixteen vertices at a time, all of which have their neighbours in these directions. */
function spreadInRow(from: i32, to: i32, around: i32): void {
  const all = depths;
  const steps = offsets;
  const next: u8 = front + 1;
  const sought = i8x16.splat(front);
  const open = i8x16.splat(OPEN);
  let any = 0;
  for (let v = from; v < to; v += 16) {
    let sources = i8x16.bitmask(i8x16.eq(v128.load(all.address(v)), sought));
    if (!sources) continue;
    sources &= (1 << min(to - v, 16)) - 1;
    for (let left = around; left; left &= left - 1) {
      const targets = all.from(v + steps[ctz(left)]);
      let reached = sources & i8x16.bitmask(i8x16.eq(v128.load(targets.address(0)), open));
      for (any |= reached; reached; reached &= reached - 1) targets[ctz(reached)] = next;
    }
  }
  if (!any) return;
  lowest = min(lowest, from + steps[ctz(around)]);
  highest = max(highest, to - 1 + steps[31 - clz(around)]);
}

function spreadInGrid(from: i32, to: i32): void {
  for (let row = from / nx; row * nx < to; row++) {
    const start = max(row * nx, from);
    const end = min(row * nx + nx, to);
    const outY = blocked(1, row % ny, ny);
    const outZ = blocked(2, row / ny, nz);
    if (end - start < 3 || (outY && isPeriodic(1)) || (outZ && isPeriodic(2))) spreadOneByOne(start, end);
    else {
      if (depths[start] == front) spreadFrom(start);
      spreadInRow(start + 1, end - 1, allDirections & ~(outY | outZ));
      if (depths[end - 1] == front) spreadFrom(end - 1);
    }
  }
}

/** Threads race, but to write the same. */
function spreadChunk(from: i32, to: i32): void {
  const grain = grainOf(CHUNK);
  if (lastGiven[from / grain] < front) return;
  lowest = i32.MAX_VALUE;
  highest = -1;
  if (isMesh) spreadOneByOne(from, to);
  else spreadInGrid(from, to);
  if (highest < 0) return;
  isReached[front + 1] = 1;
  for (let chunk = lowest / grain; chunk <= highest / grain; chunk++) lastGiven[chunk] = front + 1;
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
