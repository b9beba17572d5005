// Leads every vertex down to a leaf. One scan, in the direction in which ties fall, lets a vertex join the patch of a
// lower neighbour that the scan has passed. Only the few vertices that have none start a patch and are followed further.
import { allDirections, offsets } from '../field/stencil';
import { inCubes, JOIN } from '../job';
import { scratch } from '../runtime/arena';
import { Ints, none, Vector } from '../runtime/vector';
import { size } from './block';
import { findCubePatches, lowerInCube } from './cubes';
import { EARLIER } from './masks';
import { pushed, resized } from './stack';
import { Path, Sweep } from './sweep';

/** Eight vertices in a row can step together, unless it is along the row. */
const OFF_ROW = ~(3 << 6);

/** The vertex that starts each patch. */
let starts = none<Ints>();

/** The directions that eight masks have in common. */
function commonTo(masks: usize): i32 {
  const four = load<i64>(masks) & load<i64>(masks, 8);
  const two = i32(four) & i32(four >> 32);
  return two & (two >> 16) & OFF_ROW;
}

/** `T` is signed for the split side, whose scan runs backward. */
function findPatches<T>(sweep: Sweep): i32 {
  const lower = sweep.lower;
  const patchOf = sweep.patchOf;
  const list = starts;
  const way = isSigned<T>() ? -1 : 1;
  const shift = isSigned<T>() ? 7 : 0;
  const steps = changetype<Ints>(scratch);
  steps[0] = 0;
  for (let mask = 1; mask <= EARLIER; mask++) steps[mask] = offsets[isSigned<T>() ? 38 - clz(mask) : ctz(mask)];
  let count = 0;
  for (let v = isSigned<T>() ? size - 1 : 0, left = size; left > 0; left -= 8) {
    const first = isSigned<T>() ? v - 7 : v;
    const common = left < 8 ? 0 : (commonTo(lower.address(first)) >> shift) & EARLIER;
    if (abs(steps[common]) >= 8) {
      const source = patchOf.address(first + steps[common]);
      v128.store(patchOf.address(first), v128.load(source));
      v128.store(patchOf.address(first), v128.load(source, 16), 16);
      v += 8 * way;
      continue;
    }
    for (const end = v + way * min(left, 8); v != end; v += way) {
      const passed = (i32(lower[v]) >> shift) & EARLIER;
      patchOf[v] = select<i32>(patchOf[v + steps[passed]], count, passed);
      list[count] = v;
      count += i32(passed == 0);
    }
  }
  return count;
}

/** Points each patch at a lower one, or as ~leaf at its own leaf. Moves the leaves to the front of `starts`. */
function linkPatches<Mask>(sweep: Sweep, lower: Vector<Mask>): i32 {
  const directions = allDirections;
  const patchOf = sweep.patchOf;
  const next = sweep.leafOf;
  const list = starts;
  const steps = offsets;
  let leaves = 0;
  for (let patch = 0, count = sweep.patchCount; patch < count; patch++) {
    const v = list[patch];
    const mask = i32(lower[v]) & directions;
    next[patch] = select<i32>(patchOf[v + (steps[ctz(mask) & 31] & -i32(mask != 0))], ~leaves, mask);
    list[leaves] = v;
    leaves += i32(mask == 0);
  }
  return leaves;
}

function followPatches(next: Ints, count: i32): void {
  // Most links lead to a later patch, which is then already followed to its end.
  for (let patch = count - 1; patch >= 0; patch--) {
    let end = next[patch];
    end = next[select<i32>(patch, end, end < 0)];
    if (end >= 0) {
      while (end >= 0) end = next[end];
      for (let on = next[patch]; on >= 0; ) {
        const after = next[on];
        next[on] = end;
        on = after;
      }
    }
    next[patch] = end;
  }
  for (let patch = 0; patch < count; patch++) next[patch] = ~next[patch];
}

export function findBasins(sweep: Sweep): void {
  sweep.patchOf = pushed<i32>(size);
  starts = pushed<i32>(size + 1);
  if (inCubes()) sweep.patchCount = findCubePatches(sweep, starts);
  else sweep.patchCount = sweep.side == JOIN ? findPatches<u32>(sweep) : findPatches<i32>(sweep);
  starts = resized(starts, sweep.patchCount, sweep.patchCount);
  sweep.leafOf = pushed<i32>(sweep.patchCount);
  sweep.leafCount = inCubes() ? linkPatches<i32>(sweep, lowerInCube) : linkPatches<u16>(sweep, sweep.lower);
  followPatches(sweep.leafOf, sweep.patchCount);
  sweep.paths = pushed<i32>(sweep.leafCount * i32(offsetof<Path>() >> 2));
  for (let leaf = 0; leaf < sweep.leafCount; leaf++) sweep.path(leaf).vertex = starts[leaf];
}
