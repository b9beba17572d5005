// The depths 0 and 1 of a grid, each in a pass over its runs. See depths.ts.
import { mayBeMissing, missingKey, wide } from '../field/keys';
import { allDirections } from '../field/stencil';
import { vertexCount } from '../job';
import { keepClaims } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { Bytes, none, roomFor } from '../runtime/vector';
import { DEEPEST, depths, OPEN, withDepth } from './depths';
import { listSeam, visitSeam } from './seam';
import { flip, keySteps, keys, LANES, levelOf, loadWindow, longestRun, vertexSteps, visitRows } from './window';

/** The run's depths after the first pass. Other threads change those around it, but none from 0 or to it. */
let known = none<Bytes>();
/** Its depths after this pass. */
let found = none<Bytes>();

@unmanaged
class Sixteen {
  @inline
  static narrow(a: v128, b: v128, c: v128, d: v128): v128 {
    return i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
  }

  @inline
  static equal(at: usize, a: v128, b: v128, c: v128, d: v128): v128 {
    const first = i32x4.eq(v128.load(at), a);
    const second = i32x4.eq(v128.load(at, 16), b);
    return Sixteen.narrow(first, second, i32x4.eq(v128.load(at, 32), c), i32x4.eq(v128.load(at, 48), d));
  }

  @inline
  static below(at: usize, a: v128, b: v128, c: v128, d: v128): v128 {
    const first = i32x4.gt_s(a, v128.load(at));
    const second = i32x4.gt_s(b, v128.load(at, 16));
    return Sixteen.narrow(first, second, i32x4.gt_s(c, v128.load(at, 32)), i32x4.gt_s(d, v128.load(at, 48)));
  }
}

/** Missing samples get 0, so that nothing spreads among them. */
function firstDepth(i: i32, around: i32): u8 {
  const own = levelOf(i);
  if (mayBeMissing() && (wide ? own : own >> 32) == (missingKey ^ flip)) return 0;
  let depth = DEEPEST;
  for (let left = around; left; left &= left - 1) {
    const level = levelOf(i + keySteps[ctz(left)]);
    if (level > own) return 0;
    if (level == own) depth = OPEN;
  }
  return depth;
}

function firstDepths(i: i32, around: i32): v128 {
  const at = keys.address(i);
  const table = keySteps;
  const absent = i32x4.splat(i32(missingKey) ^ flip);
  const missing = mayBeMissing() ? Sixteen.equal(at, absent, absent, absent, absent) : i8x16.splat(0);
  if (i8x16.all_true(missing)) return i8x16.splat(0);
  let a = i32x4.splat(i32.MIN_VALUE);
  let b = a;
  let c = a;
  let d = a;
  for (let left = around; left; left &= left - 1) {
    const other = at + (table[ctz(left)] << 2);
    a = i32x4.max_s(a, v128.load(other));
    b = i32x4.max_s(b, v128.load(other, 16));
    c = i32x4.max_s(c, v128.load(other, 32));
    d = i32x4.max_s(d, v128.load(other, 48));
  }
  const unbeaten = v128.bitselect(i8x16.splat(OPEN), i8x16.splat(DEEPEST), Sixteen.equal(at, a, b, c, d));
  return v128.andnot(unbeaten, v128.or(missing, Sixteen.below(at, a, b, c, d)));
}

function secondDepth(i: i32, around: i32): u8 {
  if (known[i] != OPEN) return known[i];
  for (let left = around; left; left &= left - 1) {
    if (known[i + vertexSteps[ctz(left)]] == 0 && levelOf(i + keySteps[ctz(left)]) == levelOf(i)) return 1;
  }
  return OPEN;
}

function secondDepths(i: i32, around: i32): v128 {
  const before = v128.load(known.address(i));
  const open = i8x16.eq(before, i8x16.splat(OPEN));
  if (!v128.any_true(open)) return before;
  const at = keys.address(i);
  const a = v128.load(at);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  const d = v128.load(at, 48);
  let touches = i8x16.splat(0);
  for (let left = around; left; left &= left - 1) {
    const beside = v128.load(known.address(i + vertexSteps[ctz(left)]));
    const atRim = v128.and(open, i8x16.eq(beside, i8x16.splat(0)));
    if (!v128.any_true(atRim)) continue;
    touches = v128.or(touches, v128.and(atRim, Sixteen.equal(keys.address(i + keySteps[ctz(left)]), a, b, c, d)));
  }
  return v128.bitselect(i8x16.splat(1), before, touches);
}

let isFirstPass = true;

function markOne(i: i32, around: i32): void {
  found[i] = isFirstPass ? firstDepth(i, around) : secondDepth(i, around);
}

function markRow(start: i32, end: i32, around: i32): void {
  for (let i = start; i < end; i += wide ? 1 : LANES) {
    if (wide) markOne(i, around);
    else v128.store(found.address(i), isFirstPass ? firstDepths(i, around) : secondDepths(i, around));
  }
}

function hasOpen(from: i32, to: i32): bool {
  for (let v = from; v < to; v += 16) if (withDepth(OPEN, v, to)) return true;
  return false;
}

/** Whether a neighbour across the seam could change what was found. */
function isInDoubt(i: i32): bool {
  return isFirstPass ? found[i] != 0 : found[i] == OPEN;
}

function markRun(from: i32, to: i32): void {
  if (!isFirstPass && !hasOpen(from, to)) return;
  known = depths.from(from);
  found = roomFor(found, longestRun() + LANES);
  loadWindow(from, to, false);
  visitRows(from, to, allDirections, markRow, markOne);
  listSeam(from, to, isInDoubt);
  visitSeam(from, markOne);
  memory.copy(depths.address(from), found.address(0), to - from);
}

export function findGridRims(): void {
  parallel(vertexCount, longestRun(), markRun);
  isFirstPass = false;
  parallel(vertexCount, longestRun(), markRun);
  keepClaims();
}
