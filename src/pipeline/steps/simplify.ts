import type { Simplification } from '../../features/features.ts';
import { type MeasureSettings, type SimplifySettings, thresholdOf, thresholdSettings } from '../options/simplifying.ts';

export function simplificationOf(settings: SimplifySettings & MeasureSettings): Simplification {
  const { minSize = 0, regions = 'cores', shape, measure, where } = settings;
  return {
    threshold: thresholdOf(settings),
    minSize,
    regions,
    ...(shape && { shape }),
    ...(measure && { measure }),
    ...(where && { where }),
  };
}

/** The inverse of `simplificationOf`. */
export function simplificationSettings(simplification: Simplification): SimplifySettings & MeasureSettings {
  const { threshold, minSize, regions, shape, measure, where } = simplification;
  return { ...thresholdSettings(threshold), minSize, regions, shape, measure, where };
}
