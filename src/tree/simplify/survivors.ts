import { nodeLabels } from '../nodes.ts';
import type { Simplified } from '../types.ts';
import { type History, NONE, replay } from './history.ts';
import type { Ranking } from './ranking.ts';

/** Runs of arcs from one node are sorted by insertion up to this length. Only a mesh can have longer ones. */
const SHORT_RUN = 16;

export interface Survivors extends Omit<Simplified, 'branches' | 'branchRank'> {
  /** As `arcMap`, for each unsimplified node's own vertex. */
  nodeMap: Int32Array;
}

/**
 * The tree after the steps of each history in turn. `branchOf` is by unsimplified arc.
 * With `nodesApart`, the maps give what goes with node n's own vertex the number of arcs plus n, in place of its arc.
 */
export function survivorsAfter(
  tree: Ranking,
  histories: History[],
  branchOf: Int32Array,
  nodesApart = false,
): Survivors {
  const up = histories.reduce<Int32Array>((arcUp, history) => replay(history, arcUp), tree.arcUp.slice());
  const nodeMap = new Int32Array(tree.nodeVertex.length);
  const arcs = findArcs(tree.arcDown, up, nodeMap);
  const nodes = numberNodes(nodeMap);
  const arcDown = new Int32Array(arcs.length);
  const arcUp = new Int32Array(arcs.length);
  const arcBranch = new Int32Array(arcs.length);
  // The upper nodes have served once they are read, so their array becomes the map.
  const arcMap = up;
  for (let arc = 0; arc < arcs.length; arc++) {
    const old = arcs[arc];
    arcDown[arc] = nodeMap[tree.arcDown[old]];
    arcUp[arc] = nodeMap[up[old]];
    arcBranch[arc] = branchOf[old];
    arcMap[old] = arc;
  }
  const nodeArc = nodeLabels({ arcDown, arcUp }, nodes.length);
  const nodeLabel = nodesApart ? nodeArc.map((_, node) => arcs.length + node) : nodeArc;
  const kept = keepNodes(tree, nodes, nodeLabel, nodeMap);
  for (const history of histories.toReversed()) followSteps(history, tree.isMissing, arcMap, nodeMap);
  return { kind: tree.kind, ...kept, nodeArc, arcDown, arcUp, arcBranch, arcMap, nodeMap };
}

/** The surviving arcs, by lower and then upper node. Sets their nodes to 1 in `isNode`. */
function findArcs(down: Int32Array, up: Int32Array, isNode: Int32Array): Int32Array {
  const arcs = new Int32Array(up.length);
  let count = 0;
  let runStart = 0;
  for (let arc = 0; arc < up.length; arc++) {
    if (up[arc] === NONE) continue;
    isNode[down[arc]] = isNode[up[arc]] = 1;
    if (down[arc] !== down[arcs[runStart]]) {
      if (count - runStart > 1) sortRun(arcs, runStart, count, up);
      runStart = count;
    }
    arcs[count++] = arc;
  }
  sortRun(arcs, runStart, count, up);
  return arcs.subarray(0, count);
}

function sortRun(arcs: Int32Array, start: number, end: number, up: Int32Array): void {
  if (end - start > SHORT_RUN) {
    sortLongRun(arcs.subarray(start, end), up);
    return;
  }
  for (let next = start + 1; next < end; next++) {
    const arc = arcs[next];
    let at = next;
    for (; at > start && up[arcs[at - 1]] > up[arc]; at--) arcs[at] = arcs[at - 1];
    arcs[at] = arc;
  }
}

const sortLongRun = (arcs: Int32Array, up: Int32Array): Int32Array => arcs.sort((a, b) => up[a] - up[b]);

/** Replaces each mark by the node's place among those marked, and returns those nodes. */
function numberNodes(marks: Int32Array): Int32Array {
  const nodes = new Int32Array(marks.length);
  let count = 0;
  for (let node = 0; node < marks.length; node++) {
    if (marks[node] === 0) continue;
    marks[node] = count;
    nodes[count++] = node;
  }
  return nodes.subarray(0, count);
}

/** Gathers the surviving nodes, and leaves in `nodeMap` the arc that each one's own vertex has. */
function keepNodes(tree: Ranking, nodes: Int32Array, nodeArc: Int32Array, nodeMap: Int32Array) {
  const kept = {
    nodeVertex: new Int32Array(nodes.length),
    nodeValue: new Float64Array(nodes.length),
    isMissing: new Uint8Array(nodes.length),
  };
  for (let node = 0; node < nodes.length; node++) {
    kept.nodeVertex[node] = tree.nodeVertex[nodes[node]];
    kept.nodeValue[node] = tree.nodeValue[nodes[node]];
    kept.isMissing[node] = tree.isMissing[nodes[node]];
    nodeMap[nodes[node]] = nodeArc[node];
  }
  return kept;
}

/** Extends both maps from the survivors to all that is gone. Taken last first, each step's target is already known. */
function followSteps(history: History, isMissing: Uint8Array, arcMap: Int32Array, nodeMap: Int32Array): void {
  const { pruned, leaf, saddle, fusedBelow, fusedAbove } = history;
  for (let step = pruned.length - 1; step >= 0; step--) {
    if (fusedBelow[step] !== NONE) nodeMap[saddle[step]] = arcMap[fusedAbove[step]] = arcMap[fusedBelow[step]];
    arcMap[pruned[step]] = nodeMap[leaf[step]] = isMissing[saddle[step]] ? NONE : nodeMap[saddle[step]];
  }
}
