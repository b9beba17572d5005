// Finds a mesh's edges, each once, in one pass over its cells.
//
// The vertices have an order for this purpose, and an edge is filed under its later end. It is **filled** if it lies in
// a triangle with a still earlier vertex. A bucket is a cache line: 14 entries, and two links to further buckets, of
// which a hash of the earlier end chooses one. An entry is twice that end plus 2, and plus 1 if the edge is filled.
import { badCells, copyIn, Source } from '../host';
import { vertexCount } from '../job';
import { claim, free, keepClaims, reachClaims, scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none, Vector, vector } from '../runtime/vector';

const BUCKET_BYTES: usize = 64;
const ENTRIES = 14;
const CELLS_AT_ONCE = 1024;

let buckets = none<Vector<v128>>();
let overflow: usize = 0;
/** The vertices are in the order of (layer, id), or without layers in that of their ids. */
let layers = none<Ints>();
let source = Source.Lines;
let corners = 0;

/** A bit for each word of a bucket that equals `wanted` once `ignored` is set in it. */
function wordsEqual(bucket: usize, ignored: v128, wanted: v128): i32 {
  const first = i16x8.narrow_i32x4_s(
    i32x4.eq(v128.or(v128.load(bucket), ignored), wanted),
    i32x4.eq(v128.or(v128.load(bucket, 16), ignored), wanted),
  );
  const second = i16x8.narrow_i32x4_s(
    i32x4.eq(v128.or(v128.load(bucket, 32), ignored), wanted),
    i32x4.eq(v128.or(v128.load(bucket, 48), ignored), wanted),
  );
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, second)) & ((1 << ENTRIES) - 1);
}

function placesOf(bucket: usize, entry: i32): i32 {
  return wordsEqual(bucket, i32x4.splat(1), i32x4.splat(entry | 1));
}

/** Entries are taken in turn, so a place that was empty and is taken meanwhile is looked at again. */
function insert(bucket: usize, entry: i32): void {
  for (let turns = u32(entry >> 1) * 0x9e3779b1; ; ) {
    const empty = wordsEqual(bucket, i32x4.splat(0), i32x4.splat(0));
    const held = placesOf(bucket, entry);
    if (held) {
      if (entry & 1) store<i32>(bucket + 4 * ctz(held), entry);
      return;
    }
    if (empty) {
      if (atomic.cmpxchg<i32>(bucket + 4 * ctz(empty), 0, entry) == 0) return;
      continue;
    }
    const link = bucket + 4 * (ENTRIES + (turns >> 31));
    turns = rotl(turns, 1);
    if (atomic.load<usize>(link) == 0) {
      const fresh = claim(BUCKET_BYTES);
      memory.fill(fresh, 0, BUCKET_BYTES);
      atomic.cmpxchg<usize>(link, 0, fresh);
    }
    bucket = atomic.load<usize>(link);
    reachClaims();
  }
}

@unmanaged
class Filing {
  /** A cell may repeat a vertex. */
  @inline
  static file(all: usize, earliest: i32, earlier: i32, later: i32): void {
    const bucket = all + BUCKET_BYTES * later;
    const entry = 2 * earlier + 2 + i32(earlier != earliest);
    const held = placesOf(bucket, entry);
    if (!held) {
      if (earlier != later) insert(bucket, entry);
    } else if (entry & 1) store<i32>(bucket + 4 * ctz(held), entry);
  }
}

function positionOf(table: Ints, v: i32): i64 {
  return (exists(table) ? i64(table[v]) << 32 : 0) | i64(v);
}

function fileSome(from: i32, to: i32): void {
  const ids = changetype<Ints>(scratch);
  const size = corners;
  const table = layers;
  const all = buckets.address(0);
  copyIn(source, size * from, size * to, scratch);
  let most: u32 = 0;
  for (let i = 0; i < size * (to - from); i++) most = max(most, u32(ids[i]));
  if (most >= u32(vertexCount)) badCells();
  for (let at = 0; at < size * (to - from); at += size) {
    // A triangle or a line repeats its last vertex. The network sorts without a branch.
    const p = positionOf(table, ids[at]);
    const q = positionOf(table, ids[at + 1]);
    const r = positionOf(table, ids[at + min(2, size - 1)]);
    const s = positionOf(table, ids[at + size - 1]);
    const low = max(min(p, q), min(r, s));
    const high = min(max(p, q), max(r, s));
    const a = i32(min(min(p, q), min(r, s)));
    const b = i32(min(low, high));
    const c = i32(max(low, high));
    const d = i32(max(max(p, q), max(r, s)));
    Filing.file(all, a, a, b);
    Filing.file(all, a, a, c);
    Filing.file(all, a, b, c);
    Filing.file(all, a, a, d);
    Filing.file(all, a, b, d);
    Filing.file(all, a, c, d);
  }
}

/** Long chunks keep the threads out of each other's buckets. */
function fileChunk(from: i32, to: i32): void {
  for (; from < to; from += CELLS_AT_ONCE) fileSome(from, min(from + CELLS_AT_ONCE, to));
}

function fileCells(which: Source, size: i32, count: i32): void {
  source = which;
  corners = size;
  parallel(count, 64 * CELLS_AT_ONCE, fileChunk);
}

function copyLayers(from: i32, to: i32): void {
  copyIn(Source.Layers, from, to, layers.address(from));
}

export function findEdges(tetrahedra: i32, triangles: i32, lines: i32, hasLayers: bool): void {
  buckets = changetype<Vector<v128>>(filled<i64>(8 * vertexCount, 0));
  if (hasLayers) {
    layers = vector<i32>(vertexCount);
    parallel(vertexCount, 16 * GRAIN, copyLayers);
  }
  fileCells(Source.Tetrahedra, 4, tetrahedra);
  fileCells(Source.Triangles, 3, triangles);
  fileCells(Source.Lines, 2, lines);
  overflow = keepClaims();
  free(layers);
}

export function freeEdges(): void {
  free(buckets);
  free(overflow);
}

export function endOf(entry: i32): i32 {
  return i32(u32(entry) >> 1) - 1;
}

/** Calls `visit` on each of the buckets of `v`, with its entries and their count. */
export function visitEdges(v: i32, visit: (v: i32, entries: Ints, count: i32) => void): void {
  visitBucket(buckets.address(4 * v), v, visit);
}

function visitBucket(bucket: usize, v: i32, visit: (v: i32, entries: Ints, count: i32) => void): void {
  const entries = changetype<Ints>(bucket);
  visit(v, entries, ctz(wordsEqual(bucket, i32x4.splat(0), i32x4.splat(0)) | (1 << ENTRIES)));
  for (let link = ENTRIES; link < ENTRIES + 2; link++) if (entries[link]) visitBucket(usize(entries[link]), v, visit);
}
