// An **island** is a connected piece of the samples that are not missing.
import type { Samples } from '../../field/samples.ts';
import { branchPaths } from '../branches.ts';
import type { Simplified } from '../types.ts';
import { type Ranking, rankTree } from './ranking.ts';
import { countTrees, pruneByRank } from './simplify.ts';

/** For each branch, the first of its island: the branch that ends at a missing saddle, or is its tree's last. */
export function islandBranches(simplified: Simplified): Int32Array {
  const { saddleNode } = branchPaths(simplified);
  const { isMissing, branches } = simplified;
  const first = branches.parent.slice();
  for (let branch = 0; branch < first.length; branch++)
    first[branch] = first[branch] < 0 || isMissing[saddleNode[branch]] ? branch : first[first[branch]];
  return first;
}

/** Lowers each label's entry to `sign` times the value of any sample that has the label. */
export function lowerByLabel(least: Float64Array, labels: Int32Array, values: Samples, sign: number): Float64Array {
  for (let vertex = 0; vertex < labels.length; vertex++)
    if (labels[vertex] >= 0) least[labels[vertex]] = Math.min(least[labels[vertex]], sign * Number(values[vertex]));
  return least;
}

/**
 * Ranks a join or split tree again, with each island's highest peak measured from the island's own lowest sample.
 * `least` has the lowest value on each arc; in a join tree, the highest one negated.
 */
export function rankFromLowest(ranking: Ranking, least: Float64Array): Ranking {
  const { kind, range, arcBranch, nodeBranch, nodeValue, branches } = ranking;
  const island = islandBranches(pruneByRank(ranking, 0));
  const lowest = new Float64Array(island.length).fill(Infinity);
  for (let arc = 0; arc < least.length; arc++)
    lowest[island[arcBranch[arc]]] = Math.min(lowest[island[arcBranch[arc]]], least[arc]);
  const base = nodeValue.map((value, node) => {
    const found = (kind === 'join' ? -1 : 1) * lowest[island[nodeBranch[node]]];
    return ranking.isMissing[node] ? value : Math.min(Math.max(found, range[0]), range[1]) + 0;
  });
  return rankTree({ ...ranking, islands: { base, eldest: branches.leaf.slice(0, countTrees(ranking)) } });
}
