// The nodes of both merge trees, numbered together by rising rank.
import { free } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { GRAIN, Ints, none, vector } from '../runtime/vector';
import { graphSize } from './graph';
import { isNode } from './merge-tree';
import { rank } from './ranks';

export let nodeCount = 0;
/** The nodes' graph vertices, ascending. This is the order in which results list them. */
export let listedNodes = none<Ints>();
/** Each node's index in `listedNodes`. */
export let listingOf = none<Ints>();
/** The node at each graph vertex that is one. */
export let nodeAt = none<Ints>();

let listedRanks = none<Ints>();

export function graphVertexOf(node: i32): i32 {
  return listedNodes[listingOf[node]];
}

function marked(g: i32): bool {
  return bool(isNode[g]);
}

function gatherRanks(from: i32, to: i32): void {
  for (let i = from; i < to; i++) listedRanks[i] = rank[listedNodes[i]];
}

function indexNodes(from: i32, to: i32): void {
  for (let node = from; node < to; node++) nodeAt[graphVertexOf(node)] = node;
}

export function collectNodes(): void {
  listedNodes = filter(graphSize, marked);
  nodeCount = listedNodes.length;
  listedRanks = vector<i32>(nodeCount);
  parallel(nodeCount, GRAIN, gatherRanks);
  listingOf = sortBy(listedRanks);
  free(listedRanks);
  nodeAt = vector<i32>(graphSize);
  parallel(nodeCount, GRAIN, indexNodes);
}

export function forgetNodes(): void {
  free(isNode);
  free(listedNodes);
  free(listingOf);
  free(nodeAt);
}
