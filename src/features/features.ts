// A **feature** is a surviving branch whose leaf is not missing. Its identity is its extremum's vertex. Its number, 1,
// 2, ... by falling persistence, is only its place in one table.
import type { Threshold } from '../field/tree.ts';
import { gathered } from '../field/values.ts';
import { branchPaths } from '../tree/branches.ts';
import { islandBranches } from '../tree/simplify/islands.ts';
import type { Ranking } from '../tree/simplify/ranking.ts';
import { thresholdValue } from '../tree/simplify/simplify.ts';
import type { Simplified } from '../tree/types.ts';
import type { Edit } from './edits.ts';

/** A feature's region is its leaf arc, all that drains to it, or its whole island. */
export const REGION_KINDS = ['cores', 'basins', 'islands'] as const;
export type RegionKind = (typeof REGION_KINDS)[number];

/** Which features are kept, what each one's region is, and what is measured of it. Every thread derives the same features from it. */
export interface Simplification {
  threshold: Threshold;
  /** In samples; 0 for none. */
  minSize: number;
  regions: RegionKind;
  /** Corrections by hand, in the order that they were made. */
  edits?: readonly Edit[];
  /** What the table has beyond the usual columns. */
  shape?: boolean;
  measure?: readonly string[];
  /** Conditions on the columns, all of which a feature must meet. */
  where?: readonly string[];
}

/** Plain data. A feature's **row** is its number less 1. */
export interface Features {
  /** By row. */
  branch: Int32Array;
  extremum: Int32Array;
  /** By row: the row of the feature that it merges into, or -1. */
  parent: Int32Array;
  /** By branch: the row of the feature that it is, or with islands is part of; -1 for none. */
  rowOf: Int32Array;
}

export function findFeatures(ranking: Ranking, simplified: Simplified, simplification: Simplification): Features {
  const { parent, persistence } = simplified.branches;
  const island = islandBranches(simplified);
  const areIslands = simplification.regions === 'islands';
  const isReal = lastBranchTest(ranking, simplified, simplification);
  const branch = realBranches(simplified, areIslands ? island : undefined, isReal);
  // Branches come by falling level, which in a contour tree or a forest is not quite by falling persistence.
  if (!falls(persistence, branch)) branch.sort((a, b) => persistence[b] - persistence[a] || a - b);
  const rowOf = rowsOf(branch, parent.length);
  const nearest = nearestRows(rowOf, parent, island);
  return {
    branch,
    extremum: gathered(coreExtrema(simplified), branch),
    parent: parentRows(branch, nearest, parent, island),
    rowOf: areIslands ? nearest : rowOf,
  };
}

/** With `island`, only the first of each. */
function realBranches(
  simplified: Simplified,
  island: Int32Array | undefined,
  isReal: (last: number) => boolean,
): Int32Array {
  const {
    isMissing,
    branches: { parent },
  } = simplified;
  const { leafNode } = branchPaths(simplified);
  const listed = new Int32Array(parent.length);
  let count = 0;
  for (let each = 0; each < parent.length; each++) {
    if (isMissing[leafNode[each]] || (island && island[each] !== each)) continue;
    if (parent[each] >= 0 || isReal(each)) listed[count++] = each;
  }
  return count < listed.length ? listed.slice(0, count) : listed;
}

function falls(persistence: Float64Array, branch: Int32Array): boolean {
  for (let row = 1; row < branch.length; row++)
    if (!(persistence[branch[row]] <= persistence[branch[row - 1]])) return false;
  return true;
}

function rowsOf(branch: Int32Array, branches: number): Int32Array {
  const rowOf = new Int32Array(branches).fill(-1);
  for (let row = 0; row < branch.length; row++) rowOf[branch[row]] = row;
  return rowOf;
}

/** Each branch's own row, or else that of the nearest one that it hangs from in its island. */
function nearestRows(rowOf: Int32Array, parent: Int32Array, island: Int32Array): Int32Array {
  const nearest = rowOf.slice();
  for (let each = 0; each < parent.length; each++)
    if (nearest[each] < 0 && island[each] !== each) nearest[each] = nearest[parent[each]];
  return nearest;
}

function parentRows(branch: Int32Array, nearest: Int32Array, parent: Int32Array, island: Int32Array): Int32Array {
  const rows = new Int32Array(branch.length);
  for (let row = 0; row < rows.length; row++)
    rows[row] = island[branch[row]] === branch[row] ? -1 : nearest[parent[branch[row]]];
  return rows;
}

/** A tree's last branch cannot be pruned. Over a background, it is a feature only if it would survive as others do. */
function lastBranchTest(ranking: Ranking, simplified: Simplified, { threshold, minSize }: Simplification) {
  if (!ranking.hasFloor && !ranking.islands) return (): boolean => true;
  const { branches, arcBranch, sizes } = simplified;
  const least = 'keep' in threshold ? 0 : thresholdValue(ranking, threshold);
  const samples = new Float64Array(minSize > 0 ? branches.leaf.length : 0);
  if (minSize > 0 && sizes) {
    const island = islandBranches(simplified);
    for (let arc = 0; arc < sizes.length; arc++) samples[island[arcBranch[arc]]] += sizes[arc];
  }
  return (branch: number): boolean => branches.persistence[branch] >= least && !(samples[branch] < minSize);
}

/**
 * The highest vertex of each branch's leaf arc, or in a join tree the lowest. That is its leaf, unless a minimum size
 * has pruned a higher but smaller peak into it. A contour tree's branches keep their leaves.
 */
function coreExtrema(simplified: Simplified): Int32Array {
  const { kind, tops, nodeArc, nodeValue, nodeVertex } = simplified;
  if (kind === 'contour' || !tops) return simplified.branches.leaf;
  const { height, vertex } = tops;
  const sign = kind === 'split' ? 1 : -1;
  const extrema = branchPaths(simplified).leafNode.slice();
  for (let branch = 0; branch < extrema.length; branch++) {
    const leaf = extrema[branch];
    const arc = nodeArc[leaf];
    extrema[branch] = height[arc] > sign * nodeValue[leaf] ? sign * vertex[arc] : nodeVertex[leaf];
  }
  return extrema;
}
