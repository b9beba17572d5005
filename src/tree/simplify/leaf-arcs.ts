import { nodeAt, nodeLabels } from '../nodes.ts';
import type { Ranking } from './ranking.ts';

const leafArcs = new WeakMap<Ranking, Int32Array>();

/** The unsimplified arc at each branch's leaf. */
export function leafArcsOf(ranking: Ranking): Int32Array {
  const known = leafArcs.get(ranking);
  if (known) return known;
  const { nodeVertex, nodeBranch, branches } = ranking;
  const nodeArc = nodeLabels(ranking, nodeVertex.length);
  const arcs = new Int32Array(branches.leaf.length).fill(-1);
  for (let node = 0; node < nodeVertex.length; node++)
    if (branches.leaf[nodeBranch[node]] === nodeVertex[node]) arcs[nodeBranch[node]] = nodeArc[node];
  for (let rank = 0; rank < arcs.length; rank++)
    if (arcs[rank] < 0) arcs[rank] = nodeArc[nodeAt(ranking, branches.leaf[rank])];
  leafArcs.set(ranking, arcs);
  return arcs;
}
