import { nodeLabels } from '../nodes.ts';
import type { Simplified } from '../types.ts';
import { type History, NONE } from './history.ts';
import type { ValuedTree } from './ranking.ts';

/** Runs of arcs from one node are sorted by insertion up to this length. Only a mesh can have longer ones. */
const SHORT_RUN = 16;

export interface Survivors {
  tree: Omit<Simplified, 'branches' | 'branchRank' | 'arcBranch' | 'arcMap'>;
  /** The numbers that its arcs and nodes had before. */
  oldArcs: Int32Array;
  oldNodes: Int32Array;
  /** The arc that each old arc's vertices went to, and each old node's own vertex; -1 for the background. */
  arcMap: Int32Array;
  nodeMap: Int32Array;
}

/**
 * What is left after the steps of each history in turn. `up` is each arc's upper node then, and becomes `arcMap`.
 * With `nodesApart`, the maps give what goes with node n's own vertex the number of arcs plus n, in place of its arc.
 */
export function survivorsAfter(tree: ValuedTree, histories: History[], up: Int32Array, nodesApart = false): Survivors {
  const nodeMap = new Int32Array(tree.nodeVertex.length);
  const oldArcs = findArcs(tree.arcDown, up, nodeMap);
  const oldNodes = numberNodes(nodeMap);
  const arcs = renumberArcs(oldArcs, tree.arcDown, up, nodeMap);
  const nodeArc = nodeLabels(arcs, oldNodes.length);
  const nodeLabel = nodesApart ? nodeArc.map((_, node) => oldArcs.length + node) : nodeArc;
  const kept = keepNodes(tree, oldNodes, nodeLabel, nodeMap);
  for (const history of histories.toReversed()) followSteps(history, tree.isMissing, up, nodeMap);
  return { tree: { kind: tree.kind, ...kept, nodeArc, ...arcs }, oldArcs, oldNodes, arcMap: up, nodeMap };
}

/** What is left, with all that ranking it needs. */
export function valuedTree({ range, hasFloor, islands }: ValuedTree, { tree, oldNodes }: Survivors): ValuedTree {
  const { nodeArc: _, ...valued } = tree;
  const kept = islands && { ...islands, base: Float64Array.from(oldNodes, (old) => islands.base[old]) };
  return { ...valued, range, hasFloor, islands: kept };
}

/** The survivors' ends. An upper node has served once it is read, so the arc's new number takes its place. */
function renumberArcs(olds: Int32Array, down: Int32Array, up: Int32Array, nodeMap: Int32Array) {
  const arcDown = new Int32Array(olds.length);
  const arcUp = new Int32Array(olds.length);
  for (let arc = 0; arc < olds.length; arc++) {
    const old = olds[arc];
    arcDown[arc] = nodeMap[down[old]];
    arcUp[arc] = nodeMap[up[old]];
    up[old] = arc;
  }
  return { arcDown, arcUp };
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
  // Without a branch, since half of them would be guessed wrong.
  for (let node = 0; node < marks.length; node++) {
    const mark = marks[node];
    marks[node] = count;
    nodes[count] = node;
    count += mark;
  }
  return nodes.subarray(0, count);
}

/** Gathers the surviving nodes, and leaves in `nodeMap` the arc that each one's own vertex has. */
function keepNodes(tree: ValuedTree, olds: Int32Array, nodeArc: Int32Array, nodeMap: Int32Array) {
  const { nodeVertex: oldVertex, nodeValue: oldValue, isMissing: wasMissing } = tree;
  const nodeVertex = new Int32Array(olds.length);
  const nodeValue = new Float64Array(olds.length);
  const isMissing = new Uint8Array(olds.length);
  for (let node = 0; node < olds.length; node++) {
    const old = olds[node];
    nodeVertex[node] = oldVertex[old];
    nodeValue[node] = oldValue[old];
    isMissing[node] = wasMissing[old];
    nodeMap[old] = nodeArc[node];
  }
  return { nodeVertex, nodeValue, isMissing };
}

/** Extends both maps from the survivors to all that is gone. Taken last first, each step's target is already known. */
function followSteps(history: History, isMissing: Uint8Array, arcMap: Int32Array, nodeMap: Int32Array): void {
  const { pruned, leaf, saddle, fusedBelow, fusedAbove } = history;
  for (let step = pruned.length - 1; step >= 0; step--) {
    if (fusedBelow[step] !== NONE) nodeMap[saddle[step]] = arcMap[fusedAbove[step]] = arcMap[fusedBelow[step]];
    arcMap[pruned[step]] = nodeMap[leaf[step]] = isMissing[saddle[step]] ? NONE : nodeMap[saddle[step]];
  }
}
