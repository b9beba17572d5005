// Step 7: combines the merge trees into the contour tree by peeling leaves. Rounds take minima and maxima in turn.
// In a round each leaf peels a whole path: itself and the nodes after it that have one arc below and one above.
// A peeled node stays linked in the other merge tree, where walks step over it.
//
// Paths are numbered as they are peeled, so a path's number is below that of its target's path.
import { pieceCount } from '../field/mesh';
import { JOIN, NONE, reduced, SPLIT } from '../job';
import { createPrivate, free } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { alone, barrier, inChunks, inTurn, isAlone, parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { mergePathsOf } from './insertion';
import { nodeCount } from './nodes';
import { layOut, Paths } from './paths';

// A zigzag, such as a 1D signal's tree, loses only its two ends in a round. Meeting after each would cost the most.
const ROUNDS_TOGETHER = 64;
const FEW_LEAVES = 2048;
const EARLY_ROUNDS = 6;

@unmanaged
class Peeling {
  /** Each node's remaining children in this side's merge tree. */
  children: Ints = none<Ints>();
  /** The nodes that have become leaves on this side, in order, and how many. */
  leaves: Ints = none<Ints>();
  leafCount: Ints = none<Ints>();
  peeled: i32 = 0;
  /** How many nodes have come to have no child here. One with several in the other tree is not yet a leaf. */
  childless: Ints = none<Ints>();
  /** For the arc from each node to its parent in this merge tree: the path that took it, or NONE if the trunk did. */
  takenBy: Ints = none<Ints>();
}

export let contourPaths = none<Paths>();
/** How many paths the first few rounds peeled. No chain of them is longer than that many rounds. */
export let earlyPaths = 0;

let minima = none<Peeling>();
let maxima = none<Peeling>();
let side = JOIN;
let pathCount = 0;
let finalCount = none<Ints>();
let found = none<Ints>();

function peelingOf(which: i32): Peeling {
  return which == JOIN ? minima : maxima;
}

/** The contour tree's path that took the arc from `node` to its parent in a merge tree. */
export function takerOf(which: i32, node: i32): i32 {
  const path = peelingOf(which).takenBy[node];
  return path == NONE ? contourPaths.count - 1 : path;
}

function countChunk(from: i32, to: i32): void {
  const parent = mergePathsOf(side).parent;
  const children = peelingOf(side).children;
  for (let node = from; node < to; node++) if (parent[node] != NONE) children[parent[node]]++;
}

/** A task for each side, since atomic additions would take several times as long. */
function countChildren(which: i32, _end: i32): void {
  side = which;
  inTurn(nodeCount, GRAIN, countChunk);
}

function forgetPaths(from: i32, to: i32): void {
  memory.fill(contourPaths.pathOf.address(from), u8(NONE), (to - from) << 2);
}

function startsAsLeaf(node: i32): bool {
  return (i32(peelingOf(side).children[node] == 0) & i32(peelingOf(1 - side).children[node] == 1)) != 0;
}

function listLeaves(from: i32, to: i32): void {
  const peeling = peelingOf(side);
  for (let i = from; i < to; i++) peeling.leaves[i] = found[i];
  if (from == 0) peeling.leafCount[0] = found.length;
}

/** Reads the counts of children and leaves them alone, so that no path depends on another of its round. */
function peelPaths(from: i32, to: i32): void {
  const peeling = peelingOf(side);
  const inward = peeling.children;
  const outward = peelingOf(1 - side).children;
  const parent = mergePathsOf(side).parent;
  const pathOf = contourPaths.pathOf;
  for (let i = from; i < to; i++) {
    const path = pathCount + i;
    let node = peeling.leaves[peeling.peeled + i];
    pathOf[node] = path;
    // A leaf whose last arc was peeled from its other end is its piece's root.
    if (outward[node] == 0) node = NONE;
    while (node != NONE) {
      peeling.takenBy[node] = path;
      node = parent[node];
      if (pathOf[node] != NONE) continue;
      if (inward[node] != 1 || outward[node] != 1) break;
      pathOf[node] = path;
    }
    contourPaths.target[path] = node;
    contourPaths.falling[path] = u8(side);
  }
}

/** Returns the old count. A zigzag is peeled on one thread, where atomic additions would take half of the time. */
function addTo(counts: Ints, index: i32, amount: i32): i32 {
  if (!isAlone) return counts.add(index, amount);
  counts[index] += amount;
  return counts[index] - amount;
}

function addLeaf(peeling: Peeling, node: i32): void {
  peeling.leaves[addTo(peeling.leafCount, 0, 1)] = node;
}

function detachPaths(from: i32, to: i32): void {
  let childless = 0;
  for (let path = pathCount + from; path < pathCount + to; path++) {
    const node = contourPaths.target[path];
    if (node == NONE) continue;
    const inward = addTo(peelingOf(side).children, node, -1) - 1;
    if (inward + peelingOf(1 - side).children[node] == 1) addLeaf(peelingOf(inward == 0 ? side : 1 - side), node);
    childless += i32(inward == 0);
  }
  addTo(peelingOf(side).childless, 0, childless);
}

function waiting(which: i32): i32 {
  return peelingOf(which).leafCount[0] - peelingOf(which).peeled;
}

function extremaLeft(which: i32): i32 {
  return mergePathsOf(which).count + peelingOf(which).childless[0] - peelingOf(which).peeled;
}

/** With one minimum and one maximum left, what remains is a single monotone path. */
function onlyTrunkLeft(): bool {
  return pieceCount == 1 && extremaLeft(JOIN) == 1 && extremaLeft(SPLIT) == 1;
}

function peeledAll(): bool {
  return onlyTrunkLeft() || waiting(JOIN) + waiting(SPLIT) == 0;
}

function peelRound(): void {
  const count = waiting(side);
  if (isAlone) {
    peelPaths(0, count);
    detachPaths(0, count);
  } else {
    parallel(count, min(count >> 6, 512), peelPaths);
    parallel(count, GRAIN, detachPaths);
  }
  peelingOf(side).peeled += count;
  pathCount += count;
  side = 1 - side;
}

function peelRounds(from: i32, to: i32): void {
  for (let round = from; round < to && !peeledAll(); round++) peelRound();
}

function finishPeeling(): void {
  while (!peeledAll()) inChunks(GRAIN, GRAIN, peelRounds);
  finalCount[0] = pathCount + i32(onlyTrunkLeft());
  if (!onlyTrunkLeft()) return;
  contourPaths.target[pathCount] = NONE;
  contourPaths.falling[pathCount] = 0;
}

function assignTrunk(from: i32, to: i32): void {
  const pathOf = contourPaths.pathOf;
  const trunk = contourPaths.count - 1;
  for (let node = from; node < to; node++) pathOf[node] = select<i32>(trunk, pathOf[node], pathOf[node] == NONE);
}

function startPeeling(): Peeling {
  const peeling = createPrivate<Peeling>();
  peeling.children = filled<i32>(nodeCount, 0);
  peeling.leaves = vector<i32>(nodeCount);
  peeling.leafCount = filled<i32>(1, 0);
  peeling.childless = filled<i32>(1, 0);
  peeling.takenBy = filled<i32>(nodeCount, 0xff);
  return peeling;
}

function endPeeling(which: i32): void {
  free(peelingOf(which).children);
  free(peelingOf(which).leaves);
  free(mergePathsOf(which).parent);
  if (reduced) free(peelingOf(which).takenBy);
}

export function combine(): void {
  contourPaths = Paths.create(nodeCount);
  minima = startPeeling();
  maxima = startPeeling();
  finalCount = vector<i32>(1);
  parallel(nodeCount, 8 * GRAIN, forgetPaths);
  parallel(2, 1, countChildren);
  for (side = JOIN; side <= SPLIT; side++) {
    found = filter(nodeCount, startsAsLeaf);
    parallel(found.length, GRAIN, listLeaves);
    free(found);
  }

  side = JOIN;
  pathCount = earlyPaths = 0;
  for (let round = 0; !peeledAll(); round++) {
    if (round >= ROUNDS_TOGETHER && waiting(JOIN) + waiting(SPLIT) < FEW_LEAVES) break;
    peelRound();
    if (round < EARLY_ROUNDS) earlyPaths = pathCount;
  }
  // Every thread must have read the counts above before one goes on alone and changes them.
  barrier();
  alone(finishPeeling);
  contourPaths.count = finalCount[0];
  parallel(nodeCount, GRAIN, assignTrunk);
  endPeeling(JOIN);
  endPeeling(SPLIT);
  layOut(contourPaths);
}
