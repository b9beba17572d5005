// Pruning by size leaves the ranked order, so the branches of what it leaves are found afresh.

import { gathered } from '../../field/values.ts';
import { nodeAt } from '../nodes.ts';
import type { Simplified, Tops } from '../types.ts';
import { firstRows, NONE } from './history.ts';
import { pruneSmallest } from './pruning.ts';
import { type Ranked, type Ranking, rankBriefly } from './ranking.ts';
import { type Survivors, survivorsAfter, valuedTree } from './survivors.ts';
import { leafRanks, topsOf, topsOfPlaces } from './tops.ts';
import type { Weights } from './weights.ts';

/** A tree with what its arcs and nodes hold. Only an unsimplified one can do without `tops`. */
export interface Weighed {
  ranking: Ranking;
  weights: Weights;
  tops?: Tops;
}

/**
 * Takes the first steps of the history, and then prunes by size. No branch's level is below `least`.
 * `mapArcs` makes the result's `arcMap` from maps that do not outlast the call.
 */
export function pruneBySize(
  { ranking, weights, tops = topsOf(ranking) }: Weighed,
  steps: number,
  samples: number,
  least: number,
  mapArcs: (left: Survivors) => Int32Array,
): Simplified & { sizes: Float64Array } {
  const done = firstRows(ranking.history, steps, 'subarray');
  const pruned = pruneSmallest(ranking, weights, done, samples);
  const left = survivorsAfter(ranking, [done, pruned.history], pruned.arcUp);
  const held = {
    sizes: sizesOf(left, pruned.weights),
    tops: topsOfPlaces(left.oldArcs.length, tops, left.arcMap, left.nodeMap),
    arcMap: mapArcs(left),
  };
  const ranked = rankBriefly(valuedTree(ranking, left), least);
  const branchRank = ranksOf(ranked, left, ranking);
  return { ...left.tree, ...held, arcBranch: ranked.arcBranch, branches: ranked.branches, branchRank };
}

/** From the weights after pruning. */
function sizesOf({ tree: { nodeArc }, oldArcs, oldNodes }: Survivors, weights: Weights): Float64Array {
  const sizes = new Float64Array(oldArcs.length);
  for (let arc = 0; arc < sizes.length; arc++) sizes[arc] = weights.arc[oldArcs[arc]];
  for (let node = 0; node < nodeArc.length; node++) sizes[nodeArc[node]] += weights.node[oldNodes[node]];
  return sizes;
}

/** The branch that each leaf has in the ranking. A node that is a leaf of no branch there comes after them all. */
function ranksOf({ branches: { leaf }, history }: Ranked, { tree, oldNodes }: Survivors, ranking: Ranking): Int32Array {
  const before = gathered(leafRanks(ranking), oldNodes);
  const ranks = new Int32Array(leaf.length);
  const trees = leaf.length - history.leaf.length;
  for (let branch = 0; branch < leaf.length; branch++) {
    const rank = before[branch < trees ? nodeAt(tree, leaf[branch]) : history.leaf[leaf.length - 1 - branch]];
    ranks[branch] = rank === NONE ? ranking.branches.leaf.length + branch : rank;
  }
  return ranks;
}
