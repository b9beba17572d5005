import type { Simplification } from '../../pipeline/steps/simplify.ts';
import { type Layout, layOut } from '../../tree/layout/layout.ts';
import { arcSizes } from '../../tree/measure/measures.ts';
import { simplify } from '../../tree/simplify/simplify.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Analysis } from './types.ts';

export type { Simplification };

/** What simplifying needs of a work. */
export interface Prunable {
  analysis: Pick<Analysis, 'tree' | 'ranking' | 'sums'>;
}

export const prunableOf = ({ analysis: { tree, ranking, sums } }: Prunable): Prunable => ({
  analysis: { tree, ranking, sums },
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

export function pruneToShow({ analysis }: Prunable, { threshold, minSize }: Simplification): ShownTree {
  const { tree, ranking, sums } = analysis;
  const simplified = simplify(ranking, threshold, { samples: minSize, sizes: sums.size });
  const overview = layOut(simplified, DRAWN_BRANCHES);
  return { ...simplified, overview, sizes: arcSizes(tree, sums, simplified) };
}
