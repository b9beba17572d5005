import { cutAfter } from './cut.ts';
import { countBelow } from './nodes.ts';
import { NONE, Pruning, type Weights } from './pruning.ts';
import { finishRanking, type Ranking } from './ranking.ts';
import type { Simplified, Threshold } from './types.ts';

export interface MinSize {
  /** Leaf arcs with fewer samples than this are pruned too. */
  samples: number;
  /** The samples on each unsimplified arc: `ArcSums.size`. */
  sizes: Float64Array;
}

/** Prunes by persistence, and then by size. */
export function simplify(ranking: Ranking, threshold: Threshold, minSize?: MinSize): Simplified {
  const steps = stepsFor(ranking, threshold);
  if (!minSize || minSize.samples <= 0) return cutAfter(ranking, steps);

  // Pruning by size leaves the ranked order, so the steps from here on, and the branches, are found afresh.
  const { history, arcs, nodeValue } = ranking;
  const pruning = new Pruning(history.endNode.subarray(0, 2 * arcs), nodeValue, weigh(ranking, minSize.sizes));
  for (let step = 0; step < steps; step++) pruning.prune(history.pruned[step]);
  pruning.pruneBySize(minSize.samples);
  const allSteps = pruning.steps;
  const simplified = cutAfter(finishRanking(ranking, pruning, thresholdValue(ranking, threshold)), allSteps);
  return { ...simplified, branchRank: ranksOf(simplified.branches.leaf, ranking, steps) };
}

/**
 * The persistence that a threshold stands for. For `keep` it is the level of the weakest branch kept,
 * at which branches that tie with that one survive too.
 */
export function thresholdValue(ranking: Ranking, threshold: Threshold): number {
  if ('persistence' in threshold) return threshold.persistence;
  const [lowest, highest] = ranking.range;
  // Dividing last keeps round figures exact: 7% of 100 is 7, and 0.07 * 100 is not.
  if ('percent' in threshold) return threshold.percent && ((highest - lowest) * threshold.percent) / 100;
  const { level } = ranking.history;
  const steps = stepsFor(ranking, threshold);
  if (steps === 0) return 0;
  return steps < level.length ? level[steps] : justAbove(level[steps - 1]);
}

const READABLE_BRANCHES = { fewest: 5, most: 40 };

/** A round persistence in the widest gap between levels that leaves a few dozen branches at most. */
export function readableThreshold({ history: { level } }: Ranking): number {
  const { fewest, most } = READABLE_BRANCHES;
  if (level.length <= most && level[0] !== 0) return 0;
  let best = { score: 0, value: justAbove(level[level.length - 1]) };
  for (let kept = 1; kept <= most && kept < level.length; kept++) {
    const [below, above] = [level[level.length - kept - 1], level[level.length - kept]];
    // Among the first few levels wide gaps are the rule, and an outlier makes one, so they count for less.
    const score = Math.min(Math.log(above / below), 3) * Math.sqrt(kept) * (kept < fewest ? 1e-6 : 1);
    if (score > best.score) best = { score, value: roundBetween(below, above) };
  }
  return best.value;
}

function stepsFor(ranking: Ranking, threshold: Threshold): number {
  const { level } = ranking.history;
  if (!('keep' in threshold)) return countBelow(level, thresholdValue(ranking, threshold));
  return Math.min(Math.max(ranking.branches.leaf.length - Math.floor(threshold.keep), 0), level.length);
}

const justAbove = (value: number): number => value * (1 + Number.EPSILON) + Number.MIN_VALUE;

/** The number with the fewest digits near the middle of (below, above]. */
function roundBetween(below: number, above: number): number {
  for (let digits = 1; digits < 17; digits++) {
    const rounded = Number((below / 2 + above / 2).toPrecision(digits));
    if (rounded > below && rounded <= above) return rounded;
  }
  return above;
}

/** Moves each node's own vertex from its arc to the node, since pruning may give it another arc. */
function weigh(ranking: Ranking, sizes: Float64Array): Weights {
  const { nodeArc } = ranking;
  const weights = { arc: new Float64Array(ranking.arcs + (ranking.arcs >> 1)), node: new Float64Array(nodeArc.length) };
  weights.arc.set(sizes);
  for (let node = 0; node < nodeArc.length; node++) {
    if (nodeArc[node] === NONE) continue;
    weights.node[node] = 1;
    weights.arc[nodeArc[node]]--;
  }
  return weights;
}

/** The branch that each leaf has in the ranking. A node that is a leaf of no branch there comes after them all. */
function ranksOf(leaves: Int32Array, { branches }: Ranking, steps: number): Int32Array {
  const ranks = new Map<number, number>();
  for (let branch = 0; branch < leaves.length; branch++) ranks.set(leaves[branch], branches.leaf.length + branch);
  for (let rank = branches.leaf.length - steps - 1; rank >= 0; rank--)
    if (ranks.has(branches.leaf[rank])) ranks.set(branches.leaf[rank], rank);
  return leaves.map((leaf) => ranks.get(leaf) as number);
}
