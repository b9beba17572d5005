// Ranks the assembled tree's branches as tree/pruning.ts does, but in parallel and with no queue.
//
// Root the tree at the arc that is left in the end. A subtree then collapses to one leaf arc whatever happens outside
// it, and that arc's turn comes at its **time**: the latest (height, ticket) of any step in the subtree, its own
// included. At a node, the latest of the children that lead on in the node's own direction is the heir, and the others
// are pruned at their times. So times are found from the leaves inward, the last child to arrive going on, and the root
// is then moved to where they balance.
import { FETCHED } from '../field/order';
import { gatherValues } from '../host';
import { Kind, kind } from '../job';
import { course, lower, NO_NODE, nodes, upper } from '../output/assembly';
import { allocate, free } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { parallel } from '../runtime/team';
import { exists, GRAIN, Ints, none, Vector, vector } from '../runtime/vector';

/** A node with its arc toward the root. The two ends of a tree's last arc are each other's parents. */
@unmanaged
export class Stem {
  value: f64 = 0;
  time: f64 = 0;
  ticket: i32 = 0;
  node: i32 = 0;
  /** The arc's index in the assembly's list. */
  entry: i32 = 0;
  parent: Stem = none<Stem>();
  firstChild: Stem = none<Stem>();
  nextSibling: Stem = none<Stem>();
  /** How many children have no time yet. */
  waiting: i32 = 0;
  /** The first stem of its branch, which knows the branch's `end`. */
  tip: Stem = none<Stem>();
  end: Stem = none<Stem>();
  // survivors.ts describes the rest, but for `falls`.
  outlet: Stem = none<Stem>();
  source: i32 = 0;
  /** 1 if the parent is lower, which is the side of a twig that leads the same way. */
  falls: u8 = 0;
  isKept: bool = false;
  isStub: bool = false;
  padding: u8 = 0;

  @inline
  isLater(other: Stem): bool {
    return this.time > other.time || (this.time == other.time && this.ticket > other.ticket);
  }

  @inline
  get isLastArc(): bool {
    return this.parent.parent == this;
  }

  /** Whether its branch is pruned at its parent. */
  @inline
  get isStep(): bool {
    return this.parent.tip != this.tip && !this.isLastArc;
  }
}

export let stemCount = 0;
/** The index of each node's stem. */
export let stemOfNode = none<Ints>();
/** A stem of each tree. */
export let roots = none<Ints>();

let stems: usize = 0;
let entries = none<Ints>();
let nodeValue = none<Vector<f64>>();

export function stemAt(index: i32): Stem {
  return changetype<Stem>(stems + usize(index) * offsetof<Stem>());
}

function hasNode(entry: i32): bool {
  return course[entry] != NO_NODE;
}

function readValues(from: i32, to: i32): void {
  gatherValues(nodes.members.address(from), 1, to - from, nodeValue.address(from));
}

function openStems(from: i32, to: i32): void {
  memory.fill(changetype<usize>(stemAt(from)), 0, (to - from) * offsetof<Stem>());
  for (let i = from; i < to; i++) {
    const stem = stemAt(i);
    const entry = entries[i];
    stem.entry = entry;
    stem.falls = course[entry];
    stem.node = select<i32>(upper[entry], lower[entry], stem.falls);
    stem.value = nodeValue[stem.node];
    stemOfNode[stem.node] = i;
  }
}

function findParents(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const stem = stemAt(i);
    stem.parent = stemAt(stemOfNode[lower[stem.entry] ^ upper[stem.entry] ^ stem.node]);
  }
  for (let i = from; i < to; i++) {
    const stem = stemAt(i);
    if (stem.parent == stem) continue;
    const parent = changetype<usize>(stem.parent);
    stem.nextSibling = changetype<Stem>(
      atomic.xchg<usize>(parent, changetype<usize>(stem), offsetof<Stem>('firstChild')),
    );
    atomic.add<i32>(parent, 1, offsetof<Stem>('waiting'));
  }
}

/** Finds a stem's tip and time from its children's. */
function collapse(stem: Stem): void {
  let latest = none<Stem>();
  let heir = none<Stem>();
  for (let child = stem.firstChild; exists(child); child = child.nextSibling) {
    if (!exists(latest) || child.isLater(latest)) latest = child;
    if (child.falls == stem.falls && (!exists(heir) || child.isLater(heir))) heir = child;
  }
  const tip = exists(heir) ? heir.tip : stem;
  stem.tip = tip;
  stem.time = abs(tip.value - stem.parent.value);
  // Of equal heights, maxima go first, by rising id, and then minima by falling id.
  stem.ticket = stem.falls ? tip.node : 2 * stemCount - tip.node;
  if (!exists(latest) || stem.isLater(latest)) return;
  stem.time = latest.time;
  stem.ticket = latest.ticket;
}

function climbFromLeaves(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    if (exists(stemAt(i).firstChild)) continue;
    for (let stem = stemAt(i); stem.parent != stem; stem = stem.parent) {
      collapse(stem);
      // The atomic subtraction also publishes the time to the child that goes on.
      if (atomic.sub<i32>(changetype<usize>(stem.parent), 1, offsetof<Stem>('waiting')) > 1) break;
    }
  }
}

function detachLatestChild(stem: Stem): Stem {
  let latest = stem.firstChild;
  let before = none<Stem>();
  for (let child = latest; exists(child.nextSibling); child = child.nextSibling) {
    if (!child.nextSibling.isLater(latest)) continue;
    latest = child.nextSibling;
    before = child;
  }
  if (exists(before)) before.nextSibling = latest.nextSibling;
  else stem.firstChild = latest.nextSibling;
  return latest;
}

/** The last arc leads to a node's latest neighbour, and the node's own side of it is later still. */
function moveRoots(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    for (let root = stemAt(roots[i]); ; root = root.parent) {
      const latest = detachLatestChild(root);
      root.parent = latest;
      root.entry = latest.entry;
      root.falls = latest.falls ^ 1;
      collapse(root);
      // Nothing is pruned from a merge tree's root.
      if (kind != Kind.Contour || root.isLater(latest)) break;
      root.nextSibling = latest.firstChild;
      latest.firstChild = root;
    }
  }
}

function isRoot(index: i32): bool {
  return lower[entries[index]] == upper[entries[index]];
}

function endBranches(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const stem = stemAt(i);
    if (stem.parent.tip != stem.tip) stem.tip.end = stem;
  }
}

export function rankStems(): void {
  entries = filter(course.length, hasNode);
  stemCount = entries.length;
  roots = filter(stemCount, isRoot);
  stems = allocate(u64(stemCount) * offsetof<Stem>());
  stemOfNode = vector<i32>(stemCount);
  nodeValue = vector<f64>(stemCount);
  parallel(stemCount, FETCHED, readValues);
  parallel(stemCount, GRAIN, openStems);
  free(nodeValue);
  free(entries);
  parallel(stemCount, GRAIN / 4, findParents);
  parallel(stemCount, GRAIN, climbFromLeaves);
  parallel(roots.length, 64, moveRoots);
  parallel(stemCount, GRAIN, endBranches);
}

export function forgetStems(): void {
  free(stems);
  free(stemOfNode);
}
