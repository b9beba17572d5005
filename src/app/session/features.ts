import { type Field, position } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { branchPaths, leafArc } from '../../tree/layout-paths.ts';
import { type ArcSums, type Measures, measureArcs, measureBranches } from '../../tree/measures.ts';
import { nodeAt } from '../../tree/nodes.ts';
import type { Ranking } from '../../tree/ranking.ts';
import type { Simplified } from '../../tree/types.ts';

/** A row for each surviving branch. Places take three entries a row. */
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

export interface Table {
  features: Features;
  /** The branch in each row. */
  order: Int32Array;
}

export function featureTable(
  field: Field,
  tree: Tree,
  sums: ArcSums,
  simplified: Simplified,
  query: TableQuery,
): Table {
  const { leaf, persistence } = simplified.branches;
  const places = new Float64Array(3 * leaf.length);
  for (let branch = 0; branch < leaf.length; branch++) places.set(position(field, leaf[branch]), 3 * branch);
  const features: Features = {
    ...(query.extent === 'branch'
      ? measureBranches(tree, sums, simplified)
      : leafRows(measureArcs(tree, sums, simplified), simplified)),
    persistence: persistence.slice(),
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

function leafRows(measures: Measures, simplified: Simplified): Measures {
  const arcs = simplified.branches.leaf.map((_, branch) => leafArc(simplified, branch));
  const rows = { ...measures };
  for (const name of Object.keys(rows) as (keyof Measures)[]) {
    const column = measures[name];
    const width = column.length / measures.size.length;
    rows[name] = new Float64Array(width * arcs.length).map(
      (_, i) => column[width * arcs[Math.floor(i / width)] + (i % width)],
    );
  }
  return rows;
}
