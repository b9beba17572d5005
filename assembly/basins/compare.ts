// What is higher than what in a window: by the sample, then by the depth, and last by the id.
import { wide } from '../field/keys';
import { allDirections, CUBE } from '../field/stencil';
import { inCubes } from '../job';
import { exists, Ints, none } from '../runtime/vector';
import {
  canFold,
  claimInts,
  flip,
  keySteps,
  keys,
  LANES,
  levelOf,
  longestRun,
  ties,
  vertexSteps,
  visitRows,
} from './window';

/** For each vertex of the run: those around it that are higher, as a mask, and the direction of the highest neighbour. */
export let higher = none<Ints>();
export let steepest = none<Ints>();

/** The run's steps, in which -1 marks a vertex to leave out. */
let own = none<Ints>();

/** A crossing's place. That of a 64-bit sample has no room for the depth. */
export function placeOf(i: i32): i64 {
  return levelOf(i) + (wide ? 0 : ties[i] + 0xff);
}

/** What decides between equal samples, for the vertex at index `i` whose id is `step` from some other. */
function tieOf(i: i32, step: i32): i64 {
  return (i64(ties[i]) << 32) + (step ^ flip);
}

/** The highest of some directions from the vertex at index `i`. */
export function highestOf(i: i32, directions: i32): i32 {
  let best = 0;
  let most = i64.MIN_VALUE;
  let mostTie = i64.MIN_VALUE;
  for (let left = directions; left; left &= left - 1) {
    const other = i + keySteps[ctz(left)];
    const level = levelOf(other);
    const tie = tieOf(other, vertexSteps[ctz(left)]);
    const isHigher = i32(level > most) | (i32(level == most) & i32(tie > mostTie));
    best = select<i32>(ctz(left), best, isHigher);
    mostTie = select<i64>(tie, mostTie, isHigher);
    most = max(most, level);
  }
  return best;
}

export function compareOne(i: i32, around: i32): void {
  const ownLevel = levelOf(i);
  const ownTie = tieOf(i, 0);
  let mask = 0;
  for (let left = around; left; left &= left - 1) {
    const other = i + keySteps[ctz(left)];
    const level = levelOf(other);
    const winsTie = i32(tieOf(other, vertexSteps[ctz(left)]) > ownTie);
    mask |= left & -left & -(i32(level > ownLevel) | (i32(level == ownLevel) & winsTie));
  }
  higher[i] = mask;
  steepest[i] = highestOf(i, mask & allDirections);
}

// From here on `T` has 16 bits where the depths are folded into the keys, which then decide alone.
@unmanaged
class Four {
  @inline
  static above<T>(key: v128, tie: v128, otherKey: v128, otherTie: v128): v128 {
    if (sizeof<T>() == 2) return i32x4.gt_s(key, otherKey);
    return v128.or(i32x4.gt_s(key, otherKey), v128.and(i32x4.eq(key, otherKey), i32x4.gt_s(tie, otherTie)));
  }

  /** The ties lie `apart` bytes from their keys. */
  @inline
  static ties<T>(at: usize, apart: usize): v128 {
    return sizeof<T>() == 2 ? i32x4.splat(0) : v128.load(at + apart);
  }

  @inline
  static beat<T>(at: usize, apart: usize, key: v128, tie: v128): v128 {
    return Four.above<T>(v128.load(at), Four.ties<T>(at, apart), key, tie);
  }

  @inline
  static loseTo<T>(at: usize, apart: usize, key: v128, tie: v128): v128 {
    return Four.above<T>(key, tie, v128.load(at), Four.ties<T>(at, apart));
  }
}

function findHigher<T>(i: i32, around: i32): void {
  const at = keys.address(i);
  const apart = ties.address(0) - keys.address(0);
  const table = keySteps;
  const a = v128.load(at);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  const d = v128.load(at, 48);
  const e = Four.ties<T>(at, apart);
  const f = Four.ties<T>(at + 16, apart);
  const g = Four.ties<T>(at + 32, apart);
  const h = Four.ties<T>(at + 48, apart);
  const later = around & (inCubes() ? -1 << 13 : -1 << 7);
  // The later directions count as higher until they are found to be lower.
  let p = i32x4.splat(later);
  let q = p;
  let r = p;
  let s = p;
  for (let left = around ^ later; left; left &= left - 1) {
    const other = at + (table[ctz(left)] << 2);
    const bit = i32x4.splat(left & -left);
    p = v128.xor(p, v128.and(bit, Four.beat<T>(other, apart, a, e)));
    q = v128.xor(q, v128.and(bit, Four.beat<T>(other + 16, apart, b, f)));
    r = v128.xor(r, v128.and(bit, Four.beat<T>(other + 32, apart, c, g)));
    s = v128.xor(s, v128.and(bit, Four.beat<T>(other + 48, apart, d, h)));
  }
  for (let left = later; left; left &= left - 1) {
    const other = at + (table[ctz(left)] << 2);
    const bit = i32x4.splat(left & -left);
    p = v128.xor(p, v128.and(bit, Four.loseTo<T>(other, apart, a, e)));
    q = v128.xor(q, v128.and(bit, Four.loseTo<T>(other + 16, apart, b, f)));
    r = v128.xor(r, v128.and(bit, Four.loseTo<T>(other + 32, apart, c, g)));
    s = v128.xor(s, v128.and(bit, Four.loseTo<T>(other + 48, apart, d, h)));
  }
  const target = higher.address(i);
  v128.store(target, p);
  v128.store(target, q, 16);
  v128.store(target, r, 32);
  v128.store(target, s, 48);
}

/** For eight vertices. Directions come in rising order, so the last that is not below the best so far is the greatest. */
function findSteepest<T>(i: i32, neighbours: i32): void {
  const at = keys.address(i);
  const apart = ties.address(0) - keys.address(0);
  const table = keySteps;
  let a = i32x4.splat(i32.MIN_VALUE);
  let b = a;
  let e = a;
  let f = a;
  let p = i32x4.splat(0);
  let q = p;
  for (let left = neighbours; left; left &= left - 1) {
    const other = at + (table[ctz(left)] << 2);
    const direction = i32x4.splat(ctz(left));
    const firstStays = Four.loseTo<T>(other, apart, a, e);
    const secondStays = Four.loseTo<T>(other + 16, apart, b, f);
    p = i32x4.max_s(p, v128.andnot(direction, firstStays));
    q = i32x4.max_s(q, v128.andnot(direction, secondStays));
    a = i32x4.max_s(a, v128.load(other));
    b = i32x4.max_s(b, v128.load(other, 16));
    if (sizeof<T>() > 2) {
      e = v128.bitselect(e, v128.load(other + apart), firstStays);
      f = v128.bitselect(f, v128.load(other + apart, 16), secondStays);
    }
  }
  v128.store(steepest.address(i), p);
  v128.store(steepest.address(i), q, 16);
}

/** Whether the steps of so many vertices as are compared at once are all -1. */
function areLeftOut(steps: usize): bool {
  const half = v128.and(v128.load(steps), v128.load(steps, 16));
  return !v128.any_true(v128.not(v128.and(half, v128.and(v128.load(steps, 32), v128.load(steps, 48)))));
}

function compareGroups<T>(start: i32, end: i32, around: i32): void {
  for (let i = start; i < end; i += LANES) {
    if (areLeftOut(own.address(i))) continue;
    findHigher<T>(i, around);
    findSteepest<T>(i, around & allDirections);
    findSteepest<T>(i + 8, around & allDirections);
  }
}

function compareWanted(i: i32, around: i32): void {
  if (own[i] != -1) compareOne(i, around);
}

function compareRow(start: i32, end: i32, around: i32): void {
  if (wide) for (let i = start + 1; i < end - 1; i++) compareWanted(i, around);
  else if (canFold()) compareGroups<i16>(start, end, around);
  else compareGroups<i32>(start, end, around);
}

/** Fills `higher` and `steepest` for the run's vertices, but for those whose step is -1. */
export function compareRun(from: i32, to: i32, steps: Ints): void {
  if (!exists(higher)) {
    higher = claimInts(longestRun() + LANES);
    steepest = claimInts(longestRun() + LANES);
  }
  own = steps;
  visitRows(from, to, inCubes() ? CUBE : allDirections, compareRow, compareWanted);
}
