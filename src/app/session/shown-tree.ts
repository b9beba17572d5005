import { type Layout, layOut } from '../../tree/layout/layout.ts';
import { arcSizes } from '../../tree/measure/measures.ts';
import { simplify } from '../../tree/simplify/simplify.ts';
import type { Simplified, Threshold } from '../../tree/types.ts';
import type { Analysis } from './types.ts';

/** How far the tree is simplified. Every thread derives the same tree from it. */
export interface Simplification {
  threshold: Threshold;
  /** In samples; 0 for none. */
  minSize: number;
}

export type Prunable = Pick<Analysis, 'tree' | 'ranking' | 'sums'>;

/** A simplified tree with all that takes time in drawing it. */
export interface ShownTree extends Simplified {
  /** The samples on each arc. */
  sizes: Float64Array;
  /** The layout before any zooming. */
  overview: Layout;
}

/** The most branches drawn at once; each brings up to two arcs. */
export const DRAWN_BRANCHES = 1000;

export const prune = ({ ranking, sums }: Prunable, { threshold, minSize }: Simplification): Simplified =>
  simplify(ranking, threshold, { samples: minSize, sizes: sums.size });

export function pruneToShow(analysis: Prunable, pruning: Simplification): ShownTree {
  const simplified = prune(analysis, pruning);
  const overview = layOut(simplified, DRAWN_BRANCHES);
  return { ...simplified, overview, sizes: arcSizes(analysis.tree, analysis.sums, simplified) };
}
