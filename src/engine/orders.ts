// From what a caller asks for to the job that the workers get.
import { type Field, isPeriodic } from '../field/field.ts';
import { MEMORY_LIMIT } from '../field/limits.ts';
import { shareSamples } from '../field/samples.ts';
import { cellsOf } from './cells.ts';
import type { Job } from './job.ts';
import { PAGE_BYTES } from './memory.ts';
import { missingSamples } from './missing.ts';
import type { BuildOptions } from './types.ts';

/** What a job is asked to do, and with what. The rest of it follows from the field. */
export type Order = Pick<Job, 'kind' | 'method' | 'threads' | 'began'> & Partial<Job>;

export const limitOf = ({ tuning }: Pick<BuildOptions, 'tuning'>): number =>
  Math.min(tuning?.memoryLimit ?? MEMORY_LIMIT, MEMORY_LIMIT);

export function jobFor(field: Field, order: Order): Job {
  const { values, missingValues, floor, ceiling } = field;
  return {
    ...order,
    connectivity: order.connectivity ?? 'triangulation',
    labelMissing: order.labelMissing ?? false,
    tuning: order.tuning ?? {},
    ...{ values: shareSamples(values), missingValues, floor, ceiling },
    missing: missingSamples(field),
    dims: field.kind === 'grid' ? field.dims : [1, 1, 1],
    periodicAxes: [0, 1, 2].reduce((axes, axis) => axes | (Number(isPeriodic(field, axis)) << axis), 0),
    cells: field.kind === 'mesh' ? cellsOf(field) : undefined,
    // The last page stays free, so that the address after any array has 32 bits.
    limitPages: Math.floor(limitOf(order) / PAGE_BYTES) - 1,
  };
}
