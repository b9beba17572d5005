import type { Limits } from '../filters/cut-off.ts';
import type { Segmented } from './run.ts';

/** The floor and the ceiling that were applied, as values. */
export const limitsOf = ({ whole, tiled }: Segmented): Limits =>
  whole ? whole.prepared.limits : { floor: tiled.job.settings.floor, ceiling: tiled.job.settings.ceiling };
