// Finds where each vertex of a block lies: on an arc of a twig, or on a way between kept paths.
import { firstSide, lastSide } from '../job';
import { appendLanes, LANES } from '../runtime/lanes';
import { Ints, Longs, none } from '../runtime/vector';
import { heightOf, keys, size } from './block';
import { pairOf } from './sort';
import { pushed } from './stack';
import { Stage, stageAfter } from './stages';
import { Way, ways } from './summary';
import { Sweep, sweepOf } from './sweep';
import { addWay } from './twigs';

/** As `whereabouts` in summary.ts, with the indices of the drafts. */
export let drafted = none<Ints>();

/** So many vertices are placed at a time, so that their lists stay in the cache. */
const STRETCH = 2048;

let patchTrunkHeight = none<Longs>();
let offTrunk = none<Ints>();
/** For each vertex that is off the trunk: its whereabouts on this side. */
let placed = none<Ints>();
/** Those that are yet to be placed: an index into `offTrunk`, and a stage. */
let climbing = none<Ints>();
/** For each way of the second side: the last way of the first that it was paired with, and the pair. */
let pairings = none<Longs>();

/** The entries of a table for the two indices at an address. */
function twoAt(table: Longs, indices: usize): v128 {
  const first = v128.load64_zero(table.address(load<i32>(indices)));
  return v128.load64_lane(table.address(load<i32>(indices, 4)), first, 1);
}

/** Most vertices are on the trunk, and one comparison tells. Lists the others. */
function listOffTrunk(sweep: Sweep, from: i32, to: i32): i32 {
  const limits = patchTrunkHeight;
  const patchOf = sweep.patchOf;
  const list = offTrunk;
  const all = keys;
  const flips = i32x4.splat(-sweep.side);
  // The lower halves of heights have no sign.
  const signs = i32x4.splat(i32.MIN_VALUE);
  const idFlips = v128.xor(flips, signs);
  let ids = i32x4.add(i32x4.splat(from + 1), LANES);
  let count = 0;
  let v = from;
  for (; v + 4 <= to; v += 4, ids = i32x4.add(ids, i32x4.splat(4))) {
    const patches = patchOf.address(v);
    const early = inline.always(twoAt(limits, patches));
    const late = inline.always(twoAt(limits, patches + 8));
    const limitKeys = v128.shuffle<i32>(early, late, 1, 3, 5, 7);
    const limitIds = v128.xor(v128.shuffle<i32>(early, late, 0, 2, 4, 6), signs);
    const own = v128.xor(v128.load(all.address(v)), flips);
    const isBefore = v128.and(i32x4.eq(own, limitKeys), i32x4.gt_s(limitIds, v128.xor(ids, idFlips)));
    count = inline.always(appendLanes(list, count, v, i32x4.bitmask(v128.or(i32x4.gt_s(limitKeys, own), isBefore))));
  }
  for (; v < to; v++) if (heightOf(sweep.side, v) < limits[patchOf[v]]) list[count++] = v;
  return count;
}

/** All take a step at a time, and without branches: in noise, nobody can predict how far a vertex climbs. */
function placeOffTrunk(sweep: Sweep, count: i32): void {
  const list = offTrunk;
  const answers = placed;
  const all = keys;
  const patchOf = sweep.patchOf;
  const leafOf = sweep.leafOf;
  const firstStages = sweep.firstStages;
  const flip = i64(-sweep.side);
  const start = climbing.address(0);
  let end = start;
  for (let i = 0; i < count; i++) {
    const v = list[i];
    const stage = stageAfter(firstStages, leafOf[patchOf[v]]);
    answers[i] = stage.where;
    store<i32>(end, i);
    store<Stage>(end, stage.next, 4);
    end += usize(stage.end <= (pairOf(all[v], v + 1) ^ flip)) << 3;
  }
  while (end > start) {
    const last = end;
    end = start;
    for (let at = start; at < last; at += 8) {
      const i = load<i32>(at);
      const stage = load<Stage>(at, 4);
      const v = list[i];
      answers[i] = stage.where;
      store<i32>(end, i);
      store<Stage>(end, stage.next, 4);
      end += usize(stage.end <= (pairOf(all[v], v + 1) ^ flip)) << 3;
    }
  }
}

/** For a vertex that is off both trunks. Its neighbours are likely to need the same pair of paths. */
function pairWays(first: i32, second: i32): i32 {
  if (i32(pairings[second] >> 32) != first)
    pairings[second] = pairOf(first, addWay(ways.at<Way>(first).join, ways.at<Way>(second).split));
  return i32(pairings[second]);
}

/** A twig arc wins over a way, and any way over that of the trunks. */
function recordPlaced(count: i32): void {
  const list = offTrunk;
  const answers = placed;
  const found = drafted;
  for (let i = 0; i < count; i++) {
    const before = found[list[i]];
    let where = answers[i];
    if (min(before, where) > 0) where = pairWays(before, where);
    else where = select<i32>(where, before, i32(where < 0) | i32(before == 0));
    found[list[i]] = where;
  }
}

/** Puts every vertex on the way of the trunks. */
export function clearWhereabouts(): void {
  drafted = pushed<i32>(size + 4);
  for (let at = drafted.address(0), end = drafted.address(size); at < end; at += 16) v128.store(at, i32x4.splat(0));
}

export function draftWhereabouts(): void {
  clearWhereabouts();
  offTrunk = pushed<i32>(STRETCH + 4);
  placed = pushed<i32>(STRETCH);
  climbing = pushed<i32>(2 * (STRETCH + 1));
  pairings = pushed<i64>(ways.count);
  memory.fill(pairings.address(0), 0, ways.count << 3);
  for (let side = firstSide; side <= lastSide; side++) {
    const sweep = sweepOf(side);
    patchTrunkHeight = pushed<i64>(sweep.patchCount);
    const limits = patchTrunkHeight;
    const trunkHeight = sweep.trunkHeight;
    const leafOf = sweep.leafOf;
    for (let patch = 0, count = sweep.patchCount; patch < count; patch++) limits[patch] = trunkHeight[leafOf[patch]];
    for (let from = 0; from < size; from += STRETCH) {
      const count = listOffTrunk(sweep, from, min(from + STRETCH, size));
      placeOffTrunk(sweep, count);
      recordPlaced(count);
    }
  }
}
