/** A large tree is first loaded with its most persistent branches alone. The rest follow when a threshold needs them. */
import { thresholdValue } from '../../tree/simplify/simplify.ts';
import type { Threshold } from '../../tree/types.ts';
import { pruneToShow } from '../session/shown-tree.ts';
import type { Analysis, Work } from '../session/types.ts';
import { type ChosenArcs, follow } from './selection.ts';
import type { View } from './store.ts';

/** The persistence below which branches have been left out; 0 for a whole tree. */
export const loadedFrom = ({ tree }: Pick<Analysis, 'tree'>): number => tree.presimplified?.below ?? 0;

export const reaches = (analysis: Analysis, threshold: Threshold): boolean =>
  thresholdValue(analysis.ranking, threshold) >= loadedFrom(analysis);

/** The same picture of the whole tree. At the same threshold its arcs have the same numbers. */
export function deepened({ marks, pruning, simplified: before }: View, work: Work): Partial<View> {
  const simplified = pruneToShow(work.analysis, pruning);
  const carry = (mark?: ChosenArcs): ChosenArcs | undefined =>
    mark && { simplified, arcs: follow(mark, before), lead: mark.simplified === before ? mark.lead : undefined };
  return {
    work,
    simplified,
    marks: { selected: carry(marks.selected), hidden: carry(marks.hidden), isolated: carry(marks.isolated) },
  };
}
