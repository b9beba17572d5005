import type { Threshold } from '../../field/tree.ts';
import { type MeasureSettings, type SimplifySettings, thresholdOf, thresholdSettings } from '../options/simplifying.ts';

/** Which features are kept, and what each one's region is. Every thread derives the same tree from it. */
export interface Simplification {
  threshold: Threshold;
  /** In samples; 0 for none. */
  minSize: number;
  regions: 'cores' | 'basins';
}

export function simplificationOf(settings: SimplifySettings & MeasureSettings): Simplification {
  const { minSize = 0, regions = 'cores' } = settings;
  return { threshold: thresholdOf(settings), minSize, regions };
}

/** The inverse of `simplificationOf`. */
export function simplificationSettings(simplification: Simplification): SimplifySettings & MeasureSettings {
  const { threshold, minSize, regions } = simplification;
  return { ...thresholdSettings(threshold), minSize, regions };
}
