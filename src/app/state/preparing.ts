/** What the controls for preparing a field share. */
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { partingValue } from '../../field/histogram.ts';
import type { Settings } from '../../pipeline/settings.ts';
import { roundTo } from '../numbers.ts';
import type { Work } from '../session/types.ts';

export type CutOff = 'floor' | 'ceiling';

/** The one that parts a tree's leaves from their background. */
export const cutOffOf = ({ kind }: Settings): CutOff => (kind === 'join' ? 'ceiling' : 'floor');

export const hasBackground = ({ recipe, prepared }: Work): boolean =>
  recipe.floor !== undefined || recipe.ceiling !== undefined || prepared.summary.missing > 0;

/** Otsu's value, as a short number. */
export function suggestedCutOff({ prepared: { histogram } }: Work): number {
  return roundTo(partingValue(histogram), (histogram.range[1] - histogram.range[0]) / 200);
}

/** Whether the bar with the controls is open. */
export const usePreparing = create(() => false);

/** Opens the bar at one of its boxes. */
export function showPreparing(name: CutOff): void {
  flushSync(() => usePreparing.setState(true, true));
  document.querySelector<HTMLInputElement>(`.prepare-bar .${name}`)?.select();
}
