import { type FieldValues, limitAmong } from '../field/field.ts';
import { allocateSamples, nearestSample, type Samples, sampleType } from '../field/samples.ts';

/** What makes a sample missing, as the kernels take it. */
export interface MissingSamples {
  /** The floor if there is one, then the ceiling likewise, then the values named: all in the samples' own type. */
  samples: Samples;
  hasFloor: boolean;
  hasCeiling: boolean;
}

/** What no sample of the type can reach or equal is left out. */
export function missingSamples({ values, missingValues = [], floor, ceiling }: FieldValues): MissingSamples {
  const type = sampleType(values);
  const samples = allocateSamples(type, missingValues.length + 2);
  const wide = samples instanceof BigInt64Array || samples instanceof BigUint64Array;
  let count = 0;
  if (floor !== undefined) samples[count] = nearestSample(type, floor, Math.floor);
  const hasFloor = samples[count] <= limitAmong(values, floor);
  if (hasFloor) count++;
  if (ceiling !== undefined) samples[count] = nearestSample(type, ceiling, Math.ceil);
  const hasCeiling = samples[count] >= limitAmong(values, ceiling);
  if (hasCeiling) count++;
  for (const value of missingValues) {
    if (wide && typeof value === 'number' && !Number.isInteger(value)) continue;
    samples[count] = wide ? BigInt(value) : Number(value);
    // Ordering, unlike strict equality, compares a number with a bigint.
    if (samples[count] >= value && samples[count] <= value) count++;
  }
  return { samples: samples.subarray(0, count), hasFloor, hasCeiling };
}
