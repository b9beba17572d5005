// A minimum size can prune a high peak into a lower one's arc. These say what the best of all that an arc holds is.
import { nodeAt, nodeLabels } from '../nodes.ts';
import type { Tops } from '../types.ts';
import type { Ranking } from './ranking.ts';

/** After all ranks. */
const NO_RANK = 2 ** 31 - 1;

const noTops = (count: number): Tops => ({
  height: new Float64Array(count).fill(-Infinity),
  vertex: new Int32Array(count),
  rank: new Int32Array(count).fill(NO_RANK),
});

const known = new WeakMap<Ranking, Tops>();

/** Those of the unsimplified arcs. */
export function topsOf(ranking: Ranking): Tops {
  if (known.has(ranking)) return known.get(ranking) as Tops;
  const { kind, nodeVertex, nodeValue, nodeBranch, branches } = ranking;
  const [sign, ends] = kind === 'join' ? [-1, ranking.arcDown] : [1, ranking.arcUp];
  const tops = noTops(ends.length);
  for (let arc = 0; arc < ends.length; arc++) {
    tops.height[arc] = sign * nodeValue[ends[arc]];
    tops.vertex[arc] = sign * nodeVertex[ends[arc]];
  }
  const nodeArc = nodeLabels(ranking, nodeVertex.length);
  const leafNode = new Int32Array(branches.leaf.length).fill(-1);
  for (let node = 0; node < nodeVertex.length; node++)
    if (branches.leaf[nodeBranch[node]] === nodeVertex[node]) leafNode[nodeBranch[node]] = node;
  for (let rank = leafNode.length - 1; rank >= 0; rank--)
    tops.rank[nodeArc[leafNode[rank] < 0 ? nodeAt(ranking, branches.leaf[rank]) : leafNode[rank]]] = rank;
  known.set(ranking, tops);
  return tops;
}

function raise(into: Tops, { height, vertex, rank }: Tops, first: number, places: Int32Array): void {
  for (let from = first, end = Math.min(first + places.length, height.length); from < end; from++) {
    const to = places[from - first];
    if (to < 0) continue;
    if (rank[from] < into.rank[to]) into.rank[to] = rank[from];
    if (height[from] < into.height[to] || (height[from] === into.height[to] && vertex[from] < into.vertex[to]))
      continue;
    into.height[to] = height[from];
    into.vertex[to] = vertex[from];
  }
}

/** Those that the maps give to each of `count` places. `tops` has the arcs' and then, if they hold any, the nodes'. */
export function topsOfPlaces(count: number, tops: Tops, arcMap: Int32Array, nodeMap: Int32Array): Tops {
  const best = noTops(count);
  raise(best, tops, 0, arcMap);
  raise(best, tops, arcMap.length, nodeMap);
  return best;
}
