// Finds a mesh's edges, each once, in one pass over its cells.
//
// An edge is filed under its later point. It is **filled** if it lies in a triangle with a still earlier one.
// A bucket is a cache line: 14 entries, and two links to further buckets, of
// which a hash of the earlier end chooses one. An entry is twice that end plus 2, and plus 1 if the edge is filled.
import { badCells, copyIn, Source } from '../host';
import { vertexCount } from '../job';
import { claim, free, keepClaims, reachClaims, scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { filled, Ints, none, Vector } from '../runtime/vector';
import { toPoints } from './points';

const BUCKET_BYTES: usize = 64;
const ENTRIES = 14;
const CELLS_AT_ONCE = 1024;

let buckets = none<Vector<v128>>();
let overflow: usize = 0;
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

/** Entries are taken in turn, so a place that was empty and is taken meanwhile is looked at again. */
function insert(bucket: usize, entry: i32): void {
  for (let turns = u32(entry >> 1) * 0x9e3779b1; ; ) {
    const empty = wordsEqual(bucket, i32x4.splat(0), i32x4.splat(0));
    const held = wordsEqual(bucket, i32x4.splat(1), i32x4.splat(entry | 1));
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
  /** Most edges are known already, and among a bucket's first eight. */
  @inline
  static file(bucket: usize, earlier: i32, later: i32, isFilled: i32): void {
    const ignored = i32x4.splat(isFilled ^ 1);
    const wanted = i32x4.splat(2 * earlier + 3);
    const known = v128.or(
      i32x4.eq(v128.or(v128.load(bucket), ignored), wanted),
      i32x4.eq(v128.or(v128.load(bucket, 16), ignored), wanted),
    );
    // A cell may repeat a vertex.
    if (!v128.any_true(known) && earlier != later) insert(bucket, 2 * earlier + 2 + isFilled);
  }
}

function fileSome(from: i32, to: i32): void {
  const ids = changetype<Ints>(scratch);
  const size = corners;
  const all = buckets.address(0);
  copyIn(source, size * from, size * to, scratch);
  let most: u32 = 0;
  for (let i = 0; i < size * (to - from); i++) most = max(most, u32(ids[i]));
  if (most >= u32(vertexCount)) badCells();
  toPoints(ids, size * (to - from));
  for (let at = 0; at < size * (to - from); at += size) {
    // A triangle or a line repeats its last vertex. The network sorts without a branch.
    const p = ids[at];
    const q = ids[at + 1];
    const r = ids[at + min(2, size - 1)];
    const s = ids[at + size - 1];
    const low = max(min(p, q), min(r, s));
    const high = min(max(p, q), max(r, s));
    const a = min(min(p, q), min(r, s));
    const b = min(low, high);
    const c = max(low, high);
    const d = max(max(p, q), max(r, s));
    Filing.file(all + BUCKET_BYTES * b, a, b, 0);
    Filing.file(all + BUCKET_BYTES * c, a, c, 0);
    Filing.file(all + BUCKET_BYTES * d, a, d, 0);
    Filing.file(all + BUCKET_BYTES * c, b, c, i32(a != b));
    Filing.file(all + BUCKET_BYTES * d, b, d, i32(a != b));
    Filing.file(all + BUCKET_BYTES * d, c, d, i32(a != c));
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

export function findEdges(tetrahedra: i32, triangles: i32, lines: i32): void {
  buckets = changetype<Vector<v128>>(filled<i64>(8 * vertexCount, 0));
  fileCells(Source.Tetrahedra, 4, tetrahedra);
  fileCells(Source.Triangles, 3, triangles);
  fileCells(Source.Lines, 2, lines);
  overflow = keepClaims();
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
