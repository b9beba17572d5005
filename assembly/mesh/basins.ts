// Leads every mesh vertex down to a minimum and up to a maximum: first a step, and then on to the end.
// Threads race for both, and any winner will do. The steepest steps only make the basins more compact.
import { ways } from '../blocks/summary';
import { keys, loadKeys, lowKeys, sortLoaded } from '../field/order';
import { JOIN, SPLIT, vertexCount } from '../job';
import { free, scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { endOf, visitEdges } from './edges';
import { toPoints } from './points';

/** Each point's rank in the order of the values, and the point of each rank. */
export let rankOf = none<Ints>();
export let byRank = none<Ints>();

/** At 2 * point + side: the rank of a step, then the step's point, and in the end the leaf. These are the ways. */
let ends = none<Ints>();

function invert(from: i32, to: i32): void {
  toPoints(byRank.from(from), to - from);
  for (let rank = from; rank < to; rank++) {
    const v = byRank[rank];
    rankOf[v] = ends[2 * v + JOIN] = ends[2 * v + SPLIT] = rank;
  }
}

/** A store that is not wanted goes to scratch. To write the old value back could undo another thread's only step. */
function offer(steps: Ints, v: i32, lowest: i32, highest: i32, nowhere: usize): void {
  const at = steps.address(2 * v);
  store<i32>(select<usize>(at, nowhere, lowest < load<i32>(at)), lowest);
  store<i32>(select<usize>(at + 4, nowhere, highest > load<i32>(at, 4)), highest);
}

function stepAlong(v: i32, entries: Ints, count: i32): void {
  const ranks = rankOf;
  const steps = ends;
  const nowhere = scratch;
  const own = ranks[v];
  let lowest = own;
  let highest = own;
  for (let i = 0; i < count; i++) {
    const u = endOf(entries[i]);
    lowest = min(lowest, ranks[u]);
    highest = max(highest, ranks[u]);
    offer(steps, u, own, own, nowhere);
  }
  offer(steps, v, lowest, highest, nowhere);
}

function stepChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) visitEdges(v, stepAlong);
}

function nameSteps(from: i32, to: i32): void {
  for (let i = from; i < to; i++) ends[i] = byRank[ends[i]];
}

/** Each pass at least halves what is left of every path, and its loads do not wait for one another. */
function leap(from: i32, to: i32): void {
  const steps = ends;
  let moved = 0;
  for (let i = from; i < to; i++) {
    const near = steps[2 * steps[i] + (i & 1)];
    const far = steps[2 * near + (i & 1)];
    steps[i] = far;
    moved |= near ^ far;
  }
  if (moved) unfinished[0] = 1;
}

let unfinished = none<Ints>();

export function findBasins(): void {
  loadKeys(none<Ints>());
  byRank = sortLoaded();
  rankOf = keys;
  free(lowKeys);
  ends = vector<i32>(2 * vertexCount);
  parallel(vertexCount, GRAIN, invert);
  parallel(vertexCount, 4 * GRAIN, stepChunk);
  parallel(2 * vertexCount, 4 * GRAIN, nameSteps);
  do {
    unfinished = filled<i32>(1, 0);
    parallel(2 * vertexCount, 4 * GRAIN, leap);
  } while (unfinished[0]);
  ways.words = ends;
  ways.count = vertexCount;
}
