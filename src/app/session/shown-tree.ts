import type { Simplification } from '../../pipeline/steps/simplify.ts';
import { type Layout, layOut } from '../../tree/layout/layout.ts';
import { Ladder } from '../../tree/simplify/ladder.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Analysis } from './types.ts';

export type { Simplification };

/** What simplifying needs of a work. */
export interface Prunable {
  analysis: Pick<Analysis, 'ranking' | 'sizes'>;
}

export const prunableOf = ({ analysis: { ranking, sizes } }: Prunable): Prunable => ({
  analysis: { ranking, sizes },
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
export function pruneToShow({ analysis }: Prunable, pruning: Simplification, ladder?: Ladder): ShownTree {
  const { ranking, sizes } = analysis;
  const simplifier = ladder ?? new Ladder(ranking, sizes, Number.POSITIVE_INFINITY);
  const simplified = simplifier.simplify(pruning.threshold, pruning.minSize);
  const overview = layOut(simplified, DRAWN_BRANCHES);
  return { ...simplified, overview };
}
