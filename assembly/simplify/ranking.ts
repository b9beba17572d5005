// Prunes the assembled tree to the end, on one thread, with the same kernel that src/tree uses.
import { gatherValues } from '../host';
import { NONE } from '../job';
import * as numbered from '../output/numbering';
import { allocate } from '../runtime/arena';
import { alone, parallel } from '../runtime/team';
import { GRAIN, Ints, none, Vector, vector } from '../runtime/vector';
import * as pruning from '../tree/pruning';

/** For each arc, the values at the two ends of its branch. */
export let branchTop = none<Vector<f64>>();
export let branchBottom = none<Vector<f64>>();

let stepCount = none<Ints>();

export function steps(): i32 {
  return stepCount[0];
}

function copyArcs(from: i32, to: i32): void {
  memory.copy(pruning.arcDown.address(from), numbered.arcDown.address(from), (to - from) << 2);
  memory.copy(pruning.arcUp.address(from), numbered.arcUp.address(from), (to - from) << 2);
}

function readValues(from: i32, to: i32): void {
  gatherValues(numbered.nodeVertex.address(from), 1, to - from, pruning.nodeValue.address(from));
}

function spanBranch(arc: i32, end: i32, otherEnd: i32): void {
  branchTop[arc] = max(pruning.nodeValue[end], pruning.nodeValue[otherEnd]);
  branchBottom[arc] = min(pruning.nodeValue[end], pruning.nodeValue[otherEnd]);
}

function pruneToEnd(): void {
  pruning.countSides();
  const count = pruning.prune(false, NaN, false);
  stepCount[0] = count;
  for (let step = 1; step < count; step++) pruning.level[step] = max(pruning.level[step], pruning.level[step - 1]);
  for (let arc = 0; arc < branchTop.length; arc++) {
    if (pruning.arcUp[arc] != NONE) spanBranch(arc, pruning.arcDown[arc], pruning.arcUp[arc]);
  }
  for (let step = count - 1; step >= 0; step--) {
    spanBranch(pruning.pruned[step], pruning.leaf[step], pruning.saddle[step]);
    const below = pruning.fusedBelow[step];
    if (below == NONE) continue;
    branchTop[pruning.fusedAbove[step]] = branchTop[below];
    branchBottom[pruning.fusedAbove[step]] = branchBottom[below];
  }
}

/** Leaves the steps in tree/pruning.ts, each with the largest height so far as its level. */
export function rankBranches(): void {
  const arcs = numbered.arcDown.length;
  const nodes = numbered.nodeVertex.length;
  stepCount = vector<i32>(1);
  branchTop = vector<f64>(arcs);
  branchBottom = vector<f64>(arcs);
  pruning.reservePruning(arcs, nodes, allocate(pruning.pruningBytes(arcs, nodes)));
  parallel(arcs, 8 * GRAIN, copyArcs);
  parallel(nodes, GRAIN, readValues);
  alone(pruneToEnd);
}
