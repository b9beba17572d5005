// The nodes of both merge trees, numbered together by rising rank.
import { free } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { GRAIN, Ints, none, vector } from '../runtime/vector';
import { graphSize } from './graph';
import { isNode } from './merge-tree';
import { listByRank } from './ranks';

export let nodeCount = 0;
/** The node at each graph vertex that is one. */
export let nodeAt = none<Ints>();

let graphVertices = none<Ints>();

export function graphVertexOf(node: i32): i32 {
  return graphVertices[node];
}

function marked(g: i32): bool {
  return isNode[g] != 0;
}

function indexNodes(from: i32, to: i32): void {
  for (let node = from; node < to; node++) nodeAt[graphVertexOf(node)] = node;
}

export function collectNodes(): void {
  graphVertices = listByRank(marked);
  nodeCount = graphVertices.length;
  nodeAt = vector<i32>(graphSize);
  parallel(nodeCount, GRAIN, indexNodes);
}

export function forgetNodes(): void {
  free(isNode);
  free(graphVertices);
  free(nodeAt);
}
