// Unites catchments in Borůvka's rounds: each set that holds no marker takes its highest crossing, all at once.
// The crossings are in a strict order, so this gives the same sets as taking them one by one from the highest down.
import { scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { catchmentCount, steps } from './catchments';
import { CROSSING_BYTES, Crossing, comesFirst, lists } from './crossings';

const BATCH: usize = 1024;

/** A forest over the catchments. */
export let parent = none<Ints>();

/** The address of each set's highest crossing in this round, or 0. */
let best = none<Ints>();
/** A key that the set's highest crossing reaches, so that most others need no offer. Threads race to raise it. */
let reached = none<Ints>();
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
  reached = vector<i32>(parent.length);
  parallel(parent.length, 8 * GRAIN, plant);
}

function openRace(from: i32, to: i32): void {
  for (let set = from; set < to; set++) reached[set] = set > lastFixed ? i32.MIN_VALUE : i32.MAX_VALUE;
}

/** Renames each crossing's sets, and drops those that lie within one. The others keep their order. */
function renameList(list: i32, _end: i32): void {
  const names = isFirstRound ? steps : parent;
  const ends = isFirstRound ? offsetof<Crossing>('vertex') : offsetof<Crossing>('from');
  const flip = -i32(isFirstRound);
  const keys = reached;
  const start = usize(lists[2 * list]);
  const end = usize(lists[2 * list + 1]);
  for (let at = start; at < end; at += CROSSING_BYTES) {
    changetype<Crossing>(at).from = names[load<i32>(at + ends)] ^ flip;
    changetype<Crossing>(at).to = names[load<i32>(at + ends, 4)] ^ flip;
  }
  let kept = start;
  for (let at = start; at < end; at += CROSSING_BYTES) {
    const step = select<usize>(CROSSING_BYTES, 0, changetype<Crossing>(at).from != changetype<Crossing>(at).to);
    store<i64>(kept, load<i64>(at));
    v128.store(kept, v128.load(at, 8), 8);
    kept += step;
  }
  lists[2 * list + 1] = i32(kept);
  for (let at = start; at < kept; at += CROSSING_BYTES) {
    const crossing = changetype<Crossing>(at);
    keys[crossing.from] = max(keys[crossing.from], crossing.key);
    keys[crossing.to] = max(keys[crossing.to], crossing.key);
  }
}

function offer(set: i32, crossing: Crossing): void {
  for (let held: usize = 0; ; ) {
    const was = atomic.cmpxchg<usize>(best.address(set), held, changetype<usize>(crossing));
    if (was == held || !comesFirst(crossing, changetype<Crossing>(was))) return;
    held = was;
  }
}

function offerList(list: i32, _end: i32): void {
  const keys = reached;
  // Each is a crossing's address, plus 4 where it is for its second set.
  const offers = changetype<Ints>(scratch);
  for (let at = usize(lists[2 * list]), end = usize(lists[2 * list + 1]); at < end; ) {
    let count = 0;
    for (const stop = at + min(end - at, BATCH * CROSSING_BYTES); at < stop; at += CROSSING_BYTES) {
      const crossing = changetype<Crossing>(at);
      offers[count] = i32(at);
      count += i32(crossing.key >= keys[crossing.from]);
      offers[count] = i32(at + 4);
      count += i32(crossing.key >= keys[crossing.to]);
    }
    for (let i = 0; i < count; i++) {
      const set = load<i32>(usize(offers[i]), offsetof<Crossing>('from'));
      if (set > lastFixed) offer(set, changetype<Crossing>(offers[i] & ~4));
    }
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
    reached[set] = i32.MIN_VALUE;
    rootOf(set);
  }
}

/** Unites the sets after `fixed` and before `end`, until none of them has a crossing. `ends` may be none. */
export function uniteSets(fixed: i32, end: i32, ends: Ints): void {
  lastFixed = fixed;
  taken = ends;
  parallel(end, 8 * GRAIN, openRace);
  do {
    anyUnited = filled<i32>(1, 0);
    parallel(lists.length >> 1, 1, renameList);
    parallel(lists.length >> 1, 1, offerList);
    isFirstRound = false;
    parallel(end, 4 * GRAIN, takeBest);
    parallel(end, 4 * GRAIN, flatten);
  } while (anyUnited[0]);
}
