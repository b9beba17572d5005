// Foresees, before the tree is ranked, how far the branch reaches that runs along each of FTC's paths.
import { FETCHED } from '../field/order';
import { gatherValues } from '../host';
import { Kind, kind, NONE } from '../job';
import { Exit, exitOf, startOf, tree } from '../output/routes';
import { allocate, scratch } from '../runtime/arena';
import { alone, parallel } from '../runtime/team';

/** A vertex that a branch is likely to start at. */
@unmanaged
export class Tip {
  value: f64 = 0;
  vertex: i32 = 0;
  padding: i32 = 0;
}

/** A path's two tips come first: the farthest of those that lead to its start, and of all that lead into it. */
@unmanaged
class Reach {
  first: v128 = i32x4.splat(0);
  farthest: v128 = i32x4.splat(0);
  /** The {@link wayLeft} at which the farthest comes in. */
  entrance: i64 = 0;
  endValue: f64 = 0;
}

let reaches: usize = 0;

function reachOf(path: i32): Reach {
  return changetype<Reach>(reaches + usize(path) * offsetof<Reach>());
}

function tipOf(path: i32, isFarthest: bool): Tip {
  return changetype<Tip>(changetype<usize>(reachOf(path)) + usize(isFarthest) * offsetof<Reach>('farthest'));
}

/** For a place on a path, a number that falls along it. */
export function wayLeft(path: i32, place: i64): i64 {
  return place ^ (i64(tree.falling[path]) - 1);
}

export function likelyTip(path: i32, place: i64): Tip {
  return tipOf(path, wayLeft(path, place) < reachOf(path).entrance);
}

export function endValueOf(path: i32): f64 {
  return reachOf(path).endValue;
}

function measureEnds(from: i32, to: i32): void {
  const values = scratch + 4 * FETCHED;
  for (let path = from; path < to; path++) store<i32>(scratch + 4 * (path - from), startOf(path));
  gatherValues(scratch, 1, to - from, values);
  for (let path = from; path < to; path++) {
    tipOf(path, false).value = load<f64>(values + 8 * (path - from));
    tipOf(path, false).vertex = load<i32>(scratch + 4 * (path - from));
    reachOf(path).farthest = reachOf(path).first;
    reachOf(path).entrance = i64.MAX_VALUE;
  }
  gatherValues(changetype<usize>(exitOf(from)) + offsetof<Exit>('vertex'), 4, to - from, values);
  for (let path = from; path < to; path++) reachOf(path).endValue = load<f64>(values + 8 * (path - from));
}

function isFarther(tip: Tip, other: Tip, falls: u8): bool {
  return (tip.value == other.value ? tip.vertex > other.vertex : tip.value > other.value) == bool(falls);
}

/** A contour tree's paths are numbered toward the root. */
function passOnTips(): void {
  for (let path = 0; path < tree.count; path++) {
    const exit = exitOf(path);
    const next = exit.next;
    const falls = tree.falling[path];
    if (next == NONE || tree.falling[next] != falls) continue;
    if (isFarther(tipOf(path, true), tipOf(next, false), falls) && startOf(next) == exit.vertex)
      reachOf(next).first = reachOf(path).farthest;
    if (!isFarther(tipOf(path, true), tipOf(next, true), falls)) continue;
    reachOf(next).farthest = reachOf(path).farthest;
    reachOf(next).entrance = wayLeft(next, exit.place);
  }
}

export function findReaches(): void {
  reaches = allocate(u64(tree.count) * offsetof<Reach>());
  parallel(tree.count, FETCHED, measureEnds);
  if (kind == Kind.Contour) alone(passOnTips);
}
