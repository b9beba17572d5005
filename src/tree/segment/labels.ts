import type { Tree } from '../../field/tree.ts';
import { countBelow, nodeAt } from '../nodes.ts';
import type { Simplified } from '../types.ts';
import { type LabelTable, translate } from './translate.ts';

/** A vertex's arc in the simplified tree; -1 for background. */
export function labelAt(tree: Tree, simplified: Simplified, vertex: number): number {
  const label = tree.labels[vertex];
  if (label < 0) return -1;
  const node = nodeAt(simplified, vertex);
  return node < 0 ? simplified.arcMap[label] : simplified.nodeArc[node];
}

/** A number for every sample: by its atom, but for some vertices that have one of their own. */
export interface AtomTable extends LabelTable {
  /** Ascending. */
  nodeVertex: Int32Array;
  byNode: Int32Array;
}

export const labelsTable = (byLabel: Int32Array): AtomTable => ({
  byLabel,
  unlabelled: -1,
  nodeVertex: new Int32Array(),
  byNode: new Int32Array(),
});

/** From the unsimplified arcs to the simplified ones. A surviving node may part from its arc's other vertices. */
export const arcsTable = ({ arcMap, nodeVertex, nodeArc }: Simplified): AtomTable => ({
  ...labelsTable(arcMap),
  nodeVertex,
  byNode: nodeArc,
});

/** The same with each number replaced by its entry in `entries`, and a negative one by `none`. */
export function translated(table: AtomTable, entries: Int32Array, none = -1): AtomTable {
  const [byLabel, byNode] = [table.byLabel, table.byNode].map((numbers) => entriesOf(numbers, entries, none));
  return { ...table, byLabel, byNode, unlabelled: none };
}

function entriesOf(numbers: Int32Array, entries: Int32Array, none: number): Int32Array {
  const found = new Int32Array(numbers.length);
  for (let i = 0; i < found.length; i++) found[i] = numbers[i] < 0 ? none : entries[numbers[i]];
  return found;
}

/** Paints the vertices from `first` on, whose atoms are given. `into` may be `labels`. */
export function paint(table: AtomTable, labels: Int32Array, first = 0, into?: Int32Array): Int32Array {
  const { nodeVertex, byNode } = table;
  const from = countBelow(nodeVertex, first);
  const nodes = nodeVertex.subarray(from, countBelow(nodeVertex, first + labels.length));
  const had = nodes.map((vertex) => labels[vertex - first]);
  const painted = translate(labels, table, into);
  for (let i = 0; i < nodes.length; i++) if (had[i] >= 0) painted[nodes[i] - first] = byNode[from + i];
  return painted;
}
