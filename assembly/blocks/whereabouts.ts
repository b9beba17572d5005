// Finds where each vertex of a block lies: on an arc of a twig, or on a way between kept paths.
import { firstSide, lastSide } from '../job';
import { Ints, none, roomFor } from '../runtime/vector';
import { heightOf, keys, size } from './block';
import { Way, ways } from './summary';
import { FINISHED, Sweep, sweepOf } from './sweep';
import { addWay, arcEnd, nextArc } from './twigs';

/** As `whereabouts` in summary.ts, with the indices of the drafts. */
export let drafted = none<Ints>();

let patchTrunkKey = none<Ints>();
let offTrunk = none<Ints>();

/** Most vertices are on the trunk, and one comparison tells. Lists the others. */
function listOffTrunk(sweep: Sweep): i32 {
  const limits = patchTrunkKey;
  const patchOf = sweep.patchOf;
  const list = offTrunk;
  const all = keys;
  const flip = -sweep.side;
  const total = size;
  for (let patch = 0; patch < sweep.patchCount; patch++) limits[patch] = sweep.trunkKey[sweep.leafOf[patch]];
  let count = 0;
  for (let v = 0; v < total; v++) {
    list[count] = v;
    count += i32((all[v] ^ flip) <= limits[patchOf[v]]);
  }
  return count;
}

function placeOffTrunk(sweep: Sweep, count: i32): void {
  const found = drafted;
  const list = offTrunk;
  for (let i = 0; i < count; i++) {
    const v = list[i];
    const path = sweep.pathAt(v);
    const before = found[v];
    if (path.way == FINISHED) {
      let arc = path.firstArc;
      for (const height = heightOf(sweep.side, v); arcEnd[arc] <= height; ) arc = nextArc[arc];
      found[v] = ~arc;
    } else if (before == 0) found[v] = path.way;
    else if (before > 0 && path.way != 0) {
      // It is off both trunks. Its neighbours are likely to need the same pair of paths.
      if (path.twig != before) path.firstArc = addWay(ways.at<Way>(before).join, path.vertex);
      path.twig = before;
      found[v] = path.firstArc;
    }
  }
}

/** Puts every vertex on the way of the trunks. */
export function clearWhereabouts(): void {
  drafted = roomFor(drafted, size + 4);
  memory.fill(drafted.address(0), 0, size << 2);
}

export function draftWhereabouts(): void {
  clearWhereabouts();
  offTrunk = roomFor(offTrunk, size + 1);
  for (let side = firstSide; side <= lastSide; side++) {
    const sweep = sweepOf(side);
    patchTrunkKey = roomFor(patchTrunkKey, sweep.patchCount);
    placeOffTrunk(sweep, listOffTrunk(sweep));
  }
}
