// Makes the result the tree that is left at a threshold, and maps what is gone onto it.
//
// The vertices of a pruned arc go wherever its saddle's own vertex goes. Where a saddle has one arc on neither side,
// that changes as simplifying goes on. So such a saddle keeps its last pruned arc as a stub, which holds those vertices
// and is the first to go at any threshold that the result is meant for. What is pruned at a missing saddle has no arc.
//
// A stem has the label of its **outlet**: the first stem on its way to the root that ends at a kept node, is pruned at
// a missing one, or is a last arc. The outlet of a kept node has that node's index in the result as its `source`.
import { FETCHED, unlabelListed } from '../field/order';
import { NONE } from '../job';
import { nodes } from '../output/assembly';
import { nodeLabel, numberArcs, replaceNodeLabels } from '../output/numbering';
import { filter } from '../runtime/scan';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { Stem, stemAt, stemCount, stemOfNode } from './stems';

/** The label of each stem's arc. */
export let labelOfStem = none<Ints>();

let threshold: f64 = 0;
/** By the assembled tree's nodes: NONE if the sample is missing and otherwise 0; 1 if kept; the own vertex's label. */
let missing = none<Ints>();
let kept = none<Ints>();
let ownLabel = none<Ints>();
/** By kept nodes: the assembled node, its vertex, the ends of its arc toward the root, and where what it lost goes. */
let survivors = none<Ints>();
let vertices = none<Ints>();
let lower = none<Ints>();
let upper = none<Ints>();
let target = none<Ints>();

function findMissing(from: i32, to: i32): void {
  unlabelListed(nodes.members.address(from), 1, to - from, missing.from(from));
}

function keep(stem: Stem): void {
  stem.isKept = true;
  kept[stem.node] = 1;
}

function chooseKept(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const stem = stemAt(i);
    const end = stem.tip.end;
    if (end.time < threshold && !end.isLastArc) continue;
    let behind = 0;
    let ahead = 1;
    let lastPruned = none<Stem>();
    for (let child = stem.firstChild; exists(child); child = child.nextSibling) {
      if (child.time < threshold && child.tip != stem.tip) {
        if (!exists(lastPruned) || child.isLater(lastPruned)) lastPruned = child;
      } else if (child.falls == stem.falls) behind++;
      else ahead++;
    }
    if (behind != 1 || ahead != 1) keep(stem);
    if (behind == 1 || ahead == 1 || !exists(lastPruned) || missing[stem.node]) continue;
    lastPruned.isStub = true;
    keep(lastPruned.tip);
  }
}

function isLost(stem: Stem): bool {
  return stem.parent.tip != stem.tip && !stem.tip.isKept && missing[stem.parent.node] != 0;
}

function markOutlets(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const stem = stemAt(i);
    if (stem.parent.isKept || stem.isLastArc || isLost(stem)) stem.outlet = stem;
  }
}

/** Threads that meet on a way write the same. */
function findOutlets(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    let known = stemAt(i);
    while (!exists(known.outlet)) known = known.parent;
    for (let stem = stemAt(i); stem != known; stem = stem.parent) stem.outlet = known.outlet;
  }
}

function isKept(node: i32): bool {
  return kept[node] != 0;
}

function outletOf(survivor: i32): Stem {
  return stemAt(stemOfNode[survivors[survivor]]).outlet;
}

function numberSurvivors(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    vertices[i] = nodes.members[survivors[i]];
    outletOf(i).source = i;
  }
}

/** A last arc is listed from its lower end only. */
function listArcs(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const outlet = outletOf(i);
    const other = outlet.falls && outlet.isLastArc ? i : outlet.parent.outlet.source;
    lower[i] = outlet.falls ? other : i;
    upper[i] = outlet.falls ? i : other;
  }
}

function aimAtStubs(from: i32, to: i32): void {
  for (let i = from; i < to; i++) if (outletOf(i).isStub) target[outletOf(i).parent.outlet.source] = lower[i];
}

function labelOf(outlet: Stem): i32 {
  if (outlet.tip.isKept) return lower[outlet.falls && outlet.isLastArc ? outlet.parent.source : outlet.source];
  if (missing[outlet.parent.node]) return NONE;
  const node = outlet.parent.outlet.source;
  return target[node] == NONE ? nodeLabel[node] : target[node];
}

function labelStems(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const stem = stemAt(i);
    labelOfStem[i] = labelOf(stem.outlet);
    ownLabel[stem.node] = stem.isKept ? nodeLabel[stem.outlet.source] : labelOfStem[i];
  }
}

/** `nodeLabel` becomes a table by the assembled tree's nodes. */
export function keepSurvivors(level: f64): void {
  threshold = level;
  missing = filled<i32>(stemCount, 0);
  kept = filled<i32>(stemCount, 0);
  parallel(stemCount, FETCHED, findMissing);
  parallel(stemCount, GRAIN, chooseKept);
  parallel(stemCount, GRAIN, markOutlets);
  parallel(stemCount, GRAIN, findOutlets);
  survivors = filter(stemCount, isKept);
  vertices = vector<i32>(survivors.length);
  lower = vector<i32>(survivors.length);
  upper = vector<i32>(survivors.length);
  target = filled<i32>(survivors.length, 0xff);
  parallel(survivors.length, GRAIN, numberSurvivors);
  parallel(survivors.length, GRAIN, listArcs);
  numberArcs(vertices, lower, upper);
  parallel(survivors.length, GRAIN, aimAtStubs);
  labelOfStem = vector<i32>(stemCount);
  ownLabel = kept;
  parallel(stemCount, GRAIN, labelStems);
  replaceNodeLabels(ownLabel);
}
