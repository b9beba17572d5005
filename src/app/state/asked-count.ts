/** How many branches the controls leave, where that is known without simplifying. */
import { countBelow } from '../../tree/nodes.ts';
import { countTrees, stepsFor } from '../../tree/simplify/simplify.ts';
import type { Threshold } from '../../tree/types.ts';
import type { Analysis } from '../session/types.ts';
import { suffices } from './deepening.ts';
import type { View } from './store.ts';

/** For a tree that the worker has simplified with a minimum size: the last such size, and the steps that are forks then. */
export const knownForks = new WeakMap<Analysis, { minSize: number; steps: Int32Array }>();

function forksOf({ work, asked }: View): Int32Array | undefined {
  const known = knownForks.get(work.analysis);
  return known?.minSize === asked.minSize ? known.steps : undefined;
}

/** With a minimum size and missing samples it is only about right. */
export function askedCount(view: View): number | undefined {
  const { work, asked } = view;
  const { ranking } = work.analysis;
  if (!suffices(work, asked)) return undefined;
  const taken = stepsFor(ranking, asked.threshold);
  if (asked.minSize === 0) return ranking.branches.leaf.length - taken;
  const forks = forksOf(view);
  return forks && countTrees(ranking) + forks.length - countBelow(forks, taken);
}

/** The threshold at which `askedCount` would be `count`. */
export function thresholdLeaving(view: View, count: number): Threshold {
  const { ranking } = view.work.analysis;
  const first = forksOf(view)?.at(-Math.max(1, count - countTrees(ranking)));
  return { keep: first === undefined ? count : ranking.branches.leaf.length - first };
}

/** The count to show. Where every branch is a feature, it can be ahead of `view.simplified`. */
export function featureCount(view: View): number {
  const { asked, work, simplified } = view;
  const { hasFloor, islands } = work.analysis.ranking;
  const isPlain =
    !asked.where &&
    !view.marks.edits.length &&
    asked.regions !== 'islands' &&
    work.prepared.summary.missing === 0 &&
    !hasFloor &&
    !islands;
  return (isPlain ? askedCount(view) : undefined) ?? simplified.features.branch.length;
}
