// Labels for the reduced method. A vertex that lies between the ends of its left neighbour's arc is on that arc, which
// settles plateaus and smooth slopes. The others are located in batches.
import { keys, lowKeys, placeOf, spreadId } from '../field/keys';
import { isMesh } from '../field/mesh';
import { nx } from '../field/stencil';
import { Paths } from '../ftc/paths';
import { vertexCount } from '../job';
import { parallel } from '../runtime/team';
import { exists, GRAIN, none } from '../runtime/vector';
import { BATCH, locate, prepareLocating } from './locate';
import { arcAbove } from './numbering';
import { PathSearch, prepareSearch } from './path-search';

/** After a run this long, the next batch is one vertex, in the hope of another run. */
const LONG_RUN = 16;

let search = none<PathSearch>();

/** Labels four vertices at a time while their keys lie from `least` to `most`. Returns where it stopped. */
function labelWhileKeysFit(v: i32, end: i32, least: i32, most: i32, label: i32): i32 {
  const labels = keys;
  for (; v + 4 <= end; v += 4) {
    const four = v128.load(labels.address(v));
    if (v128.any_true(v128.or(i32x4.lt_s(four, i32x4.splat(least)), i32x4.gt_s(four, i32x4.splat(most))))) break;
    v128.store(labels.address(v), i32x4.splat(label));
  }
  return v;
}

/** Carries the arc above `slot` along a row for as long as it holds. Returns where it stopped. */
function carryArc(slot: i32, v: i32, end: i32): i32 {
  const low = search.places[slot];
  const high = search.places[slot + 1];
  const label = arcAbove[slot];
  // An end's own key is safe too, if the ids of the whole run break the tie inward.
  const byId = !exists(lowKeys);
  const least = (low >> 32) + i64(!byId || u32(low) >= spreadId(v));
  const most = (high >> 32) - i64(!byId || u32(high) < spreadId(end));
  if (least <= most) v = labelWhileKeysFit(v, end, i32(least), i32(most), label);
  for (; v < end && placeOf(v) > low && placeOf(v) < high; v++) keys[v] = label;
  return v;
}

/** The last vertex of a batch that may reach up to `end`. It stops early where a plateau begins. */
function batchEnd(v: i32, end: i32): i32 {
  const all = keys;
  for (; !isMesh && v + 8 <= end; v += 4) {
    const key = i32x4.splat(all[v]);
    const at = all.address(v);
    if (i32x4.all_true(v128.and(i32x4.eq(v128.load(at), key), i32x4.eq(v128.load(at, 16), key)))) return v;
  }
  return end - 1;
}

function projectChunk(from: i32, to: i32): void {
  for (let size = 1; from < to; ) {
    const last = batchEnd(from, min(from + size, to));
    const place = placeOf(last);
    const slot = locate(from, last + 1);
    // A node is not inside the arc, and the arc says nothing of its neighbours.
    const carries = !isMesh && search.places[slot] < place && place < search.places[slot + 1];
    from = carries ? carryArc(slot, last + 1, min(to, last + nx - (last % nx))) : last + 1;
    size = from - last > LONG_RUN ? 1 : min(8 * size, BATCH);
  }
}

/** Overwrites each regular vertex's key with its label. */
export function project(paths: Paths): void {
  search = prepareSearch(paths);
  prepareLocating(paths, search);
  parallel(vertexCount, 16 * GRAIN, projectChunk);
}
