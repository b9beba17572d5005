// Labels for the direct method, where the growths and the trunks have put every vertex on a path of each merge tree.
import { keys, placeOf, replaceKeys } from '../field/keys';
import { isIsolated } from '../field/mesh';
import { takerOf } from '../ftc/combination';
import { mergePathsOf } from '../ftc/insertion';
import { mergeTreeOf } from '../ftc/merge-tree';
import { Paths } from '../ftc/paths';
import { rank } from '../ftc/ranks';
import { firstSide, JOIN, Kind, kind, NONE, SPLIT, vertexCount } from '../job';
import { parallel } from '../runtime/team';
import { GRAIN, none } from '../runtime/vector';
import { arcAbove } from './numbering';
import { PathSearch, prepareSearch } from './path-search';

let search = none<PathSearch>();
let joinSearch = none<PathSearch>();
let splitSearch = none<PathSearch>();

/** A vertex lies on one arc of each merge tree, and went with the one that the combination peeled first. */
function contourPathOf(v: i32, place: i64): i32 {
  const joinSlot = joinSearch.slotBelow(mergeTreeOf(JOIN).owner[v] - 1, place, v);
  const splitSlot = splitSearch.slotBelow(mergeTreeOf(SPLIT).owner[v] - 1, place, v);
  return min(
    takerOf(JOIN, mergePathsOf(JOIN).nodeIn[joinSlot]),
    takerOf(SPLIT, mergePathsOf(SPLIT).nodeIn[splitSlot + 1]),
  );
}

function labelChunk(from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    if (isIsolated(v)) {
      keys[v] = NONE;
      continue;
    }
    const place = placeOf(v);
    const path = kind == Kind.Contour ? contourPathOf(v, place) : mergeTreeOf(firstSide).owner[v] - 1;
    keys[v] = arcAbove[search.slotBelow(path, place, v)];
  }
}

/** Overwrites each regular vertex's key with its label. */
export function labelDirectly(tree: Paths): void {
  replaceKeys(rank);
  search = prepareSearch(tree);
  if (kind == Kind.Contour) {
    joinSearch = prepareSearch(mergePathsOf(JOIN));
    splitSearch = prepareSearch(mergePathsOf(SPLIT));
  }
  parallel(vertexCount, GRAIN, labelChunk);
}
