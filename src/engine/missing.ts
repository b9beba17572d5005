import type { Field } from '../field/field.ts';
import { allocateSamples, type Samples, sampleType } from '../field/samples.ts';

/** The field's missing values in its samples' own type, less those that no sample of that type can equal. */
export function missingSamples({ values, missingValues = [] }: Field): Samples {
  const samples = allocateSamples(sampleType(values), missingValues.length);
  const wide = samples instanceof BigInt64Array || samples instanceof BigUint64Array;
  let count = 0;
  for (const value of missingValues) {
    if (wide && typeof value === 'number' && !Number.isInteger(value)) continue;
    samples[count] = wide ? BigInt(value) : Number(value);
    // Ordering, unlike strict equality, compares a number with a bigint.
    if (samples[count] >= value && samples[count] <= value) count++;
  }
  return samples.subarray(0, count);
}
