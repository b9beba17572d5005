// Cuts a grid into blocks, and holds the one that this thread works on. Neighbouring blocks share a face of vertices,
// so every edge lies within a block, and a block is a small grid that needs nothing from outside.
// A periodic axis has one more block, a **seam** of two layers: the field's last, and then its first.
// In this folder a vertex is an index into the block, unless it is called a field vertex.
import { convertSamples, wide } from '../field/keys';
import { isPeriodic, nx, ny, nz, offsets, setGrid } from '../field/stencil';
import { copyBox } from '../host';
import { allocatePrivate } from '../runtime/arena';
import { Ints, Longs, none } from '../runtime/vector';
import { pairOf, sortPairs } from './sort';
import { popTo, pushed, stackTop } from './stack';

/** The field's vertices along each axis, and the blocks before any seam. */
let fieldSize = none<Ints>();
let blocksAlong = none<Ints>();
/** The block's index along each axis. */
let position = none<Ints>();

export let size = 0;
/** Within the block, vertices are ordered by (key, index). */
export let keys = none<Ints>();

let lowKeys = none<Ints>();
let samples = none<Longs>();
/** What a vertex of each row adds to become a field vertex. */
let rowShift = none<Ints>();
/** What the second vertex of a row takes off besides, in a seam along x. */
let seamShift = 0;

/** Cuts the current grid into so many blocks along each axis. Returns how many that makes. */
export function cutGrid(alongX: i32, alongY: i32, alongZ: i32): i32 {
  fieldSize = changetype<Ints>(allocatePrivate(4 * 9));
  blocksAlong = fieldSize.from(3);
  position = fieldSize.from(6);
  v128.store(fieldSize.address(0), i32x4(nx, ny, nz, alongX));
  blocksAlong[1] = alongY;
  blocksAlong[2] = alongZ;
  return countAlong(0) * countAlong(1) * countAlong(2);
}

/** No block has more vertices. */
export function largestBlock(): i32 {
  let vertices = 1;
  for (let axis = 0; axis < 3; axis++) vertices *= (fieldSize[axis] + blocksAlong[axis] - 2) / blocksAlong[axis] + 1;
  return vertices;
}

function countAlong(axis: i32): i32 {
  return blocksAlong[axis] + i32(isPeriodic(axis));
}

function isSeam(axis: i32): bool {
  return position[axis] == blocksAlong[axis];
}

/** The index along an axis of the block's first face, or with an `end` of 1 its last. */
function faceAt(axis: i32, end: i32): i32 {
  if (isSeam(axis)) return fieldSize[axis] - 1 + end;
  return i32((i64(fieldSize[axis] - 1) * (position[axis] + end)) / blocksAlong[axis]);
}

export function sharesFace(axis: i32, end: i32): bool {
  return isPeriodic(axis) || position[axis] != (end ? blocksAlong[axis] - 1 : 0);
}

export function fieldVertexOf(v: i32): i32 {
  return v + rowShift[i32(u32(v) / u32(nx))] - (seamShift & -(v & 1));
}

/** A vertex's position in a side's sweep, as one number whose lower half tells the vertex. It is never i64's largest. */
export function heightOf(side: i32, v: i32): i64 {
  return pairOf(keys[v], v + 1) ^ i64(-side);
}

export function vertexAt(side: i32, height: i64): i32 {
  return (i32(height) ^ -side) - 1;
}

/** Replaces 64-bit keys by their ranks in the block, which have 32. */
function rankWideKeys(): void {
  let pairs = samples;
  for (let v = 0; v < size; v++) pairs[v] = pairOf(lowKeys[v], v);
  pairs = sortPairs(pairs, size);
  for (let i = 0; i < size; i++) samples[i] = pairOf(keys[i32(pairs[i])], i32(pairs[i]));
  pairs = sortPairs(samples, size);
  for (let i = 0, rank = 0, high = 0, low = 0; i < size; i++) {
    const v = i32(pairs[i]);
    rank += i32(keys[v] != high) | i32(lowKeys[v] != low);
    high = keys[v];
    low = lowKeys[v];
    keys[v] = rank;
  }
}

/** In a seam the indices do not rise with the field's ids, so the keys become ranks, which have no ties. */
function rankSeamKeys(): void {
  for (let z = 0, i = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++) {
      const row = nx * ((y ^ i32(isSeam(1))) + ny * (z ^ i32(isSeam(2))));
      for (let x = 0, swap = i32(isSeam(0)); x < nx; x++)
        samples[i++] = pairOf(keys[row + (x ^ swap)], row + (x ^ swap));
    }
  }
  const pairs = sortPairs(samples, size);
  for (let rank = 0; rank < size; rank++) keys[i32(pairs[rank])] = rank;
}

export function loadBlock(index: i32): void {
  for (let axis = 0; axis < 3; index /= countAlong(axis++)) position[axis] = index % countAlong(axis);
  setGrid(faceAt(0, 1) - faceAt(0, 0) + 1, faceAt(1, 1) - faceAt(1, 0) + 1, faceAt(2, 1) - faceAt(2, 0) + 1);
  size = nx * ny * nz;
  const left = faceAt(0, 0);
  const top = faceAt(1, 0);
  const front = faceAt(2, 0);
  popTo(0);
  rowShift = pushed<i32>(ny * nz);
  for (let row = 0; row < ny * nz; row++) {
    const y = (top + (row % ny)) % fieldSize[1];
    const z = (front + row / ny) % fieldSize[2];
    rowShift[row] = left + fieldSize[0] * (y + fieldSize[1] * z) - row * nx;
  }
  seamShift = isSeam(0) ? fieldSize[0] : 0;
  // The masks load every neighbour before they ask whether it exists, so memory must reach that far both ways.
  const margin = 16 - offsets[0];
  keys = pushed<i32>(size + 2 * margin).from(margin);
  const before = stackTop;
  const hasSeam = isSeam(0) || isSeam(1) || isSeam(2);
  samples = pushed<i64>(wide || hasSeam ? size + 8 : (size >> 1) + 8);
  if (wide) lowKeys = pushed<i32>(size + 16);
  copyBox(left, top, front, nx, ny, nz, samples.address(0));
  convertSamples(samples.address(0), size, keys, lowKeys);
  if (wide) rankWideKeys();
  if (hasSeam) rankSeamKeys();
  popTo(before);
}

/** The vertex at which a side's sweep of the block ends. */
export function lastVertex(side: i32): i32 {
  const all = keys;
  const count = size;
  const flip = i32x4.splat(-side);
  let lanes = i32x4.splat(i32.MIN_VALUE);
  let v = 0;
  for (; v + 4 <= count; v += 4) lanes = i32x4.max_s(lanes, v128.xor(v128.load(all.address(v)), flip));
  lanes = i32x4.max_s(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  let most = max(i32x4.extract_lane(lanes, 0), i32x4.extract_lane(lanes, 1));
  for (; v < count; v++) most = max(most, all[v] ^ -side);
  let last = side ? 0 : count - 1;
  const wanted = i32x4.splat(most ^ -side);
  for (let left = count; left > 4; left -= 4, last += 8 * side - 4)
    if (v128.any_true(i32x4.eq(v128.load(all.address(side ? last : last - 3)), wanted))) break;
  while ((all[last] ^ -side) != most) last += 2 * side - 1;
  return last;
}
