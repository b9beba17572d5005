// For each vertex and side, some extremum that a monotone path reaches from it: a minimum for the join side.
// An entry is ~extremum. Until basins.ts has finished, it can also be a vertex further along such a path.
import { firstSide, JOIN, lastSide, SPLIT, vertexCount } from '../job';
import { filled, Ints, none, vector } from '../runtime/vector';

const NUMBERS_AT_ONCE = 64;

export let downward = none<Ints>();
export let upward = none<Ints>();

// Extrema of both sides are numbered together, roughly in the order of memory, with a few gaps.
let numbersTaken = none<Ints>();
let nextNumber = 0;

export function openBasins(): void {
  numbersTaken = filled<i32>(1, 0);
  nextNumber = 0;
  if (firstSide == JOIN) downward = vector<i32>(vertexCount);
  if (lastSide == SPLIT) upward = vector<i32>(vertexCount);
}

export function basinsOf(side: i32): Ints {
  return side == JOIN ? downward : upward;
}

export function extremumOf(basins: Ints, v: i32): i32 {
  return ~basins[v];
}

export function extremumNumbers(): i32 {
  return numbersTaken[0];
}

export function newExtremum(): i32 {
  if (nextNumber % NUMBERS_AT_ONCE == 0) nextNumber = numbersTaken.add(0, NUMBERS_AT_ONCE);
  return ~nextNumber++;
}
