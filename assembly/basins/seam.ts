// The **seam** is the vertices at either end of a periodic axis. Some of their neighbours lie outside the window, and in
// no order of the directions, so they are taken one at a time.
import { FETCHED } from '../field/order';
import { allDirections, CUBE_PLACES, isPeriodic, nx, ny, nz, periodicAxes, wrapAlong } from '../field/stencil';
import { scratch } from '../runtime/arena';
import { Ints, none, roomFor } from '../runtime/vector';
import { blockedAt, keySteps, loadAnnex, longestRun, vertexSteps } from './window';

const BATCH = FETCHED / CUBE_PLACES;

/** Indices into the run. */
let listed = none<Ints>();
let count = 0;

function isAtEnd(axis: i32, index: i32, size: i32): bool {
  return isPeriodic(axis) && (index == 0 || index == size - 1);
}

/** Lists those of a run's vertices on the seam whose index passes a test, which is called once for each. */
export function listSeam(from: i32, to: i32, isWanted: (i: i32) => bool): void {
  count = 0;
  if (!periodicAxes) return;
  listed = roomFor(listed, longestRun());
  for (let row = from / nx; row * nx < to; row++) {
    const isWhole = isAtEnd(1, row % ny, ny) || isAtEnd(2, row / ny, nz);
    if (!isWhole && !isPeriodic(0)) continue;
    const end = min(row * nx + nx, to);
    for (let v = isWhole ? max(row * nx, from) : row * nx; v < end; v += isWhole ? 1 : nx - 1) {
      if (v >= from && isWanted(v - from)) listed[count++] = v - from;
    }
  }
}

/** Writes the directions in which `v` has neighbours and those that wrap to `masks`, and the latter's ends to `across`. */
function lookAcross(v: i32, masks: Ints, across: Ints): i32 {
  const row = v / nx;
  const z = row / ny;
  const x = v - row * nx;
  const y = row - z * ny;
  const outX = blockedAt(0, x, nx);
  const outY = blockedAt(1, y, ny);
  const outZ = blockedAt(2, z, nz);
  const around =
    allDirections & ~((isPeriodic(0) ? 0 : outX) | (isPeriodic(1) ? 0 : outY) | (isPeriodic(2) ? 0 : outZ));
  masks[0] = around;
  masks[1] = around & (outX | outY | outZ);
  let written = 0;
  for (let left = masks[1]; left; left &= left - 1) {
    const bit = left & -left;
    const shift = (outX & bit ? wrapAlong(0, x) : 0) + (outY & bit ? wrapAlong(1, y) : 0);
    across[written++] = v + vertexSteps[ctz(left)] + shift + (outZ & bit ? wrapAlong(2, z) : 0);
  }
  return written;
}

/** Visits the listed vertices with all their directions, while the window's steps lead from each to its neighbours. */
export function visitSeam(from: i32, visit: (i: i32, around: i32) => void): void {
  if (count == 0) return;
  const across = changetype<Ints>(scratch);
  const masks = across.from(FETCHED);
  const usualKeySteps = masks.from(2 * BATCH);
  const usualVertexSteps = usualKeySteps.from(CUBE_PLACES);
  memory.copy(usualKeySteps.address(0), keySteps.address(0), 4 * CUBE_PLACES);
  memory.copy(usualVertexSteps.address(0), vertexSteps.address(0), 4 * CUBE_PLACES);
  for (let first = 0; first < count; first += BATCH) {
    const batch = listed.from(first);
    const size = min(BATCH, count - first);
    let total = 0;
    for (let k = 0; k < size; k++) total += lookAcross(from + batch[k], masks.from(2 * k), across.from(total));
    const annex = loadAnnex(across, total);
    for (let k = 0, next = 0; k < size; k++) {
      const i = batch[k];
      for (let left = masks[2 * k + 1]; left; left &= left - 1, next++) {
        keySteps[ctz(left)] = annex + next - i;
        vertexSteps[ctz(left)] = across[next] - (from + i);
      }
      visit(i, masks[2 * k]);
      for (let left = masks[2 * k + 1]; left; left &= left - 1) {
        keySteps[ctz(left)] = usualKeySteps[ctz(left)];
        vertexSteps[ctz(left)] = usualVertexSteps[ctz(left)];
      }
    }
  }
}
