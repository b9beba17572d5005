import { simplify } from '../../tree/simplify.ts';
import type { Simplified, Threshold } from '../../tree/types.ts';
import type { Analysis } from './types.ts';

/** How far the tree is simplified. The page and the worker each derive the same tree from it. */
export interface Pruning {
  threshold: Threshold;
  /** In samples; 0 for none. */
  minSize: number;
}

export function prune({ ranking, sums }: Pick<Analysis, 'ranking' | 'sums'>, pruning: Pruning): Simplified {
  return simplify(ranking, pruning.threshold, { samples: pruning.minSize, sizes: sums.size });
}
