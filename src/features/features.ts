// A **feature** is a surviving branch whose leaf is not missing. Its identity is its extremum's vertex. Its number, 1,
// 2, ... by falling persistence, is only its place in one table.
import type { Threshold } from '../field/tree.ts';
import { gather } from '../field/values.ts';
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
  const { leafNode } = branchPaths(simplified);
  const island = islandBranches(simplified);
  const areIslands = simplification.regions === 'islands';
  const isReal = lastBranchTest(ranking, simplified, simplification);
  const listed = new Int32Array(parent.length);
  let [count, isSorted] = [0, true];
  for (let each = 0; each < parent.length; each++) {
    if (simplified.isMissing[leafNode[each]] || (areIslands && island[each] !== each)) continue;
    if (parent[each] < 0 && !isReal(each)) continue;
    isSorted &&= count === 0 || persistence[each] <= persistence[listed[count - 1]];
    listed[count++] = each;
  }
  const branch = listed.slice(0, count);
  // Branches come by falling level, which in a contour tree or a forest is not quite by falling persistence.
  if (!isSorted) branch.sort((a, b) => persistence[b] - persistence[a] || a - b);

  const rowOf = new Int32Array(parent.length).fill(-1);
  for (let row = 0; row < count; row++) rowOf[branch[row]] = row;
  const nearest = rowOf.slice();
  for (let each = 0; each < parent.length; each++)
    if (nearest[each] < 0 && island[each] !== each) nearest[each] = nearest[parent[each]];
  const [extremum, mergesInto] = [new Int32Array(count), new Int32Array(count)];
  gather(coreExtrema(simplified), branch, extremum);
  for (let row = 0; row < count; row++)
    mergesInto[row] = island[branch[row]] === branch[row] ? -1 : nearest[parent[branch[row]]];
  return { branch, extremum, parent: mergesInto, rowOf: areIslands ? nearest : rowOf };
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
  const sign = kind === 'split' ? 1 : -1;
  const extrema = branchPaths(simplified).leafNode.slice();
  for (let branch = 0; branch < extrema.length; branch++) {
    const leaf = extrema[branch];
    const arc = nodeArc[leaf];
    extrema[branch] = tops.height[arc] > sign * nodeValue[leaf] ? sign * tops.vertex[arc] : nodeVertex[leaf];
  }
  return extrema;
}
