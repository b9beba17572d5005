import { percentOf } from '../../field/summary.ts';
import { countBelow, nodeLabels } from '../nodes.ts';
import type { Simplified, Threshold } from '../types.ts';
import { firstRows, type History, NONE, replay } from './history.ts';
import { Pruner, type Weights } from './pruning.ts';
import { type Ranked, type Ranking, rankRest } from './ranking.ts';
import { survivorsAfter } from './survivors.ts';

interface MinSize {
  /** Leaf arcs with fewer samples than this are pruned too. */
  samples: number;
  /** The samples on each unsimplified arc: `ArcSums.size`. */
  sizes: Float64Array;
}

/** Prunes by persistence, and then by size. The result shares no memory with the ranking. */
export function simplify(ranking: Ranking, threshold: Threshold, minSize?: MinSize): Simplified {
  const steps = stepsFor(ranking, threshold);
  const done = firstRows(ranking.history, steps, 'subarray');
  if (!minSize || minSize.samples <= 0) {
    const branches = firstRows(ranking.branches, ranking.branches.leaf.length - steps, 'slice');
    return {
      ...survivorsAfter(ranking, [done], ranking.arcBranch),
      branches,
      branchRank: countUp(branches.leaf.length),
    };
  }

  // Pruning by size leaves the ranked order, so the steps from here on, and the branches, are found afresh.
  const pruning = new Pruner(ranking.arcDown, replay(done, ranking.arcUp.slice()), ranking.nodeValue);
  const bySize = pruning.pruneBySize(minSize.samples, weighAfter(done, ranking, minSize.sizes));
  const rest = rankRest(ranking, pruning, thresholdValue(ranking, threshold));
  const cut = survivorsAfter(ranking, [done, bySize], rest.arcBranch);
  return { ...cut, branches: rest.branches, branchRank: ranksOf(rest, ranking) };
}

/**
 * The persistence that a threshold stands for. For `keep` it is the level of the weakest branch kept,
 * at which branches that tie with that one survive too.
 */
export function thresholdValue(ranking: Ranking, threshold: Threshold): number {
  if ('persistence' in threshold) return threshold.persistence;
  if ('percent' in threshold) return percentOf(ranking.range, threshold.percent);
  const { level } = ranking.history;
  const steps = stepsFor(ranking, threshold);
  if (steps === 0) return 0;
  return steps < level.length ? level[steps] : justAbove(level[steps - 1]);
}

function stepsFor(ranking: Ranking, threshold: Threshold): number {
  const { level } = ranking.history;
  if (!('keep' in threshold)) return countBelow(level, thresholdValue(ranking, threshold));
  return Math.min(Math.max(ranking.branches.leaf.length - Math.floor(threshold.keep), 0), level.length);
}

const justAbove = (value: number): number => value * (1 + Number.EPSILON) + Number.MIN_VALUE;

function countUp(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

const unprunedWeights = new WeakMap<Float64Array, Weights>();

function weighAfter(history: History, ranking: Ranking, sizes: Float64Array): Weights {
  const unpruned = unprunedWeights.get(sizes) ?? weigh(ranking, sizes);
  unprunedWeights.set(sizes, unpruned);
  const [arc, node] = [unpruned.arc.slice(), unpruned.node.slice()];
  const { pruned, leaf, saddle, fusedBelow, fusedAbove } = history;
  for (let step = 0; step < pruned.length; step++) {
    node[saddle[step]] += arc[pruned[step]] + node[leaf[step]];
    if (fusedBelow[step] !== NONE) arc[fusedBelow[step]] += arc[fusedAbove[step]] + node[saddle[step]];
  }
  return { arc, node };
}

/** Moves each node's own vertex from its arc to the node, since pruning may give it another arc. */
function weigh(ranking: Ranking, sizes: Float64Array): Weights {
  const nodeArc = nodeLabels(ranking, ranking.nodeVertex.length);
  const weights = { arc: new Int32Array(sizes), node: new Int32Array(nodeArc.length).fill(1) };
  for (const node of ranking.missingNodes) weights.node[node] = 0;
  for (let node = 0; node < nodeArc.length; node++) weights.arc[nodeArc[node]] -= weights.node[node];
  return weights;
}

/** The branch that each leaf has in the ranking. A node that is a leaf of no branch there comes after them all. */
function ranksOf(rest: Ranked, { nodeVertex, nodeBranch, branches }: Ranking): Int32Array {
  const ranks = new Int32Array(rest.branches.leaf.length);
  for (let node = 0; node < nodeVertex.length; node++) {
    const branch = rest.nodeBranch[node];
    if (rest.branches.leaf[branch] !== nodeVertex[node]) continue;
    const rank = nodeBranch[node];
    ranks[branch] = branches.leaf[rank] === nodeVertex[node] ? rank : branches.leaf.length + branch;
  }
  return ranks;
}
