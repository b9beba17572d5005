import { type Field, position } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { branchPaths, leafArc } from '../../tree/branches.ts';
import { type ArcSums, type Measures, measureArcs, measureBranches } from '../../tree/measure/measures.ts';
import { nodeAt } from '../../tree/nodes.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';
import type { Simplified } from '../../tree/types.ts';

/** Columns of measures. Places take three entries a row. */
export interface Features extends Measures {
  persistence: Float64Array;
  extremum: Float64Array;
  position: Float64Array;
}

export interface TableQuery {
  /** What is measured: the leaf's own arc, or the branch with all that hangs from it. */
  extent: 'leaf' | 'branch';
  /** Unset keeps the slider's order. Places sort by x, then y, then z. */
  sortBy?: keyof Features;
  descending: boolean;
}

export interface FeatureRows {
  /** By branch. */
  features: Features;
  /** The branch in each row. */
  order: Int32Array;
}

/** The order of a whole table, and the measures of a stretch of its rows. */
export interface Excerpt {
  order: Int32Array;
  start: number;
  end: number;
  /** By row, from `start`. */
  features: Features;
}

export function excerpt({ features, order }: FeatureRows, start: number, end: number): Excerpt {
  const branches = order.subarray(start, end);
  return { order: order.slice(), start, end: start + branches.length, features: pickRows(features, branches) };
}

function pickRows<Columns extends Measures>(columns: Columns, rows: Int32Array): Columns {
  const picked = Object.entries(columns).map(([name, column]: [string, Float64Array]) => {
    const width = rows.length && column.length / columns.size.length;
    const values = new Float64Array(width * rows.length);
    for (let row = 0; row < rows.length; row++)
      for (let c = 0; c < width; c++) values[width * row + c] = column[width * rows[row] + c];
    return [name, values];
  });
  return Object.fromEntries(picked) as Columns;
}

export function featureTable(
  field: Field,
  tree: Tree,
  sums: ArcSums,
  simplified: Simplified,
  query: TableQuery,
): FeatureRows {
  const { leaf, persistence } = simplified.branches;
  const places = new Float64Array(3 * leaf.length);
  for (let branch = 0; branch < leaf.length; branch++) places.set(position(field, leaf[branch]), 3 * branch);
  const leafArcs = leaf.map((_, branch) => leafArc(simplified, branch));
  const features: Features = {
    ...(query.extent === 'branch'
      ? measureBranches(tree, sums, simplified)
      : pickRows(measureArcs(tree, sums, simplified), leafArcs)),
    persistence,
    extremum: Float64Array.from(branchPaths(simplified).leafNode, (node) => simplified.nodeValue[node]),
    position: places,
  };
  const order = Int32Array.from(leaf.keys());
  if (query.sortBy) {
    const column = features[query.sortBy];
    const width = column.length / leaf.length;
    order.sort((a, b) => {
      let difference = 0;
      for (let c = 0; c < width && !difference; c++) difference = column[width * a + c] - column[width * b + c];
      return (query.descending ? -difference : difference) || a - b;
    });
  }
  return { features, order };
}

export function branchPairs(ranking: Ranking): Float64Array {
  const { leaf, saddle } = ranking.branches;
  const pairs = new Float64Array(2 * leaf.length);
  for (let branch = 0; branch < leaf.length; branch++) {
    const a = ranking.nodeValue[nodeAt(ranking, leaf[branch])];
    const b = ranking.nodeValue[nodeAt(ranking, saddle[branch])];
    pairs[2 * branch] = Math.min(a, b);
    pairs[2 * branch + 1] = Math.max(a, b);
  }
  return pairs;
}
