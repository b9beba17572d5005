import { percentOf } from '../../field/summary.ts';
import { countBelow, nodeAt } from '../nodes.ts';
import type { Simplified, Threshold, Tops } from '../types.ts';
import { firstRows, NONE, replay } from './history.ts';
import { Pruner, type Weights } from './pruning.ts';
import { type Ranked, type Ranking, rankRest } from './ranking.ts';
import { type Survivors, survivorsAfter } from './survivors.ts';
import { topsOf, topsOfPlaces } from './tops.ts';
import { weigh, weighAfter, weighPlaces } from './weights.ts';

interface MinSize {
  /** Leaf arcs with fewer samples than this are pruned too. */
  samples: number;
  /** The samples on each unsimplified arc: see `countLabels`. */
  sizes: Float64Array;
}

/** A tree with what its arcs and nodes hold. Only an unsimplified one can do without `tops`. */
export interface Weighed {
  ranking: Ranking;
  weights: Weights;
  tops?: Tops;
}

/** A simplified tree that also tells where each unsimplified node's own vertex went. */
export type Pruned = Simplified & Survivors;

/** Prunes by persistence, and then by size. The result shares no memory with the ranking. */
export function simplify(ranking: Ranking, threshold: Threshold, minSize?: MinSize): Simplified {
  const steps = stepsFor(ranking, threshold);
  const { nodeMap: _, ...simplified } =
    minSize && minSize.samples > 0
      ? pruneBySize(
          { ranking, weights: weigh(ranking, minSize.sizes) },
          steps,
          minSize.samples,
          thresholdValue(ranking, threshold),
        )
      : pruneByRank(ranking, steps);
  return simplified;
}

/** Takes the first steps of the ranking's history. */
export function pruneByRank(ranking: Ranking, steps: number): Pruned {
  const { history, arcBranch } = ranking;
  const kept = countTrees(ranking) + history.pruned.length - steps;
  return {
    ...survivorsAfter(ranking, [firstRows(history, steps, 'subarray')], arcBranch),
    branches: firstRows(ranking.branches, kept, 'slice'),
    branchRank: countUp(kept),
  };
}

/** Takes the first steps, and then prunes by size. That leaves the ranked order, so the branches are found afresh. */
export function pruneBySize(tree: Weighed, steps: number, samples: number, least: number): Pruned {
  const { ranking, weights } = tree;
  const done = firstRows(ranking.history, steps, 'subarray');
  const pruning = new Pruner(ranking, replay(done, ranking.arcUp.slice()));
  const bySize = pruning.pruneBySize(samples, weighAfter(done, weights, ranking.isMissing));
  const rest = rankRest(ranking, pruning, least);
  const left = survivorsAfter(ranking, [done, bySize], rest.arcBranch);
  const sizes = weighPlaces(left.arcDown.length, weights, left.arcMap, left.nodeMap);
  const tops = topsOfPlaces(left.arcDown.length, tree.tops ?? topsOf(ranking), left.arcMap, left.nodeMap);
  return { ...left, sizes, tops, branches: rest.branches, branchRank: ranksOf(rest, ranking) };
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

/** The branch that each leaf has in the ranking. A node that is a leaf of no branch there comes after them all. */
function ranksOf({ branches: { leaf }, history }: Ranked, ranking: Ranking): Int32Array {
  const { nodeBranch, branches } = ranking;
  const ranks = new Int32Array(leaf.length);
  const trees = leaf.length - history.leaf.length;
  for (let branch = 0; branch < leaf.length; branch++) {
    const rank = nodeBranch[branch < trees ? nodeAt(ranking, leaf[branch]) : history.leaf[leaf.length - 1 - branch]];
    ranks[branch] = branches.leaf[rank] === leaf[branch] ? rank : branches.leaf.length + branch;
  }
  return ranks;
}
