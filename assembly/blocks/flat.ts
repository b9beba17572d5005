// A block of equal samples, such as one that lies wholly below a floor. Its vertices are ordered by index alone, so
// its summary is known without a look at any of them.
import { nx, ny, nz } from '../field/stencil';
import { firstSide, JOIN, lastSide, NONE } from '../job';
import { keys, sharesFace, size } from './block';
import { addJoint, addWay } from './twigs';
import { clearWhereabouts } from './whereabouts';

export function isFlat(): bool {
  const all = keys;
  const first = i32x4.splat(all[0]);
  let v = 0;
  for (const end = size - 4; v <= end; v += 4)
    if (v128.any_true(v128.xor(first, v128.load(all.address(v))))) return false;
  for (; v < size; v++) if (all[v] != all[0]) return false;
  return true;
}

/** The vertex that is so many from the start of a side's sweep. */
function inSweep(side: i32, turn: i32): i32 {
  return side == JOIN ? turn : size - 1 - turn;
}

/** Each side has one leaf, and each shared face one port: its first vertex in the sweep. */
export function draftFlatBlock(): void {
  addWay(inSweep(firstSide, 0), inSweep(lastSide, 0));
  for (let side = firstSide; side <= lastSide; side++) {
    addJoint(side, inSweep(side, 0), NONE);
    for (let axis = 0; axis < 3; axis++) {
      const farFace = axis == 0 ? nx - 1 : axis == 1 ? nx * (ny - 1) : nx * ny * (nz - 1);
      if (sharesFace(axis, 1 - side)) addJoint(side, inSweep(side, farFace), NONE);
    }
  }
  if (firstSide == lastSide) addJoint(firstSide, inSweep(firstSide, size - 1), NONE);
  clearWhereabouts();
}
