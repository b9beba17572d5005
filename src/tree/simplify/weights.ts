import { nodeLabels } from '../nodes.ts';
import { type History, NONE } from './history.ts';
import type { Ranking } from './ranking.ts';

/** Samples on each arc, and at each node: its own vertex and all that was pruned into it. */
export interface Weights {
  arc: Float64Array;
  node: Float64Array;
}

const known = new WeakMap<Float64Array, Weights>();

/** From the samples on each arc. A node's own vertex moves from its arc to the node, since pruning may part them. */
export function weigh(ranking: Ranking, sizes: Float64Array): Weights {
  if (known.has(sizes)) return known.get(sizes) as Weights;
  const nodeArc = nodeLabels(ranking, ranking.nodeVertex.length);
  const weights = { arc: sizes.slice(), node: new Float64Array(nodeArc.length) };
  for (let node = 0; node < nodeArc.length; node++) {
    weights.node[node] = 1 - ranking.isMissing[node];
    weights.arc[nodeArc[node]] -= weights.node[node];
  }
  known.set(sizes, weights);
  return weights;
}

/** Takes the steps on the weights. What is gone keeps the weight that it had then, and a missing saddle gains none. */
export function weighSteps(history: History, weights: Weights, isMissing: Uint8Array): Weights {
  const { arc, node } = weights;
  const { pruned, leaf, saddle, fusedBelow, fusedAbove } = history;
  for (let step = 0; step < pruned.length; step++) {
    if (!isMissing[saddle[step]]) node[saddle[step]] += arc[pruned[step]] + node[leaf[step]];
    if (fusedBelow[step] !== NONE) arc[fusedBelow[step]] += arc[fusedAbove[step]] + node[saddle[step]];
  }
  return weights;
}

/** The samples that the maps give to each of `count` places. */
export function weighPlaces(count: number, weights: Weights, arcMap: Int32Array, nodeMap: Int32Array): Float64Array {
  const sums = new Float64Array(count);
  for (let arc = 0; arc < arcMap.length; arc++) if (arcMap[arc] >= 0) sums[arcMap[arc]] += weights.arc[arc];
  for (let node = 0; node < nodeMap.length; node++) if (nodeMap[node] >= 0) sums[nodeMap[node]] += weights.node[node];
  return sums;
}
