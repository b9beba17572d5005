import { nodeLabels } from './nodes.ts';
import { type History, NONE } from './pruning.ts';
import type { Ranking } from './ranking.ts';
import type { Simplified } from './types.ts';

/** The tree after the first `steps` steps of the ranking. */
export function cutAfter(ranking: Ranking, steps: number): Simplified {
  const { history, branches } = ranking;
  const { gone, left } = markGone(history, ranking.arcs, steps);
  const { survivors, nodeIndex, nodes } = findSurvivors(history.endNode, gone, left, ranking.nodeVertex.length);
  const byUpperEnd = sortByEnd(survivors, 1, history.endNode, nodeIndex, nodes.length);
  const arcs = sortByEnd(byUpperEnd, 0, history.endNode, nodeIndex, nodes.length);

  const arcDown = new Int32Array(left);
  const arcUp = new Int32Array(left);
  const arcBranch = new Int32Array(left);
  const arcMap = new Int32Array(gone.length);
  for (let arc = 0; arc < left; arc++) {
    arcDown[arc] = nodeIndex[history.endNode[2 * arcs[arc]]];
    arcUp[arc] = nodeIndex[history.endNode[2 * arcs[arc] + 1]];
    arcBranch[arc] = ranking.arcBranch[arcs[arc]];
    arcMap[arcs[arc]] = arc;
  }

  const nodeArc = nodeLabels({ arcDown, arcUp }, nodes.length);
  const nodeVertex = new Int32Array(nodes.length);
  const nodeValue = new Float64Array(nodes.length);
  const nodeMap = new Int32Array(nodeIndex.length);
  for (let node = 0; node < nodes.length; node++) {
    nodeVertex[node] = ranking.nodeVertex[nodes[node]];
    nodeValue[node] = ranking.nodeValue[nodes[node]];
    nodeMap[nodes[node]] = nodeArc[node];
  }
  followSteps(history, steps, arcMap, nodeMap);

  const kept = branches.leaf.length - steps;
  return {
    kind: ranking.kind,
    nodeVertex,
    nodeValue,
    nodeArc,
    arcDown,
    arcUp,
    arcBranch,
    arcMap: arcMap.subarray(0, ranking.arcs),
    branchRank: new Int32Array(kept).map((_, branch) => branch),
    branches: {
      leaf: branches.leaf.slice(0, kept),
      saddle: branches.saddle.slice(0, kept),
      persistence: branches.persistence.slice(0, kept),
      level: branches.level.slice(0, kept),
      parent: branches.parent.slice(0, kept),
    },
  };
}

/** Of the arcs made so far, those pruned or fused, and how many are left. */
function markGone(history: History, arcs: number, steps: number): { gone: Uint8Array; left: number } {
  const gone = new Uint8Array(history.endNode.length / 2);
  let fusions = 0;
  for (let step = 0; step < steps; step++) {
    gone[history.pruned[step] >> 1] = 1;
    if (history.fusedBelow[step] === NONE) continue;
    gone[history.fusedBelow[step]] = gone[history.fusedAbove[step]] = 1;
    fusions++;
  }
  return { gone: gone.subarray(0, arcs + fusions), left: arcs - steps - fusions };
}

/** The surviving arcs, the nodes that they end at, and each such node's place among those. */
function findSurvivors(
  endNode: Int32Array,
  gone: Uint8Array,
  left: number,
  allNodes: number,
): { survivors: Int32Array; nodes: Int32Array; nodeIndex: Int32Array } {
  const survivors = new Int32Array(left);
  const nodeIndex = new Int32Array(allNodes);
  for (let arc = 0, found = 0; found < left; arc++) {
    if (gone[arc]) continue;
    survivors[found++] = arc;
    nodeIndex[endNode[2 * arc]] = nodeIndex[endNode[2 * arc + 1]] = 1;
  }
  const nodes = new Int32Array(Math.min(allNodes, 2 * left));
  let count = 0;
  for (let node = 0; node < allNodes; node++) {
    if (!nodeIndex[node]) continue;
    nodeIndex[node] = count;
    nodes[count++] = node;
  }
  return { survivors, nodes: nodes.subarray(0, count), nodeIndex };
}

/** A stable counting sort of arcs by their lower (0) or upper (1) node. */
function sortByEnd(
  arcs: Int32Array,
  side: 0 | 1,
  endNode: Int32Array,
  nodeIndex: Int32Array,
  nodes: number,
): Int32Array {
  const starts = new Int32Array(nodes + 1);
  for (let i = 0; i < arcs.length; i++) starts[nodeIndex[endNode[2 * arcs[i] + side]] + 1]++;
  for (let node = 1; node < nodes; node++) starts[node] += starts[node - 1];
  const sorted = new Int32Array(arcs.length);
  for (let i = 0; i < arcs.length; i++) sorted[starts[nodeIndex[endNode[2 * arcs[i] + side]]]++] = arcs[i];
  return sorted;
}

/** Extends both maps from the survivors to all that is gone. Taken last first, each step's target is already known. */
function followSteps(history: History, steps: number, arcMap: Int32Array, nodeMap: Int32Array): void {
  const { endNode, pruned, fusedBelow, fusedAbove } = history;
  let fused = arcMap.length;
  for (let step = steps - 1; step >= 0; step--) {
    const leafEnd = pruned[step];
    const saddle = endNode[leafEnd ^ 1];
    if (fusedBelow[step] !== NONE)
      nodeMap[saddle] = arcMap[fusedBelow[step]] = arcMap[fusedAbove[step]] = arcMap[--fused];
    arcMap[leafEnd >> 1] = nodeMap[endNode[leafEnd]] = nodeMap[saddle];
  }
}
