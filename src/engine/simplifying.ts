import { percentOf } from '../field/summary.ts';
import type { Threshold } from '../field/tree.ts';
import type { Job } from './job.ts';

/** `range` is that of the field's finite values. */
export function simplifyingFor(range: readonly [number, number], threshold: Threshold): Job['simplify'] {
  if ('keep' in threshold) return { persistence: 0, keep: Math.floor(threshold.keep), range };
  const persistence = 'percent' in threshold ? percentOf(range, threshold.percent) : threshold.persistence;
  return persistence > 0 ? { persistence, keep: Number.POSITIVE_INFINITY, range } : undefined;
}
