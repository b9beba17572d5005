// Puts a tree in its canonical form: nodes by vertex id, arcs by their lower and then their upper node.
import { isMesh } from '../field/mesh';
import { NONE } from '../job';
import { free, mark, release } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { Bytes, filled, GRAIN, Ints, none, vector } from '../runtime/vector';

export let nodeVertex = none<Ints>();
/** The label of each node's own vertex. */
export let nodeLabel = none<Ints>();
export let arcDown = none<Ints>();
export let arcUp = none<Ints>();

const NO_ARC = 0x7f7f7f7f;

let lower = none<Ints>();
let upper = none<Ints>();
/** Each arc's index in the list. */
let listed = none<Ints>();
/** Any one of the arcs below each node. */
let someBelow = none<Ints>();
/** For each node: 1 if it has just one arc above. */
let oneAbove = none<Bytes>();

function isArc(index: i32): bool {
  return lower[index] != upper[index];
}

function gatherEnds(from: i32, to: i32): void {
  for (let arc = from; arc < to; arc++) {
    arcDown[arc] = lower[listed[arc]];
    arcUp[arc] = upper[listed[arc]];
  }
}

/** Sorts each node's arcs by insertion. A chunk takes the nodes whose first arc it has. */
function sortRuns(from: i32, to: i32): void {
  const down = arcDown;
  const up = arcUp;
  const count = down.length;
  while (from > 0 && from < count && down[from] == down[from - 1]) from++;
  while (to < count && down[to] == down[to - 1]) to++;
  for (let arc = from, first = from; arc < to; arc++) {
    first = select<i32>(first, arc, down[arc] == down[first]);
    nodeLabel[down[arc]] = first;
    oneAbove[down[arc]] = u8(arc == first);
    const end = up[arc];
    if (end >= up[max(arc - 1, first)]) continue;
    const index = listed[arc];
    let at = arc;
    for (; at > first && up[at - 1] > end; at--) {
      up[at] = up[at - 1];
      listed[at] = listed[at - 1];
    }
    up[at] = end;
    listed[at] = index;
  }
}

function forgetEnds(from: i32, to: i32): void {
  memory.fill(lower.address(from), u8(NONE), (to - from) << 2);
}

function writeNumbers(from: i32, to: i32): void {
  for (let arc = from; arc < to; arc++) {
    lower[listed[arc]] = arc;
    someBelow[arcUp[arc]] = arc;
  }
}

// Atomic operations would make each of these loops wait for every cache miss, so only the rare case has one.
function noteSeveralBelow(from: i32, to: i32): void {
  for (let arc = from; arc < to; arc++) {
    const node = arcUp[arc];
    const some = someBelow[node];
    if (i32(some == arc) | oneAbove[node]) continue;
    nodeLabel.lower(node, min(arc, max(some, ~some)));
    if (some >= 0) someBelow[node] = ~some;
  }
}

function labelByArcBelow(from: i32, to: i32): void {
  for (let node = from; node < to; node++) {
    const some = someBelow[node];
    nodeLabel[node] = select<i32>(nodeLabel[node], some, oneAbove[node] | i32(some < 0));
  }
}

/**
 * Takes a list of arcs as indices into `vertices`, where an entry with equal ends is no arc.
 * Replaces each lower end by the arc's number, or by NONE.
 */
export function numberArcs(vertices: Ints, lowerEnds: Ints, upperEnds: Ints): void {
  nodeVertex = vertices;
  lower = lowerEnds;
  upper = upperEnds;
  listed = filter(lower.length, isArc);
  // Only a mesh's node can have more arcs than insertion sorts quickly.
  if (isMesh) sortBy(upper, listed);
  sortBy(lower, listed);
  const count = listed.length;
  arcDown = vector<i32>(count);
  arcUp = vector<i32>(count);
  nodeLabel = filled<i32>(vertices.length, u8(NO_ARC));
  const position = mark();
  oneAbove = filled<u8>(vertices.length, 0);
  someBelow = filled<i32>(vertices.length, u8(NONE));
  parallel(count, GRAIN, gatherEnds);
  parallel(count, GRAIN, sortRuns);
  parallel(lower.length, 8 * GRAIN, forgetEnds);
  parallel(count, GRAIN, writeNumbers);
  parallel(count, GRAIN, noteSeveralBelow);
  parallel(vertices.length, GRAIN, labelByArcBelow);
  release(position);
  free(listed);
}

/** For a simplified tree, whose vertices are labelled by the nodes of the assembled one. */
export function replaceNodeLabels(labels: Ints): void {
  nodeLabel = labels;
}
