import { percentOf } from '../../field/summary.ts';
import { gathered } from '../../field/values.ts';
import { countBelow } from '../nodes.ts';
import type { Simplified, Threshold } from '../types.ts';
import { pruneBySize } from './by-size.ts';
import { firstRows, NONE, replay } from './history.ts';
import type { Ranking } from './ranking.ts';
import { type Survivors, survivorsAfter } from './survivors.ts';
import { weigh } from './weights.ts';

interface MinSize {
  /** Leaf arcs with fewer samples than this are pruned too. */
  samples: number;
  /** The samples on each unsimplified arc: see `countLabels`. */
  sizes: Float64Array;
}

/** Prunes by persistence, and then by size. The result shares no memory with the ranking. */
export function simplify(ranking: Ranking, threshold: Threshold, minSize?: MinSize): Simplified {
  const steps = stepsFor(ranking, threshold);
  if (!minSize || !(minSize.samples > 0)) return pruneByRank(ranking, steps);
  const tree = { ranking, weights: weigh(ranking, minSize.sizes) };
  return pruneBySize(tree, steps, minSize.samples, thresholdValue(ranking, threshold), ({ arcMap }) => arcMap.slice());
}

/** What is left after the first steps of the ranking's history. For `nodesApart`, see `survivorsAfter`. */
export function afterSteps(ranking: Ranking, steps: number, nodesApart = false): Survivors {
  const done = firstRows(ranking.history, steps, 'subarray');
  return survivorsAfter(ranking, [done], replay(done, ranking.arcUp.slice()), nodesApart);
}

/** The same as a simplified tree. */
export function pruneByRank(ranking: Ranking, steps: number, left = afterSteps(ranking, steps)): Simplified {
  const kept = countTrees(ranking) + ranking.history.pruned.length - steps;
  return {
    ...left.tree,
    arcMap: left.arcMap,
    arcBranch: gathered(ranking.arcBranch, left.oldArcs),
    branches: firstRows(ranking.branches, kept, 'slice'),
    branchRank: countUp(kept),
  };
}

/** Each tree's last branch comes before all others. */
export function countTrees({ branches: { parent } }: Ranking): number {
  let trees = 0;
  while (parent[trees] === NONE) trees++;
  return trees;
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

/** How many steps of the history a threshold takes. */
export function stepsFor(ranking: Ranking, threshold: Threshold): number {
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
