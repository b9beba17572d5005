// The depths from 2 on, a round for each: the open neighbours of the **front**, which has the last depth, get the next.
// A grid keeps both sets as rows of bits, and so takes 64 vertices at a time.
import { isMesh } from '../field/mesh';
import { allDirections, isPeriodic, nx, ny, nz, step } from '../field/stencil';
import { edgesOf, listNeighbours, neighbours } from '../ftc/graph';
import { JOIN, vertexCount } from '../job';
import { keepClaims, mark, release } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { filled, Ints, Longs, none, roomFor, vector } from '../runtime/vector';
import { CHUNK, DEEPEST, depths, OPEN, withDepth } from './depths';

/** Shorter rows would leave most bits unused. */
const SHORTEST_ROW = 16;
/** {@link unite} takes so many words at a time, and so overshoots. */
const SPARE_WORDS = 8;

/** The depth that is being given, and for each whether any vertex has it. */
let depth: u8 = 0;
let isReached = none<Ints>();

let rowWords = 0;
let open = none<Longs>();
let front = none<Longs>();
let nextFront = none<Longs>();
/** This thread's, for some rows: the fronts in the rows around them, by the step along x that leads to a neighbour. */
let around = none<Longs>();

/** Threads race, but to write the same. */
function spreadOneByOne(from: i32, to: i32): void {
  let any = false;
  for (let v = from; v < to; v += 16) {
    for (let left = withDepth(depth - 1, v, to); left; left &= left - 1) {
      for (let i = 0, count = listNeighbours(edgesOf(JOIN), v + ctz(left)); i < count; i++) {
        if (depths[neighbours[i]] != OPEN) continue;
        depths[neighbours[i]] = depth;
        any = true;
      }
    }
  }
  if (any) isReached[depth] = 1;
}

function packRows(from: i32, to: i32): void {
  for (let row = from; row < to; row++) {
    const end = nx * (row + 1);
    for (let part = 0, v = nx * row; part < 4 * rowWords; part++, v += 16) {
      store<u16>(open.address(row * rowWords) + 2 * part, v < end ? withDepth(OPEN, v, end) : 0);
      store<u16>(front.address(row * rowWords) + 2 * part, v < end ? withDepth(1, v, end) : 0);
    }
  }
}

/** -1 beyond an end that does not wrap. */
function indexNear(axis: i32, index: i32, size: i32): i32 {
  if (u32(index) < u32(size)) return index;
  return !isPeriodic(axis) ? -1 : index < 0 ? size - 1 : 0;
}

function unite(target: Longs, source: Longs, words: i32): void {
  for (
    let to = target.address(0), from = source.address(0), end = target.address(words);
    to < end;
    to += 64, from += 64
  ) {
    v128.store(to, v128.or(v128.load(to), v128.load(from)));
    v128.store(to, v128.or(v128.load(to, 16), v128.load(from, 16)), 16);
    v128.store(to, v128.or(v128.load(to, 32), v128.load(from, 32)), 32);
    v128.store(to, v128.or(v128.load(to, 48), v128.load(from, 48)), 48);
  }
}

/** For rows whose neighbours all lie at the same offsets. */
function spreadInStretch(from: i32, to: i32): void {
  const width = rowWords;
  const words = width * (to - from);
  const part = words + SPARE_WORDS;
  around = roomFor(around, 3 * part);
  memory.fill(around.address(0), 0, 24 * part);
  for (let left = allDirections; left; left &= left - 1) {
    const y = indexNear(1, (from % ny) + step(ctz(left), 1), ny);
    const z = indexNear(2, from / ny + step(ctz(left), 2), nz);
    if (y >= 0 && z >= 0) unite(around.from(part * (step(ctz(left), 0) + 1)), front.from(width * (y + ny * z)), words);
  }
  const before = around;
  const level = around.from(part);
  const after = around.from(2 * part);
  const waiting = open.from(width * from);
  const given = nextFront.from(width * from);
  const lastBit = i64((nx - 1) & 63);
  const wraps = i64(isPeriodic(0));
  const next = depth;
  let any: i64 = 0;
  for (let row = from, first = 0; row < to; row++, first += width) {
    const last = first + width - 1;
    let carried = (before[last] >>> lastBit) & wraps;
    for (let word = first; word <= last; word++) {
      const borrowed = select<i64>(after[word + 1] << 63, (after[first] & wraps) << lastBit, word < last);
      const reached = waiting[word] & (carried | (before[word] << 1) | level[word] | (after[word] >>> 1) | borrowed);
      carried = before[word] >>> 63;
      given[word] = reached;
      if (!reached) continue;
      waiting[word] = waiting[word] ^ reached;
      any = reached;
      const target = depths.from(nx * row + 64 * (word - first));
      for (let left = reached; left; left &= left - 1) target[i32(ctz(left))] = next;
    }
  }
  if (any) isReached[depth] = 1;
}

function spreadInRows(from: i32, to: i32): void {
  while (from < to) {
    const y = from % ny;
    const end = y == 0 || y == ny - 1 ? from + 1 : min(to, from + ny - 1 - y);
    spreadInStretch(from, end);
    from = end;
  }
}

function openRows(): void {
  rowWords = (nx + 63) >> 6;
  open = vector<i64>(rowWords * ny * nz);
  front = vector<i64>(open.length + SPARE_WORDS);
  nextFront = vector<i64>(front.length);
  parallel(ny * nz, CHUNK / nx, packRows);
}

function closeChunk(from: i32, to: i32): void {
  const all = depths;
  const deepest = i8x16.splat(DEEPEST);
  let v = from;
  for (; v + 16 <= to; v += 16) v128.store(all.address(v), i8x16.min_u(v128.load(all.address(v)), deepest));
  for (; v < to; v++) all[v] = min<u8>(all[v], DEEPEST);
}

/** Call once the depths 0 and 1 are there. */
export function spreadDepths(): void {
  const position = mark();
  const isInRows = !isMesh && nx >= SHORTEST_ROW;
  isReached = filled<i32>(DEEPEST, 0);
  if (isInRows) openRows();
  for (depth = 2; depth < DEEPEST && (depth == 2 || isReached[depth - 1]); depth++) {
    if (isInRows) parallel(ny * nz, CHUNK / nx, spreadInRows);
    else parallel(vertexCount, CHUNK, spreadOneByOne);
    const spent = front;
    front = nextFront;
    nextFront = spent;
  }
  keepClaims();
  parallel(vertexCount, CHUNK, closeChunk);
  release(position);
}
