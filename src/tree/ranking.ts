import { type Field, valueAt } from '../field/field.ts';
import { summarise } from '../field/summary.ts';
import type { Skeleton, TreeKind } from '../field/tree.ts';
import { nodeLabels } from './nodes.ts';
import { type History, NONE, Pruning } from './pruning.ts';
import type { Branches } from './types.ts';

/** What pruning needs to know of a tree and its field. */
interface Nodes {
  kind: TreeKind;
  /** How many arcs the unsimplified tree has. */
  arcs: number;
  nodeVertex: Int32Array;
  /** Infinite and missing values count as an end of `range`. */
  nodeValue: Float64Array;
  /** The label of each node's own vertex; -1 where its sample is missing. */
  nodeArc: Int32Array;
  /** The field's smallest and largest finite value. */
  range: readonly [number, number];
}

/** A tree pruned to the end, step by step. Any threshold is a prefix of the steps. Plain data, so it can be posted. */
export interface Ranking extends Nodes {
  history: History;
  /** Each tree's last branch, and then one branch a step, last step first. */
  branches: Branches;
  /** The branch of each arc in the history. */
  arcBranch: Int32Array;
}

export function rankBranches(field: Field, skeleton: Skeleton): Ranking {
  const nodes = describeNodes(field, skeleton);
  return finishRanking(nodes, new Pruning(endsOf(skeleton), nodes.nodeValue), 0);
}

/** Prunes what is left by height, and reads the branches off the steps. */
export function finishRanking(nodes: Nodes, pruning: Pruning, leastLevel: number): Ranking {
  pruning.pruneByHeight(leastLevel);
  const history = pruning.history();
  const height = (end: number): number =>
    nodes.nodeValue[history.endNode[end + 1]] - nodes.nodeValue[history.endNode[end]];
  const rootLeaves = pruning
    .lastArcs()
    .sort((a, b) => height(b) - height(a))
    .map((lowerEnd) => (nodes.kind === 'join' ? lowerEnd : lowerEnd + 1));
  return { ...nodes, history, ...collectBranches(nodes, history, rootLeaves) };
}

function endsOf({ arcDown, arcUp }: Skeleton): Int32Array {
  const endNode = new Int32Array(2 * arcDown.length);
  for (let arc = 0; arc < arcDown.length; arc++) {
    endNode[2 * arc] = arcDown[arc];
    endNode[2 * arc + 1] = arcUp[arc];
  }
  return endNode;
}

function describeNodes(field: Field, skeleton: Skeleton): Nodes {
  const { kind, nodeVertex, arcDown } = skeleton;
  const nodeValue = new Float64Array(nodeVertex.length);
  const nodeArc = nodeLabels(skeleton, nodeVertex.length);
  let range = readValues(field, nodeVertex, nodeValue);
  // A grid's extremes are nodes. Only a mesh's unused points, or extremes that are not finite, need a pass over it.
  if (field.kind === 'mesh' || !range.every(Number.isFinite)) {
    const { lowest, highest } = summarise(field);
    range = [lowest, highest];
    for (let node = 0; node < nodeValue.length; node++) {
      const value = nodeValue[node];
      if (Number.isFinite(value)) continue;
      const missing = Number.isNaN(value);
      if (missing) nodeArc[node] = NONE;
      nodeValue[node] = (missing ? kind === 'join' : value > 0) ? highest : lowest;
    }
  }
  return { kind, arcs: arcDown.length, nodeVertex, nodeValue, nodeArc, range };
}

/** Returns the range of the values, which is NaN if any is missing. */
function readValues(field: Field, vertices: Int32Array, values: Float64Array): [number, number] {
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < vertices.length; i++) {
    values[i] = valueAt(field, vertices[i]);
    lowest = Math.min(lowest, values[i]);
    highest = Math.max(highest, values[i]);
  }
  return [lowest, highest];
}

/** Undoes the steps, last first, so that the branch holding a saddle is known before those that hang from it. */
function collectBranches(
  { nodeVertex, nodeValue }: Nodes,
  { endNode, pruned, fusedBelow, fusedAbove, level }: History,
  rootLeaves: number[],
): Pick<Ranking, 'branches' | 'arcBranch'> {
  const total = rootLeaves.length + pruned.length;
  const branches: Branches = {
    leaf: new Int32Array(total),
    saddle: new Int32Array(total),
    persistence: new Float64Array(total),
    level: new Float64Array(total),
    parent: new Int32Array(total),
  };
  const arcBranch = new Int32Array(endNode.length / 2);
  const nodeBranch = new Int32Array(nodeVertex.length);
  const add = (branch: number, leafEnd: number): void => {
    const leaf = endNode[leafEnd];
    const saddle = endNode[leafEnd ^ 1];
    branches.leaf[branch] = nodeVertex[leaf];
    branches.saddle[branch] = nodeVertex[saddle];
    branches.persistence[branch] = Math.abs(nodeValue[leaf] - nodeValue[saddle]);
    arcBranch[leafEnd >> 1] = nodeBranch[leaf] = branch;
  };
  rootLeaves.forEach((leafEnd, branch) => {
    add(branch, leafEnd);
    branches.level[branch] = Number.POSITIVE_INFINITY;
    branches.parent[branch] = NONE;
    nodeBranch[endNode[leafEnd ^ 1]] = branch;
  });
  let fused = arcBranch.length;
  for (let step = pruned.length - 1; step >= 0; step--) {
    const branch = total - 1 - step;
    const saddle = endNode[pruned[step] ^ 1];
    if (fusedBelow[step] !== NONE)
      nodeBranch[saddle] = arcBranch[fusedBelow[step]] = arcBranch[fusedAbove[step]] = arcBranch[--fused];
    add(branch, pruned[step]);
    branches.level[branch] = level[step];
    branches.parent[branch] = nodeBranch[saddle];
  }
  return { branches, arcBranch };
}
