import type { Tree } from '../../field/tree.ts';
import { countBelow, nodeAt } from '../nodes.ts';
import type { Simplified } from '../types.ts';
import { featureNumbers } from './features.ts';

/** A vertex's arc in the simplified tree; -1 for a missing sample and for a point in no cell. */
export function labelAt(tree: Tree, simplified: Simplified, vertex: number): number {
  const label = tree.labels[vertex];
  if (label < 0) return -1;
  const node = nodeAt(simplified, vertex);
  return node < 0 ? simplified.arcMap[label] : simplified.nodeArc[node];
}

/** Every vertex's arc in the simplified tree. */
export function simplifiedLabels(tree: Tree, simplified: Simplified): Int32Array {
  return paint(tree, simplified, simplified.arcMap, simplified.nodeArc, -1);
}

/** The same in place, for the unsimplified labels of the vertices from `first` on. */
export function relabeller({ arcMap, nodeVertex, nodeArc }: Simplified): (labels: Int32Array, first: number) => void {
  return (labels, first) => {
    for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) labels[i] = arcMap[labels[i]];
    for (let node = countBelow(nodeVertex, first); nodeVertex[node] < first + labels.length; node++)
      if (labels[nodeVertex[node] - first] >= 0) labels[nodeVertex[node] - first] = nodeArc[node];
  };
}

/** Each branch's leaf arc as 1, 2, ... by falling persistence, and 0 elsewhere. */
export function leafMask(tree: Tree, simplified: Simplified): Int32Array {
  const { branches, arcBranch, nodeVertex, arcDown, arcUp } = simplified;
  const number = featureNumbers(simplified);
  const arcNumber = arcBranch.map((branch, arc) =>
    nodeVertex[arcDown[arc]] === branches.leaf[branch] || nodeVertex[arcUp[arc]] === branches.leaf[branch]
      ? number[branch]
      : 0,
  );
  const numberOf = (arc: number): number => arcNumber[arc];
  return paint(tree, simplified, simplified.arcMap.map(numberOf), simplified.nodeArc.map(numberOf), 0);
}

/** Short runs let the engine compile the loop once, whole, and not while it is running. */
const RUN = 2 ** 16;

/** Zeros are not written, so the empty parts of a mask take no memory. */
function paintRun(labels: Int32Array, byArc: Int32Array, unlabelled: number, painted: Int32Array): void {
  for (let i = 0; i < labels.length; i++) {
    const value = labels[i] < 0 ? unlabelled : byArc[labels[i]];
    if (value !== 0) painted[i] = value;
  }
}

/** Each label's entry in a table. */
export function paintLabels(labels: Int32Array, byLabel: Int32Array, unlabelled: number): Int32Array {
  const painted = new Int32Array(labels.length);
  for (let start = 0; start < labels.length; start += RUN)
    paintRun(labels.subarray(start, start + RUN), byLabel, unlabelled, painted.subarray(start));
  return painted;
}

/** A value for every vertex: by its unsimplified arc, but for surviving nodes and vertices without a label. */
function paint(
  { labels }: Tree,
  { nodeVertex }: Simplified,
  byArc: Int32Array,
  byNode: Int32Array,
  unlabelled: number,
): Int32Array {
  const painted = paintLabels(labels, byArc, unlabelled);
  for (let node = 0; node < nodeVertex.length; node++)
    if (labels[nodeVertex[node]] >= 0) painted[nodeVertex[node]] = byNode[node];
  return painted;
}
