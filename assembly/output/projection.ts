// Labels for the reduced method. A vertex lies on the tree's monotone way from its minimum to its maximum, or in a
// merge tree from its extremum to the root. Hop along that way to the path that spans its value, and search the path.
import { keys, placeOf, precedes } from '../field/keys';
import { isIsolated, isMesh } from '../field/mesh';
import { nx } from '../field/stencil';
import { isNode } from '../ftc/merge-tree';
import { nodeAt } from '../ftc/nodes';
import { Paths } from '../ftc/paths';
import { firstSide, JOIN, lastSide, NONE, SPLIT, vertexCount } from '../job';
import { basinsOf, extremumOf } from '../reduce/basins';
import { extremumVertex } from '../reduce/small-graph';
import { parallel } from '../runtime/team';
import { GRAIN, none, Vector, vector } from '../runtime/vector';
import { arcAbove } from './numbering';
import { PathSearch, prepareSearch } from './path-search';

/** Where a path ends: its target's place and vertex, and the path that the target is on. */
@unmanaged
class Exit {
  place: i64 = 0;
  vertex: i32 = 0;
  next: i32 = 0;
}

let tree = none<Paths>();
let search = none<PathSearch>();
let exits = none<Vector<v128>>();

function exitOf(path: i32): Exit {
  return changetype<Exit>(exits.address(path));
}

function describeExits(from: i32, to: i32): void {
  for (let path = from; path < to; path++) {
    const slot = tree.falling[path] ? tree.firstSlot[path] : tree.firstSlot[path + 1] - 1;
    const exit = exitOf(path);
    exit.place = search.places[slot];
    exit.vertex = search.vertices[slot];
    exit.next = tree.pathOf[tree.nodeIn[slot]];
  }
}

function pointExtremaAtPaths(from: i32, to: i32): void {
  for (let number = from; number < to; number++) {
    const g = extremumVertex[number];
    if (g != NONE && isNode[g]) extremumVertex[number] = tree.pathOf[nodeAt[g]];
  }
}

function pathOfVertex(v: i32, place: i64): i32 {
  let low = firstSide == JOIN ? extremumVertex[extremumOf(basinsOf(JOIN), v)] : i32.MAX_VALUE;
  let high = lastSide == SPLIT ? extremumVertex[extremumOf(basinsOf(SPLIT), v)] : i32.MAX_VALUE;
  while (low != high) {
    if (low < high) {
      const exit = exitOf(low);
      if (!precedes(exit.place, exit.vertex, place, v)) return low;
      low = exit.next;
    } else {
      const exit = exitOf(high);
      if (!precedes(place, v, exit.place, exit.vertex)) return high;
      high = exit.next;
    }
  }
  return low;
}

function projectChunk(from: i32, to: i32): void {
  const places = search.places;
  while (from < to) {
    const end = isMesh ? from + 1 : min(to, from + nx - (from % nx));
    let low = i64.MAX_VALUE;
    let high = i64.MIN_VALUE;
    let label = NONE;
    for (let v = from; v < end; v++) {
      const place = placeOf(v);
      if (place <= low || place >= high) {
        if (isIsolated(v)) {
          keys[v] = NONE;
          continue;
        }
        const slot = search.slotBelow(pathOfVertex(v, place), place, v);
        low = places[slot];
        high = places[slot + 1];
        if (place <= low || place >= high) high = i64.MIN_VALUE;
        label = arcAbove[slot];
      }
      keys[v] = label;
    }
    from = end;
  }
}

/** Overwrites each regular vertex's key with its label. */
export function project(paths: Paths): void {
  tree = paths;
  search = prepareSearch(paths);
  exits = vector<v128>(paths.count);
  parallel(paths.count, GRAIN, describeExits);
  parallel(extremumVertex.length, GRAIN, pointExtremaAtPaths);
  parallel(vertexCount, 16 * GRAIN, projectChunk);
}
