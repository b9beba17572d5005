// Makes the result the tree that is left after some of the ranked steps, and maps what is gone onto it.
//
// The vertices of a pruned arc go wherever its saddle's own vertex goes. Where a saddle has one arc on neither side,
// that changes as simplifying goes on. So such a saddle keeps its last pruned arc as a stub, which holds those vertices
// and is the first to go at any threshold that the result is meant for. What is pruned at a missing saddle has no arc.
import { FETCHED, unlabelListed } from '../field/order';
import { NONE } from '../job';
import { arcOfSlot } from '../output/assembly';
import { arcDown, arcUp, nodeLabel, nodeVertex, numberArcs, replaceNodes } from '../output/numbering';
import { filter } from '../runtime/scan';
import { alone, parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { fusedAbove, fusedBelow, leaf, pruned, saddle } from '../tree/pruning';

let taken = 0;
/** The ends of the arcs, equal for one that is gone. The lower ones then become the map from old arcs to new. */
let lower = none<Ints>();
let upper = none<Ints>();
/** How many arcs each node has above it and below it. */
let above = none<Ints>();
let below = none<Ints>();
/** Each node's stub, as an old arc. */
let stub = none<Ints>();
/** NONE for a node whose sample is missing, and 0 for the others. */
let missing = none<Ints>();
let survivors = none<Ints>();
let newVertices = none<Ints>();

function findMissing(from: i32, to: i32): void {
  unlabelListed(nodeVertex.address(from), 1, to - from, missing.from(from));
}

function takeSteps(): void {
  memory.copy(lower.address(0), arcDown.address(0), lower.length << 2);
  memory.copy(upper.address(0), arcUp.address(0), lower.length << 2);
  for (let step = 0; step < taken; step++) {
    upper[pruned[step]] = lower[pruned[step]];
    if (fusedBelow[step] == NONE) continue;
    upper[fusedBelow[step]] = upper[fusedAbove[step]];
    upper[fusedAbove[step]] = lower[fusedAbove[step]];
  }
  for (let arc = 0; arc < lower.length; arc++) {
    if (lower[arc] == upper[arc]) continue;
    above[lower[arc]]++;
    below[upper[arc]]++;
  }
  for (let step = taken - 1; step >= 0; step--) {
    const node = saddle[step];
    if (missing[node]) continue;
    if (above[node] == 1 || below[node] == 1 || above[node] + below[node] == 0 || stub[node] != NONE) continue;
    stub[node] = pruned[step];
    upper[pruned[step]] = node ^ leaf[step] ^ lower[pruned[step]];
    above[leaf[step]] = 1;
  }
}

/** Taken last first, each step's target is already known. */
function followSteps(): void {
  for (let step = taken - 1; step >= 0; step--) {
    const node = saddle[step];
    if (fusedBelow[step] != NONE) nodeLabel[node] = lower[fusedAbove[step]] = lower[fusedBelow[step]];
    const target = stub[node] == NONE ? nodeLabel[node] : lower[stub[node]];
    lower[pruned[step]] = nodeLabel[leaf[step]] = missing[node] ? NONE : target;
  }
}

function survives(node: i32): bool {
  return above[node] + below[node] > 0;
}

function numberSurvivors(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    newVertices[i] = nodeVertex[survivors[i]];
    stub[survivors[i]] = i;
  }
}

function renumberEnds(from: i32, to: i32): void {
  for (let arc = from; arc < to; arc++) {
    arcDown[arc] = stub[arcDown[arc]];
    arcUp[arc] = stub[arcUp[arc]];
  }
}

function mapArcs(from: i32, to: i32): void {
  for (let i = from; i < to; i++) if (arcOfSlot[i] != NONE) arcOfSlot[i] = lower[arcOfSlot[i]];
}

/** `nodeLabel` stays a table by the assembled tree's nodes. */
export function keepSurvivors(steps: i32): void {
  taken = steps;
  const nodes = nodeVertex.length;
  lower = vector<i32>(arcDown.length);
  upper = vector<i32>(arcDown.length);
  above = filled<i32>(nodes, 0);
  below = filled<i32>(nodes, 0);
  stub = filled<i32>(nodes, 0xff);
  missing = filled<i32>(nodes, 0);
  parallel(nodes, FETCHED, findMissing);
  alone(takeSteps);
  numberArcs(nodeVertex, lower, upper);
  alone(followSteps);
  parallel(arcOfSlot.length, GRAIN, mapArcs);
  survivors = filter(nodes, survives);
  newVertices = vector<i32>(survivors.length);
  parallel(survivors.length, GRAIN, numberSurvivors);
  parallel(arcDown.length, GRAIN, renumberEnds);
  replaceNodes(newVertices);
}
