// Unites catchments in Borůvka's rounds: each set that holds no marker takes its highest crossing, all at once.
// The crossings are in a strict order, so this gives the same sets as taking them one by one from the highest down.
import { Kind, kind } from '../job';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { catchmentCount, steps } from './catchments';
import { CROSSING_BYTES, Crossing, comesFirst, lists } from './crossings';

/** A forest over the catchments. */
export let parent = none<Ints>();

/** The address of each set's highest crossing in this round, or 0. */
let best = none<Ints>();
/** The sets up to this one take no crossing. */
let lastFixed = 0;
let isFirstRound = true;
let anyUnited = none<Ints>();
/** Where to note the two ends of the crossing that each set takes. */
let taken = none<Ints>();

function plant(from: i32, to: i32): void {
  for (let set = from; set < to; set++) parent[set] = set;
}

export function openSets(): void {
  parent = vector<i32>(catchmentCount());
  best = filled<i32>(parent.length, 0);
  parallel(parent.length, 8 * GRAIN, plant);
}

@unmanaged
class Contest {
  @inline
  static offer(slot: usize, crossing: Crossing, place: i64): void {
    for (let held = load<usize>(slot); ; ) {
      if (held) {
        const other = changetype<Crossing>(held);
        if (place < other.place) break;
        if (place == other.place && !comesFirst(crossing, other, -i32(kind == Kind.Join))) break;
      }
      const was = atomic.cmpxchg<usize>(slot, held, changetype<usize>(crossing));
      if (was == held) break;
      held = was;
    }
  }
}

/** Renames each crossing's sets, and drops those that lie within one. The others keep their order. */
function keepCrossing(start: usize, end: usize): usize {
  const names = isFirstRound ? steps : parent;
  const ends = isFirstRound ? offsetof<Crossing>('vertex') : offsetof<Crossing>('from');
  const flip = -i32(isFirstRound);
  let kept = start;
  for (let at = start; at < end; at += CROSSING_BYTES) {
    const from = names[load<i32>(at + ends)] ^ flip;
    const to = names[load<i32>(at + ends, 4)] ^ flip;
    v128.store(kept, v128.load(at));
    changetype<Crossing>(kept).from = from;
    changetype<Crossing>(kept).to = to;
    kept += select<usize>(CROSSING_BYTES, 0, from != to);
  }
  return kept;
}

function offerList(list: i32, _end: i32): void {
  const start = usize(lists[2 * list]);
  const end = keepCrossing(start, usize(lists[2 * list + 1]));
  const slots = best;
  const fixed = lastFixed;
  lists[2 * list + 1] = i32(end);
  for (let at = start; at < end; at += CROSSING_BYTES) {
    const crossing = changetype<Crossing>(at);
    if (crossing.from > fixed) Contest.offer(slots.address(crossing.from), crossing, crossing.place);
    if (crossing.to > fixed) Contest.offer(slots.address(crossing.to), crossing, crossing.place);
  }
}

function takeBest(from: i32, to: i32): void {
  let any = false;
  for (let set = from; set < to; set++) {
    if (!best[set]) continue;
    any = true;
    const crossing = changetype<Crossing>(best[set]);
    const other = crossing.from ^ crossing.to ^ set;
    // Of two sets that chose each other, one stays.
    if (best[other] == best[set] && set < other) continue;
    parent[set] = other;
    if (exists(taken))
      store<i64>(taken.address(2 * set), load<i64>(changetype<usize>(crossing), offsetof<Crossing>('vertex')));
  }
  if (any) anyUnited[0] = 1;
}

/** Points a set, and those on the way, at their root. */
export function rootOf(set: i32): i32 {
  const up = parent;
  let root = set;
  while (up[root] != root) root = up[root];
  while (set != root) {
    const next = up[set];
    up[set] = root;
    set = next;
  }
  return root;
}

function flatten(from: i32, to: i32): void {
  for (let set = from; set < to; set++) {
    if (!best[set]) continue;
    best[set] = 0;
    rootOf(set);
  }
}

/** Unites the sets after `fixed` and before `end`, until none of them has a crossing. `ends` may be none. */
export function uniteSets(fixed: i32, end: i32, ends: Ints): void {
  lastFixed = fixed;
  taken = ends;
  do {
    anyUnited = filled<i32>(1, 0);
    parallel(lists.length >> 1, 1, offerList);
    isFirstRound = false;
    parallel(end, 4 * GRAIN, takeBest);
    parallel(end, 4 * GRAIN, flatten);
  } while (anyUnited[0]);
}
