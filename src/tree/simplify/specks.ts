// What a minimum size does to a branch at every threshold. A **speck** is a subtree that it prunes, and whose going
// affects nothing else. A **fork** is a step at which two sides have enough samples, so that both keep a leaf.
import { NONE, replay } from './history.ts';
import type { Ranking } from './ranking.ts';
import { type Weights, weighSteps } from './weights.ts';

export const [SPECK, FORK] = [1, 2];

/**
 * SPECK, FORK or 0 for each step. A branch with all that hangs from it is a speck if it has fewer than `samples`, and
 * fewer than a rival on its side of the saddle, which would go later. Where that rival could lose samples to the
 * background, the parent must have `samples` on each side: neither can then go by size, in whatever order.
 *
 * If no sample is missing, what a threshold and the size leave has a branch for each tree and for each fork not taken.
 */
export function classifySteps(ranking: Ranking, weights: Weights, samples: number): Uint8Array {
  const { kind, arcDown, arcBranch, history, branches, isMissing } = ranking;
  const { pruned, leaf, saddle, fusedBelow, fusedAbove } = history;
  const { arc, node } = weighSteps(history, { arc: weights.arc.slice(), node: weights.node.slice() }, isMissing);
  // The samples of each branch's whole tree, and those at and beyond each arc's lower node.
  const total = new Float64Array(branches.leaf.length);
  const beneath = new Float64Array(arcDown.length);
  // The most samples that lie along and beyond one of a node's arcs: at 2 * node of those above, and then of those below.
  const largest = new Float64Array(2 * node.length);
  const lastUp = replay(history, ranking.arcUp.slice());
  for (let last = 0; last < lastUp.length; last++) {
    if (lastUp[last] === NONE) continue;
    beneath[last] = node[arcDown[last]];
    largest[2 * arcDown[last]] = arc[last] + node[lastUp[last]];
    largest[2 * lastUp[last] + 1] = arc[last] + beneath[last];
    total[arcBranch[last]] = beneath[last] + arc[last] + node[lastUp[last]];
  }
  const hasEnoughOnEachSide = new Uint8Array(node.length);
  const keepsSides = kind !== 'contour' || !isMissing.includes(1);
  const lost = lostWithin(ranking, arc, node);
  const classes = new Uint8Array(pruned.length);
  // Undoes the steps, last first, so that a branch comes after its parent.
  for (let step = pruned.length - 1; step >= 0; step--) {
    const branch = total.length - 1 - step;
    const parent = branches.parent[branch];
    const at = saddle[step];
    total[branch] = total[parent];
    if (fusedBelow[step] !== NONE) {
      arc[fusedBelow[step]] -= arc[fusedAbove[step]] + node[at];
      largest[2 * at + 1] = beneath[fusedBelow[step]] + arc[fusedBelow[step]];
      beneath[fusedAbove[step]] = largest[2 * at + 1] + node[at];
      largest[2 * at] = total[branch] - beneath[fusedAbove[step]];
      hasEnoughOnEachSide[at] = Number(Math.min(largest[2 * at], largest[2 * at + 1]) >= samples);
    }
    const size = arc[pruned[step]] + node[leaf[step]];
    // An island counts in no total of its parent's. In a contour tree it is safe only to leave it so.
    if (isMissing[at] && kind !== 'contour') total[branch] += size;
    const falls = Number(arcDown[pruned[step]] === leaf[step]);
    beneath[pruned[step]] = falls ? node[leaf[step]] : total[branch] - size;
    const rival = largest[2 * at + falls];
    largest[2 * at + falls] = Math.max(rival, size);
    largest[2 * leaf[step] + 1 - falls] = total[branch] - node[leaf[step]];

    const limit = keepsSides && !isMissing[at] ? Math.min(samples, rival) : samples * hasEnoughOnEachSide[at];
    const parentStep = total.length - 1 - parent;
    const isInSpeck = parentStep < pruned.length && classes[parentStep] === SPECK;
    if (isInSpeck || size + lost[branch] < limit) classes[step] = SPECK;
    else if (Math.min(size, rival) >= samples) classes[step] = FORK;
  }
  return classes;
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
