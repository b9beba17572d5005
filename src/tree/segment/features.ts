// A **feature** is a surviving branch under the number that masks and tables give it: 1, 2, ... by falling persistence.
import { branchPaths } from '../branches.ts';
import type { Ranking } from '../simplify/ranking.ts';
import type { Simplified } from '../types.ts';

type WithBranches = Pick<Simplified, 'branches'>;

/** The branch of each feature, the first at index 0. */
export function featureOrder({ branches: { persistence } }: WithBranches): Int32Array {
  const order = new Int32Array(persistence.length);
  let isSorted = true;
  for (let branch = 0; branch < order.length; branch++) {
    order[branch] = branch;
    isSorted &&= !(persistence[branch] > persistence[branch - 1]);
  }
  // Branches come by falling level, which in a contour tree or a forest is not quite by falling persistence.
  return isSorted ? order : order.sort((a, b) => persistence[b] - persistence[a] || a - b);
}

/** The number of each branch. */
export function featureNumbers(simplified: WithBranches): Int32Array {
  const order = featureOrder(simplified);
  const numbers = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) numbers[order[place]] = place + 1;
  return numbers;
}

/** The leaf of each feature, the first at index 0. */
export const featurePeaks = (simplified: WithBranches): Int32Array =>
  featureOrder(simplified).map((branch) => simplified.branches.leaf[branch]);

/**
 * The highest vertex of each feature's core, or in a join tree the lowest. That is its leaf, unless a minimum size has
 * pruned a higher but smaller peak into it. A contour tree's features keep their leaves.
 */
export function coreExtrema(ranking: Ranking, simplified: Simplified): Int32Array {
  const { kind, nodeVertex, nodeValue } = ranking;
  if (kind === 'contour') return featurePeaks(simplified);
  const [sign, ends] = kind === 'split' ? [1, ranking.arcUp] : [-1, ranking.arcDown];
  const best = new Int32Array(simplified.arcDown.length).fill(-1);
  for (let arc = 0; arc < ends.length; arc++) {
    const [node, other] = [ends[arc], best[simplified.arcMap[arc]]];
    if (other < 0 || sign * (nodeValue[node] - nodeValue[other] || node - other) > 0)
      best[simplified.arcMap[arc]] = node;
  }
  const { leafNode } = branchPaths(simplified);
  return featureOrder(simplified).map((branch) => {
    const [leaf, node] = [leafNode[branch], best[simplified.nodeArc[leafNode[branch]]]];
    return sign * nodeValue[node] > sign * simplified.nodeValue[leaf] ? nodeVertex[node] : simplified.nodeVertex[leaf];
  });
}
