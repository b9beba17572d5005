// A speck is a subtree that a minimum size prunes at every threshold, and whose going affects nothing else.
import { type History, NONE, replay } from './history.ts';
import type { Ranking } from './ranking.ts';
import { type Weights, weighSteps } from './weights.ts';

/**
 * Flags the steps that prune specks. A branch with all that hangs from it is one if it has fewer than `samples`, and
 * its parent has at least as many on each side of the saddle: neither side can then go by size, in whatever order.
 * It is enough that the parent has more than it on its own side, which would then go later. But a contour tree with
 * missing samples can lose any part of that side to the background.
 */
export function findSpecks(ranking: Ranking, weights: Weights, samples: number): Uint8Array {
  const { kind, arcDown, arcBranch, history, branches, isMissing } = ranking;
  const { pruned, leaf, saddle, fusedBelow, fusedAbove } = history;
  const { arc, node } = weighSteps(history, { arc: weights.arc.slice(), node: weights.node.slice() }, isMissing);
  // The samples of each branch's whole tree, and those at and beyond each arc's lower node.
  const total = new Float64Array(branches.leaf.length);
  const beneath = new Float64Array(arcDown.length);
  const lastUp = replay(history, ranking.arcUp.slice());
  for (let last = 0; last < lastUp.length; last++) {
    if (lastUp[last] === NONE) continue;
    beneath[last] = node[arcDown[last]];
    total[arcBranch[last]] = beneath[last] + arc[last] + node[lastUp[last]];
  }
  // The size below which a branch is a speck: at 2 * saddle for one that rises, and after that for one that falls.
  const limit = new Float64Array(2 * node.length);
  const keepsSides = kind !== 'contour' || !isMissing.includes(1);
  const lost = lostWithin(ranking, arc, node);
  const isSpeck = new Uint8Array(pruned.length);
  // Undoes the steps, last first, so that a branch comes after its parent.
  for (let step = pruned.length - 1; step >= 0; step--) {
    const branch = total.length - 1 - step;
    const parent = branches.parent[branch];
    total[branch] = total[parent];
    if (fusedBelow[step] !== NONE) {
      arc[fusedBelow[step]] -= arc[fusedAbove[step]] + node[saddle[step]];
      const lowerSide = beneath[fusedBelow[step]] + arc[fusedBelow[step]];
      beneath[fusedAbove[step]] = lowerSide + node[saddle[step]];
      const upperSide = total[branch] - beneath[fusedAbove[step]];
      const isSafe = Math.min(lowerSide, upperSide) >= samples || (keepsSides && !isMissing[saddle[step]]);
      limit[2 * saddle[step]] = isSafe ? Math.min(samples, upperSide) : 0;
      limit[2 * saddle[step] + 1] = isSafe ? Math.min(samples, lowerSide) : 0;
    }
    const size = arc[pruned[step]] + node[leaf[step]];
    // An island counts in no total of its parent's. In a contour tree it is safe only to leave it so.
    if (isMissing[saddle[step]] && kind !== 'contour') total[branch] += size;
    const falls = arcDown[pruned[step]] === leaf[step];
    beneath[pruned[step]] = falls ? node[leaf[step]] : total[branch] - size;
    const parentStep = total.length - 1 - parent;
    const isInSpeck = parentStep < pruned.length && isSpeck[parentStep] === 1;
    isSpeck[step] = Number(isInSpeck || size + lost[branch] < limit[2 * saddle[step] + Number(falls)]);
  }
  return isSpeck;
}

/** For each branch, the samples that hang from it by a missing saddle. They count in no size, yet must go before it can. */
function lostWithin({ history, branches, isMissing }: Ranking, arc: Float64Array, node: Float64Array): Float64Array {
  const { pruned, leaf, saddle } = history;
  const lost = new Float64Array(branches.leaf.length);
  for (let step = 0, branch = lost.length - 1; step < pruned.length; step++, branch--) {
    // Which samples those are depends on the order, and that matters unless the whole branch is lost.
    const parent = branches.parent[branch];
    if (isMissing[saddle[step]]) lost[parent] += lost[branch] + arc[pruned[step]] + node[leaf[step]];
    else if (lost[branch] > 0) lost[parent] = lost[branch] = Infinity;
  }
  return lost;
}

/** The same leaves, pruned in another order, in which each still comes after all that hangs from it. */
export function reordered({ arcDown, arcUp: built, nodeVertex, history }: Ranking, order: Int32Array): History {
  const arcUp = built.slice();
  // At 2 * node its arcs above, and after that those below: their count, and the XOR of their numbers.
  const [counts, arcs] = [0, 1].map(() => new Int32Array(2 * nodeVertex.length));
  const attach = (arc: number, change: number): void => {
    counts[2 * arcDown[arc]] += change;
    arcs[2 * arcDown[arc]] ^= arc;
    counts[2 * arcUp[arc] + 1] += change;
    arcs[2 * arcUp[arc] + 1] ^= arc;
  };
  for (let arc = 0; arc < arcUp.length; arc++) attach(arc, 1);
  const [pruned, leaf, saddle, fusedBelow, fusedAbove] = [0, 1, 2, 3, 4].map(() => new Int32Array(order.length));
  const level = new Float64Array(order.length);
  for (let step = 0; step < order.length; step++) {
    leaf[step] = history.leaf[order[step]];
    saddle[step] = history.saddle[order[step]];
    level[step] = history.level[order[step]];
    pruned[step] = arcs[2 * leaf[step]] ^ arcs[2 * leaf[step] + 1];
    attach(pruned[step], -1);
    fusedBelow[step] = NONE;
    const side = 2 * saddle[step];
    if (counts[side] !== 1 || counts[side + 1] !== 1) continue;
    fusedAbove[step] = arcs[side];
    fusedBelow[step] = arcs[side + 1];
    arcUp[fusedBelow[step]] = arcUp[fusedAbove[step]];
    arcs[2 * arcUp[fusedAbove[step]] + 1] ^= fusedAbove[step] ^ fusedBelow[step];
  }
  return { pruned, leaf, saddle, fusedBelow, fusedAbove, level };
}
