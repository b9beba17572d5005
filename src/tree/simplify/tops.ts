// A minimum size can prune a high peak into a lower one's arc. These say what the best of all that an arc holds is.
import { nodeAt, nodeLabels } from '../nodes.ts';
import type { Tops } from '../types.ts';
import { NONE } from './history.ts';
import type { Ranking } from './ranking.ts';

/** After all ranks. */
const NO_RANK = 2 ** 31 - 1;

const noTops = (count: number): Tops => ({
  height: new Float64Array(count).fill(-Infinity),
  vertex: new Int32Array(count),
  rank: new Int32Array(count).fill(NO_RANK),
});

const knownRanks = new WeakMap<Ranking, Int32Array>();

/** For each node, the branch that it is the leaf of and lies on, or NONE. */
export function leafRanks(ranking: Ranking): Int32Array {
  const { nodeVertex, nodeBranch, branches } = ranking;
  const ranks =
    knownRanks.get(ranking) ?? nodeBranch.map((rank, node) => (branches.leaf[rank] === nodeVertex[node] ? rank : NONE));
  knownRanks.set(ranking, ranks);
  return ranks;
}

const known = new WeakMap<Ranking, Tops>();

/** Those of the unsimplified arcs. */
export function topsOf(ranking: Ranking): Tops {
  if (known.has(ranking)) return known.get(ranking) as Tops;
  const { kind, nodeVertex, nodeValue, branches } = ranking;
  const [sign, ends] = kind === 'join' ? [-1, ranking.arcDown] : [1, ranking.arcUp];
  const tops = noTops(ends.length);
  for (let arc = 0; arc < ends.length; arc++) {
    tops.height[arc] = sign * nodeValue[ends[arc]];
    tops.vertex[arc] = sign * nodeVertex[ends[arc]];
  }
  const nodeArc = nodeLabels(ranking, nodeVertex.length);
  const leafNode = new Int32Array(branches.leaf.length).fill(-1);
  const ranks = leafRanks(ranking);
  for (let node = 0; node < ranks.length; node++) if (ranks[node] !== NONE) leafNode[ranks[node]] = node;
  for (let rank = leafNode.length - 1; rank >= 0; rank--)
    tops.rank[nodeArc[leafNode[rank] < 0 ? nodeAt(ranking, branches.leaf[rank]) : leafNode[rank]]] = rank;
  known.set(ranking, tops);
  return tops;
}

function raise(into: Tops, { height, vertex, rank }: Tops, first: number, places: Int32Array): void {
  const { height: highest, vertex: highestVertex, rank: best } = into;
  for (let from = first, end = Math.min(first + places.length, height.length); from < end; from++) {
    const to = places[from - first];
    if (to < 0) continue;
    if (rank[from] < best[to]) best[to] = rank[from];
    if (height[from] < highest[to] || (height[from] === highest[to] && vertex[from] < highestVertex[to])) continue;
    highest[to] = height[from];
    highestVertex[to] = vertex[from];
  }
}

/** Those that the maps give to each of `count` places. `tops` has the arcs' and then, if they hold any, the nodes'. */
export function topsOfPlaces(count: number, tops: Tops, arcMap: Int32Array, nodeMap: Int32Array): Tops {
  const best = noTops(count);
  raise(best, tops, 0, arcMap);
  raise(best, tops, arcMap.length, nodeMap);
  return best;
}
