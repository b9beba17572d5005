// For each vertex and side, some extremum that a monotone path reaches from it: a minimum for the join side.
// An entry is either ~extremum, or a vertex further along such a path. Any thread may shorten any path at any time.
import { placeOf, precedes } from '../field/keys';
import { isMesh, meshFirst, meshNeighbours } from '../field/mesh';
import { eachRun, eachRunBackward, offsets } from '../field/stencil';
import { firstSide, JOIN, lastSide, SPLIT, vertexCount } from '../job';
import { parallel, poll, threads } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { allocateMasks, computeMasks, masks } from './masks';

const NUMBERS_AT_ONCE = 64;

let downward = none<Ints>();
let upward = none<Ints>();

// Extrema of both sides are numbered together, roughly in the order of memory, with a few gaps.
let numbersTaken = none<Ints>();
let nextNumber = 0;

let chunkFrom = 0;
let chunkTo = 0;

export function basinsOf(side: i32): Ints {
  return side == JOIN ? downward : upward;
}

export function extremumNumbers(): i32 {
  return numbersTaken[0];
}

function newExtremum(): i32 {
  if (nextNumber % NUMBERS_AT_ONCE == 0) nextNumber = numbersTaken.add(0, NUMBERS_AT_ONCE);
  return ~nextNumber++;
}

/** Follows the path from `v`, whose entry is not yet an extremum, and points all of it at its end. */
function followPath(basins: Ints, v: i32): i32 {
  let end = basins[v];
  while (end >= 0) end = basins[end];
  while (v >= 0) {
    const next = basins[v];
    if (next >= 0) basins[v] = end;
    v = next;
  }
  return end;
}

export function extremumOf(basins: Ints, v: i32): i32 {
  const entry = basins[v];
  return ~(entry < 0 ? entry : followPath(basins, v));
}

// A neighbour that the scan has passed is preferred, since its entry can simply be copied.
function descendRun(from: i32, to: i32, bounds: i32): void {
  const basins = downward;
  const lower = masks;
  const steps = offsets;
  const start = chunkFrom;
  for (let v = from; v < to; v++) {
    const mask = lower[v] & bounds;
    if (mask == 0) {
      basins[v] = newExtremum();
      continue;
    }
    const next = v + steps[ctz(mask)];
    basins[v] = next;
    basins[v] = basins[select<i32>(next, v, u32(next - start) < u32(v - start))];
  }
}

function ascendRun(from: i32, to: i32, bounds: i32): void {
  const basins = upward;
  const lower = masks;
  const steps = offsets;
  const last = chunkTo - 1;
  for (let v = to - 1; v >= from; v--) {
    const mask = ~i32(lower[v]) & bounds;
    if (mask == 0) {
      basins[v] = newExtremum();
      continue;
    }
    const next = v + steps[31 - clz(mask)];
    basins[v] = next;
    basins[v] = basins[select<i32>(next, v, u32(last - next) < u32(last - v))];
  }
}

function pointGridChunk(from: i32, to: i32): void {
  chunkFrom = from;
  chunkTo = to;
  computeMasks(from, to);
  if (firstSide == JOIN) eachRun(from, to, descendRun);
  poll();
  if (lastSide == SPLIT) eachRunBackward(from, to, ascendRun);
}

/** Steepest steps give compact basins, and so few vertices on their borders. */
function pointMeshChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    let lowest = v;
    let highest = v;
    let lowestPlace = placeOf(v);
    let highestPlace = lowestPlace;
    for (let i = meshFirst[v], end = meshFirst[v + 1]; i < end; i++) {
      const u = meshNeighbours[i];
      const place = placeOf(u);
      if (precedes(place, u, lowestPlace, lowest)) {
        lowest = u;
        lowestPlace = place;
      } else if (precedes(highestPlace, highest, place, u)) {
        highest = u;
        highestPlace = place;
      }
    }
    if (firstSide == JOIN) downward[v] = lowest == v ? newExtremum() : lowest;
    if (lastSide == SPLIT) upward[v] = highest == v ? newExtremum() : highest;
  }
}

export function findBasins(): void {
  numbersTaken = filled<i32>(1, 0);
  nextNumber = 0;
  if (firstSide == JOIN) downward = vector<i32>(vertexCount);
  if (lastSide == SPLIT) upward = vector<i32>(vertexCount);
  if (isMesh) {
    parallel(vertexCount, GRAIN, pointMeshChunk);
    return;
  }
  allocateMasks();
  // Paths that leave a chunk are finished later, at more cost, so chunks are as large as sharing out allows.
  parallel(vertexCount, min(max(vertexCount / (8 * threads), GRAIN), 1 << 19), pointGridChunk);
}
