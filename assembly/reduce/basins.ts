// Finds every vertex's extrema in two scans: the first takes a step from each vertex, the second follows the steps to
// their end. Any thread may shorten any path at any time, since all of them would write the same extremum.
import { placeOf, precedes } from '../field/keys';
import { isMesh, meshFirst, meshNeighbours } from '../field/mesh';
import { firstSide, JOIN, lastSide, SPLIT, vertexCount } from '../job';
import { parallel, threads } from '../runtime/team';
import { GRAIN, Ints } from '../runtime/vector';
import { pointGridChunk } from './descent';
import { downward, newExtremum, openBasins, upward } from './extrema';
import { allocateMasks } from './masks';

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

/** Nearly every entry is an extremum or one step from one. No branch asks which. */
function finishOne(basins: Ints, v: i32): void {
  const own = basins[v];
  const next = select<i32>(v, own, own < 0);
  const entry = basins[next];
  basins[v] = entry < 0 ? entry : followPath(basins, next);
}

/** Finishes four vertices at once if they took the same step, and it led to extrema. */
function finishFour(basins: Ints, v: i32): bool {
  const own = v128.load(basins.address(v));
  if (i32x4.bitmask(own) == 15) return true;
  const next = max(basins[v], 0);
  const entries = v128.load(basins.address(next));
  const inStep = i32x4.eq(own, i32x4.add(i32x4.splat(next), i32x4(0, 1, 2, 3)));
  if (i32x4.bitmask(v128.and(inStep, entries)) != 15) return false;
  v128.store(basins.address(v), entries);
  return true;
}

/** Takes `count` vertices from `v` on, upward or downward in memory as `step` is 1 or -1. */
function finishRun(basins: Ints, v: i32, count: i32, step: i32): void {
  const lowestOfFour = min(3 * step, 0);
  for (; count > 0; count -= 4) {
    const end = v + step * min(count, 4);
    if (count >= 4 && finishFour(basins, v + lowestOfFour)) v = end;
    for (; v != end; v += step) finishOne(basins, v);
  }
}

// Chunks are taken in the first scan's order, and each is walked against it. So most steps lead to what is finished.
function finishDownward(from: i32, to: i32): void {
  finishRun(downward, to - 1, to - from, -1);
}

function finishUpward(from: i32, to: i32): void {
  finishRun(upward, vertexCount - to, to - from, 1);
}

export function findBasins(): void {
  openBasins();
  if (!isMesh) allocateMasks();
  // Paths that leave a chunk are finished later, at more cost, so chunks are as large as sharing out allows.
  const grain = min(max(vertexCount / (8 * threads), GRAIN), 1 << 19);
  parallel(vertexCount, grain, isMesh ? pointMeshChunk : pointGridChunk);
  if (firstSide == JOIN) parallel(vertexCount, grain, finishDownward);
  if (lastSide == SPLIT) parallel(vertexCount, grain, finishUpward);
}
