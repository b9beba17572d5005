// The measures of a tree's arcs and branches.
import type { Field } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { countBelow, nodeDegrees } from '../nodes.ts';
import { labelAt, relabeller } from '../segment/labels.ts';
import type { Simplified } from '../types.ts';
import { addRow, emptySums, finishSums, type Measures, type Sums, sumRegions } from './sums.ts';

export type { Measures } from './sums.ts';

/** What is known of the unsimplified arcs after one pass over the vertices. Plain data, so it can be posted. */
export interface ArcSums {
  /** How many vertices have each arc's label. */
  size: Float64Array;
  /**
   * The vertices of the nodes with no single arc on either side, ascending. Only these can part from the rest
   * of their arc in a simplification, and a box cannot be shrunk again, so they are summed apart.
   */
  loose: Int32Array;
  /** A row for each arc, and then one for each loose vertex. */
  rows: Sums;
}

export function sumArcs(field: Field, tree: Tree): ArcSums {
  const { labels, nodeVertex } = tree;
  const arcs = tree.arcDown.length;
  const { above, below } = nodeDegrees(tree, nodeVertex.length);
  const loose = nodeVertex.filter((vertex, node) => above[node] !== 1 && below[node] !== 1 && labels[vertex] >= 0);
  const relabel = (part: Int32Array, first: number): void => {
    for (let i = countBelow(loose, first); loose[i] < first + part.length; i++) part[loose[i] - first] = arcs + i;
  };
  const rows = sumRegions(field, { values: field.values, labels, relabel }, arcs + loose.length);
  return { size: countLabels(tree), loose, rows };
}

/** How many vertices have each unsimplified arc's label: `ArcSums.size` without the rest. */
export function countLabels({ labels, arcDown }: Tree): Float64Array {
  const size = new Float64Array(arcDown.length);
  for (let vertex = 0; vertex < labels.length; ) {
    const label = labels[vertex];
    const first = vertex;
    while (++vertex < labels.length && labels[vertex] === label);
    if (label >= 0) size[label] += vertex - first;
  }
  return size;
}

/** Measures the vertices that have each simplified arc's label. No bit depends on how far the engine had simplified. */
export function measureLabels(field: Field, tree: Tree, simplified: Simplified): Measures {
  const samples = { values: field.values, labels: tree.labels, relabel: relabeller(simplified) };
  return finishSums(sumRegions(field, samples, simplified.arcDown.length));
}

/** The same but for rounding, without another pass over the vertices. */
export function measureArcs(tree: Tree, sums: ArcSums, simplified: Simplified): Measures {
  return finishSums(gather(tree, sums, simplified, simplified.arcDown.length));
}

/** Measures each surviving branch with all that hangs from it. */
export function measureBranches(tree: Tree, sums: ArcSums, simplified: Simplified): Measures {
  const { parent } = simplified.branches;
  const rows = gather(tree, sums, simplified, parent.length, simplified.arcBranch);
  for (let branch = parent.length - 1; branch >= 0 && parent[branch] >= 0; branch--)
    addRow(rows, parent[branch], rows, branch);
  return finishSums(rows);
}

/** Merges the sums into a row for each simplified arc, or for each group of them. */
function gather(tree: Tree, sums: ArcSums, simplified: Simplified, count: number, groups?: Int32Array): Sums {
  const { arcMap } = simplified;
  const rows = emptySums(count);
  for (let row = 0; row < arcMap.length + sums.loose.length; row++) {
    const arc = row < arcMap.length ? arcMap[row] : labelAt(tree, simplified, sums.loose[row - arcMap.length]);
    addRow(rows, groups ? groups[arc] : arc, sums.rows, row);
  }
  return rows;
}
