// Labels for the methods without blocks. Each takes a run of vertices whose keys have been fetched.
import { isIsolated } from '../field/mesh';
import { fetchedPlace } from '../field/order';
import { takerOf } from '../ftc/combination';
import { mergePathsOf } from '../ftc/insertion';
import { isNode, mergeTreeOf } from '../ftc/merge-tree';
import { firstSide, JOIN, Kind, kind, lastSide, NONE, reduced, SPLIT } from '../job';
import { basinsOf, extremumOf } from '../mesh/extrema';
import { extremumVertex } from '../mesh/small-graph';
import { parallel } from '../runtime/team';
import { GRAIN, Ints, none } from '../runtime/vector';
import { nodes } from './assembly';
import { locate } from './locate';
import { PathSearch, prepareSearch } from './path-search';
import { NO_END, pathOfLeaf, route } from './routes';

let joinSearch = none<PathSearch>();
let splitSearch = none<PathSearch>();
/** The path of each extremum number. */
let extremumPath = none<Ints>();

function findExtremumPaths(from: i32, to: i32): void {
  for (let number = from; number < to; number++) {
    const g = extremumVertex[number];
    if (g != NONE && isNode[g]) extremumPath[number] = pathOfLeaf(g);
  }
}

export function prepareGraphLabels(): void {
  if (reduced) {
    extremumPath = extremumVertex;
    parallel(extremumVertex.length, GRAIN, findExtremumPaths);
  } else if (kind == Kind.Contour) {
    joinSearch = prepareSearch(mergePathsOf(JOIN));
    splitSearch = prepareSearch(mergePathsOf(SPLIT));
  }
}

function endOfWay(side: i32, v: i32): i32 {
  return side == firstSide || side == lastSide ? extremumPath[extremumOf(basinsOf(side), v)] : NO_END;
}

/**
 * In the direct method the growths and the trunks have put every vertex on a path of each merge tree. In the contour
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

export function labelGraphRun(labels: Ints, from: i32, to: i32): void {
  for (let v = from; v < to; v++) {
    const place = fetchedPlace(v - from, v);
    labels[v] = NONE;
    if (isIsolated(v) || nodes.has(v)) continue;
    const path = reduced ? route(endOfWay(JOIN, v), endOfWay(SPLIT, v), place, v) : grownPath(v, place);
    locate(path, place, v, labels.address(v));
  }
}
