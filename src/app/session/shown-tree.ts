import { type Features, findFeatures, type Simplification } from '../../features/features.ts';
import { basinsTable, islandsTable } from '../../features/regions.ts';
import { type Layout, layOut } from '../../tree/layout/layout.ts';
import { translated } from '../../tree/segment/labels.ts';
import { Ladder } from '../../tree/simplify/ladder.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Analysis, Work } from './types.ts';

export type { Simplification };

/** What simplifying needs of a work. */
export interface Prunable extends Pick<Work, 'basins'> {
  analysis: Pick<Analysis, 'ranking' | 'sizes'> & Partial<Pick<Analysis, 'tree'>>;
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
  features: Features;
  /** The layout before any zooming. */
  overview: Layout;
  /** Set unless the regions are cores: each vertex's label, and each label's feature, as its branch. Either is -1 for none. */
  basins?: { labels: Int32Array; branches: Int32Array };
}

/** The most branches drawn at once; each brings up to two arcs. */
export const DRAWN_BRANCHES = 1000;

/** `ladder` is the work's, where it is simplified often enough to be worth one. */
export function pruneToShow(work: Prunable, pruning: Simplification, ladder?: Ladder): ShownTree {
  const { analysis, basins } = work;
  const { ranking, sizes } = analysis;
  const simplifier = ladder ?? new Ladder(ranking, sizes, Number.POSITIVE_INFINITY);
  const simplified = simplifier.simplify(pruning.threshold, pruning.minSize);
  const features = findFeatures(ranking, simplified, pruning);
  const shown = { ...simplified, features, overview: layOut(simplified, DRAWN_BRANCHES) };
  const labels = objectLabels(work, pruning);
  if (!labels) return shown;
  const areBasins = basins && pruning.regions === 'basins';
  const rows = areBasins ? basinsTable(basins, simplified, features) : islandsTable(simplified, features);
  return { ...shown, basins: { labels, branches: translated(rows, features.branch).byLabel } };
}

/** The atoms that whole objects are drawn from; undefined for cores. */
export const objectLabels = ({ analysis, basins }: Prunable, { regions }: Simplification): Int32Array | undefined =>
  regions === 'islands'
    ? (analysis.tree?.labels ?? new Int32Array())
    : regions === 'basins'
      ? basins?.labels
      : undefined;
