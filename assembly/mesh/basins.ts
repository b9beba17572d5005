// Finds every mesh vertex's extrema in two scans: the first takes a step from each vertex, the second follows the steps to
// their end. Any thread may shorten any path at any time, since all of them would write the same extremum.
import { meshFirst, meshNeighbours, placeOf } from '../field/mesh';
import { precedes } from '../field/order';
import { firstSide, JOIN, lastSide, SPLIT, vertexCount } from '../job';
import { parallel } from '../runtime/team';
import { GRAIN, Ints } from '../runtime/vector';
import { basinsOf, downward, newExtremum, openBasins, upward } from './extrema';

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

function finishChunk(from: i32, to: i32): void {
  for (let side = firstSide; side <= lastSide; side++) for (let v = from; v < to; v++) finishOne(basinsOf(side), v);
}

export function findBasins(): void {
  openBasins();
  parallel(vertexCount, GRAIN, pointMeshChunk);
  parallel(vertexCount, GRAIN, finishChunk);
}
