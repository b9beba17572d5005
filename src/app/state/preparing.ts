/** What the controls for preparing a field share. */
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { partingValue } from '../../field/histogram.ts';
import { sampleType } from '../../field/samples.ts';
import type { Settings } from '../../pipeline/settings.ts';
import { roundTo } from '../numbers.ts';
import type { Work } from '../session/types.ts';

export type CutOff = 'floor' | 'ceiling';

/** The one that parts a tree's leaves from their background. */
export const cutOffOf = ({ kind }: Settings): CutOff => (kind === 'join' ? 'ceiling' : 'floor');

export const hasBackground = ({ recipe, prepared }: Work): boolean =>
  recipe.floor !== undefined || recipe.ceiling !== undefined || prepared.summary.missing > 0;

/** Between whole numbers there is nothing to cut. */
export const finestStep = ({ prepared }: Work): number =>
  sampleType(prepared.smoothed.values).includes('int') ? 1 : 0;

/** Otsu's value, as a short number. */
export function suggestedCutOff(work: Work): number {
  const { range } = work.prepared.histogram;
  const step = (range[1] - range[0]) / 200;
  // Among few whole numbers, as in a mask, rounding to one could take a class with it.
  return roundTo(partingValue(work.prepared.histogram), step < 0.1 ? step : Math.max(step, finestStep(work)));
}

/** What Distance to background takes with it when it goes. */
export const NO_DISTANCE: Settings = { distance: undefined, fillHoles: undefined, smoothDistance: undefined };

/** Whether the bar with the controls is open. */
export const usePreparing = create(() => false);

/** Opens the bar at one of its boxes. */
export function showPreparing(name: CutOff): void {
  flushSync(() => usePreparing.setState(true, true));
  document.querySelector<HTMLInputElement>(`.prepare-bar .${name}`)?.select();
}
