// A vertex's **depth** is its steps, over samples of its own value, to one that has a higher neighbour. Of two equal
// samples the shallower is the higher, so that basins meet in the middle of a plateau.
//
// Depths 0 and 1 take a look at the samples. The rest need none: two neighbours that both have no higher one are equal.
import { copyIn, copyOut, Source } from '../host';
import { Kind, kind, vertexCount } from '../job';
import { parallel } from '../runtime/team';
import { Bytes, none, vector } from '../runtime/vector';

/** As DEEPEST in src/engine/transforms.ts. */
export const DEEPEST: u8 = 16;
/** Stands for the depth of a vertex with an equal neighbour and no higher one, until that is known. */
export const OPEN: u8 = 17;
export const CHUNK = 1 << 15;

export let depths = none<Bytes>();

/** Uninitialised. Loads of sixteen may start at any vertex, or just after the last. */
export function openDepths(): void {
  depths = vector<u8>(vertexCount + 17);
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

function giveChunk(from: i32, to: i32): void {
  copyOut(from, to, depths.address(from));
}

export function giveDepths(): void {
  parallel(vertexCount, CHUNK, giveChunk);
}
