// Labels for the direct method.
import { isIsolated } from '../field/mesh';
import { fetchedPlace } from '../field/order';
import { takerOf } from '../ftc/combination';
import { mergePathsOf } from '../ftc/insertion';
import { mergeTreeOf } from '../ftc/merge-tree';
import { firstSide, JOIN, Kind, kind, SPLIT } from '../job';
import { Ints, none } from '../runtime/vector';
import { nodes } from './assembly';
import { locate } from './locate';
import { PathSearch, prepareSearch } from './path-search';

let joinSearch = none<PathSearch>();
let splitSearch = none<PathSearch>();

export function prepareDirectLabels(): void {
  if (kind != Kind.Contour) return;
  joinSearch = prepareSearch(mergePathsOf(JOIN));
  splitSearch = prepareSearch(mergePathsOf(SPLIT));
}

/**
 * The growths and the trunks have put every vertex on a path of each merge tree. In the contour
 * tree it went with the one of its two arcs that the combination peeled first.
 */
function grownPath(v: i32, place: i64): i32 {
  if (kind != Kind.Contour) return mergeTreeOf(firstSide).owner[v] - 1;
  const joinSlot = joinSearch.slotBelow(mergeTreeOf(JOIN).owner[v] - 1, place, v);
  const splitSlot = splitSearch.slotBelow(mergeTreeOf(SPLIT).owner[v] - 1, place, v);
  return min(
    takerOf(JOIN, mergePathsOf(JOIN).nodeIn[joinSlot]),
    takerOf(SPLIT, mergePathsOf(SPLIT).nodeIn[splitSlot + 1]),
  );
}

export function labelDirectRun(labels: Ints, from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    const place = fetchedPlace(v - from, v);
    if (!isIsolated(v) && !nodes.has(v)) locate(grownPath(v, place), place, v, labels.address(v));
  }
}
