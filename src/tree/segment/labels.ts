import type { Tree } from '../../field/tree.ts';
import { countBelow, nodeAt } from '../nodes.ts';
import type { Simplified } from '../types.ts';
import { featureNumbers } from './features.ts';
import { type LabelTable, translate } from './translate.ts';

/** A vertex's arc in the simplified tree; -1 for a missing sample and for a point in no cell. */
export function labelAt(tree: Tree, simplified: Simplified, vertex: number): number {
  const label = tree.labels[vertex];
  if (label < 0) return -1;
  const node = nodeAt(simplified, vertex);
  return node < 0 ? simplified.arcMap[label] : simplified.nodeArc[node];
}

/** A number for every vertex: by its unsimplified arc, but for the surviving nodes. */
export interface Painting extends LabelTable {
  nodeVertex: Int32Array;
  byNode: Int32Array;
}

/** Each vertex's arc in the simplified tree. */
export const arcPainting = ({ arcMap, nodeVertex, nodeArc }: Simplified): Painting => ({
  byLabel: arcMap,
  unlabelled: -1,
  nodeVertex,
  byNode: nodeArc,
});

/** Each branch's leaf arc as 1, 2, ... by falling persistence, and 0 elsewhere. */
export function corePainting(simplified: Simplified): Painting {
  const { branches, arcBranch, nodeVertex, arcDown, arcUp, arcMap, nodeArc } = simplified;
  const number = featureNumbers(simplified);
  const arcNumber = arcBranch.map((branch, arc) =>
    nodeVertex[arcDown[arc]] === branches.leaf[branch] || nodeVertex[arcUp[arc]] === branches.leaf[branch]
      ? number[branch]
      : 0,
  );
  const numberOf = (arc: number): number => arcNumber[arc];
  return { byLabel: arcMap.map(numberOf), unlabelled: 0, nodeVertex, byNode: nodeArc.map(numberOf) };
}

/** Paints the vertices from `first` on, whose unsimplified labels are given. `into` may be those labels. */
export function paint(painting: Painting, labels: Int32Array, first = 0, into?: Int32Array): Int32Array {
  const { nodeVertex, byNode } = painting;
  const from = countBelow(nodeVertex, first);
  const nodes = nodeVertex.subarray(from, countBelow(nodeVertex, first + labels.length));
  const had = nodes.map((vertex) => labels[vertex - first]);
  const painted = translate(labels, painting, into);
  for (let i = 0; i < nodes.length; i++) if (had[i] >= 0) painted[nodes[i] - first] = byNode[from + i];
  return painted;
}

export const simplifiedLabels = ({ labels }: Tree, simplified: Simplified): Int32Array =>
  paint(arcPainting(simplified), labels);

export const leafMask = ({ labels }: Tree, simplified: Simplified): Int32Array =>
  paint(corePainting(simplified), labels);
