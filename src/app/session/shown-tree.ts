import type { Heading } from '../../features/columns.ts';
import { type Features, findFeatures, type Simplification } from '../../features/features.ts';
import { basinsTable, islandsTable } from '../../features/regions.ts';
import type { Marks } from '../../pipeline/project.ts';
import { FADED_HUE, NO_HUE, PALETTE } from '../../render/colours.ts';
import type { DrawnObjects } from '../../render/regions.ts';
import { branchPaths } from '../../tree/branches.ts';
import { type Layout, layOut } from '../../tree/layout/layout.ts';
import { Ladder } from '../../tree/simplify/ladder.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';
import { stepsFor } from '../../tree/simplify/simplify.ts';
import type { Simplified } from '../../tree/types.ts';
import { indexIn } from './index-in.ts';
import type { Analysis, Work } from './types.ts';

/** What simplifying needs of a work. */
export interface Prunable extends Pick<Work, 'basins'> {
  analysis: Pick<Analysis, 'ranking' | 'sizes'>;
}

/** For another thread, which has no use for the samples' labels. */
export const prunableOf = ({ analysis: { ranking, sizes }, basins }: Prunable): Prunable => ({
  analysis: { ranking, sizes },
  basins: basins && { ...basins, labels: new Int32Array() },
});

/** A simplified tree with all that takes time in drawing it. */
export interface ShownTree extends Simplified {
  /** The samples on each arc. */
  sizes: Float64Array;
  /** The layout before any zooming. */
  overview: Layout;
  /** The tree's own features, and unless their regions are cores each atom's row among them. */
  unedited: Features & { atomRows?: Int32Array };
  /** Those of the table and the mask: after edits and conditions. */
  features: Features;
  /** Set where the features are not drawn by their arcs: for whole objects, and after a split. */
  objects?: DrawnObjects;
  /** Set where conditions leave features out: how many, and a flag for each branch. */
  leftOut?: { count: number; branches: Uint8Array };
  /** Set while a column colours the features. */
  shades?: Shades;
  /** Places among the hues' colours, by branch and by row. */
  hues: Uint8Array;
  rowHues: Uint8Array;
}

/** A column's values as hues, by row, and what the ends of their ramp stand for. */
export interface Shades {
  key: string;
  heading: Heading;
  low: number;
  high: number;
  isLogarithmic: boolean;
  hues: Uint8Array;
}

/** Features as edits and conditions leave them. */
export interface ShownSegments extends Pick<ShownTree, 'leftOut'>, Pick<DrawnObjects, 'singles'> {
  features: Features;
  atomRows: Int32Array;
}

/** The most branches drawn at once; each brings up to two arcs. */
export const DRAWN_BRANCHES = 1000;

/** A new one each time, since a worker gives its trees' buffers away. */
const uncoloured = (): Uint8Array => new Uint8Array();

/** Before `withSegments` and `withHues`. `ladder` is the work's, where it is simplified often enough to be worth one. */
export function pruneToShow({ analysis, basins }: Prunable, pruning: Simplification, ladder?: Ladder): ShownTree {
  const { ranking, sizes } = analysis;
  const { threshold, minSize, regions } = pruning;
  const simplified = (ladder ?? new Ladder(ranking, sizes, Number.POSITIVE_INFINITY)).simplify(threshold, minSize);
  const found = findFeatures(ranking, simplified, pruning);
  const table =
    regions === 'islands'
      ? islandsTable(simplified, found)
      : regions === 'basins'
        ? basins && basinsTable(basins, simplified, found)
        : undefined;
  const features = { ...found, atomRows: table?.byLabel };
  return {
    ...{ ...simplified, unedited: features, features, hues: uncoloured(), rowHues: uncoloured() },
    branchRank: seniorRanks(ranking, simplified, pruning),
    overview: layOut(simplified, DRAWN_BRANCHES),
  };
}

/** A minimum size may leave a feature any of the leaves in its core. The best rank among them does not vary so. */
function seniorRanks(ranking: Ranking, simplified: Simplified, { threshold }: Simplification): Int32Array {
  const { tops, branchRank, nodeArc } = simplified;
  if (!tops) return branchRank;
  const left = ranking.branches.leaf.length - stepsFor(ranking, threshold);
  const [ranks, { leafNode }] = [branchRank.slice(), branchPaths(simplified)];
  for (let branch = 0; branch < ranks.length; branch++) {
    const best = tops.rank[nodeArc[leafNode[branch]]];
    if (best < left && best < ranks[branch]) ranks[branch] = best;
  }
  return ranks;
}

/** Without `segments`, the features are the tree's own. */
export function withSegments(
  work: Work,
  { regions }: Simplification,
  plain: ShownTree,
  segments?: ShownSegments,
): ShownTree {
  const { features, atomRows: rows } = segments ?? { features: plain.unedited, atomRows: plain.unedited.atomRows };
  const [{ tree }, singles] = [work.analysis, segments?.singles];
  const labels = { cores: singles && tree, basins: work.basins, islands: tree }[regions]?.labels;
  const objects = labels && rows && { labels, singles, rows, extremum: features.extremum, hues: uncoloured() };
  return { ...plain, features, objects, leftOut: segments?.leftOut };
}

/** A feature goes by its rank, unless it has a colour of its own or a column's. A branch has its feature's. */
export function withHues(shown: ShownTree, colours: Marks['colours']): ShownTree {
  const { features, unedited, branchRank, objects, leftOut, shades } = shown;
  const { length } = PALETTE;
  const own = new Map(colours.map(({ feature, hue }) => [feature, hue]));
  const rowHues = shades?.hues ?? new Uint8Array(features.branch.length);
  for (let row = 0; !shades && row < rowHues.length; row++) {
    const [branch, extremum] = [features.branch[row], features.extremum[row]];
    // What was split off a feature differs from it.
    const shift = unedited.extremum[unedited.rowOf[branch]] === extremum ? 0 : 1 + (extremum % (length - 1));
    rowHues[row] = (own.get(extremum) ?? branchRank[branch] + shift) % length;
  }
  const hues = new Uint8Array(branchRank.length);
  for (let branch = 0; branch < hues.length; branch++) {
    const row = features.rowOf[branch];
    if (row >= 0) hues[branch] = rowHues[row];
    else if (leftOut?.branches[branch]) hues[branch] = FADED_HUE;
    else hues[branch] = unedited.rowOf[branch] >= 0 ? NO_HUE : shades ? FADED_HUE : branchRank[branch] % length;
  }
  return { ...shown, hues, rowHues, objects: objects && { ...objects, hues: rowHues } };
}

/** The branch that has this vertex for its feature's extremum, or else for its leaf; -1 while there is none. */
export function branchOfFeature({ features, unedited, branches }: ShownTree, vertex: number): number {
  return (
    features.branch[indexIn(features.extremum, vertex)] ??
    unedited.branch[indexIn(unedited.extremum, vertex)] ??
    indexIn(branches.leaf, vertex)
  );
}

/** The row of that feature, or of the one that it is now part of; -1 for none. */
export function rowOfFeature(shown: ShownTree, vertex: number): number {
  const row = indexIn(shown.features.extremum, vertex);
  return row >= 0 ? row : (shown.features.rowOf[branchOfFeature(shown, vertex)] ?? -1);
}
