/** A large tree is first loaded with its most persistent branches alone. The rest follow when a threshold needs them. */
import type { Simplification } from '../../features/features.ts';
import { thresholdValue } from '../../tree/simplify/simplify.ts';
import type { Threshold } from '../../tree/types.ts';
import type { Analysis, Work } from '../session/types.ts';

/** The persistence below which branches have been left out; 0 for a whole tree. */
export const loadedFrom = ({ tree }: Pick<Analysis, 'tree'>): number => tree.presimplified?.below ?? 0;

export const reaches = (analysis: Analysis, threshold: Threshold): boolean =>
  thresholdValue(analysis.ranking, threshold) >= loadedFrom(analysis);

/** A field that was taken tile by tile has no more branches to give. */
export function withinReach<Asked extends Pick<Simplification, 'threshold'>>({ analysis }: Work, asked: Asked): Asked {
  if (!analysis.tiled || reaches(analysis, asked.threshold)) return asked;
  return { ...asked, threshold: { persistence: loadedFrom(analysis) } };
}

/** Whether the work can be shown so, with no more computed. */
export const suffices = (work: Work, { threshold, regions }: Pick<Simplification, 'threshold' | 'regions'>): boolean =>
  reaches(work.analysis, threshold) && (regions !== 'basins' || work.basins !== undefined);
