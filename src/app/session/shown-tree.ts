import type { Simplification } from '../../pipeline/steps/simplify.ts';
import { type Layout, layOut } from '../../tree/layout/layout.ts';
import { basinBranches } from '../../tree/segment/basins.ts';
import { Ladder } from '../../tree/simplify/ladder.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Analysis, Work } from './types.ts';

export type { Simplification };

/** What simplifying needs of a work. */
export interface Prunable extends Pick<Work, 'basins'> {
  analysis: Pick<Analysis, 'ranking' | 'sizes'>;
}

/** For another thread, which has no use for the basins' labels. */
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
  /** Set while the regions are basins: each vertex's label, and each label's branch. Either is -1 for none. */
  basins?: { labels: Int32Array; branches: Int32Array };
}

/** The most branches drawn at once; each brings up to two arcs. */
export const DRAWN_BRANCHES = 1000;

/** `ladder` is the work's, where it is simplified often enough to be worth one. */
export function pruneToShow({ analysis, basins }: Prunable, pruning: Simplification, ladder?: Ladder): ShownTree {
  const { ranking, sizes } = analysis;
  const simplifier = ladder ?? new Ladder(ranking, sizes, Number.POSITIVE_INFINITY);
  const simplified = simplifier.simplify(pruning.threshold, pruning.minSize);
  const overview = layOut(simplified, DRAWN_BRANCHES);
  if (!basins || pruning.regions === 'cores') return { ...simplified, overview };
  return { ...simplified, overview, basins: { labels: basins.labels, branches: basinBranches(basins, simplified) } };
}
