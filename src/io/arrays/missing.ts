import { type Field, valueAt } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';

/** Beyond this size a value is a fill, and one typed to six digits is taken to mean it. */
const FILL_SIZE = 1e19;

/** The sample that a user who names `value` means, if the field has it. */
function findSample(samples: Samples, value: number | bigint): number | bigint | undefined {
  if (samples instanceof BigInt64Array || samples instanceof BigUint64Array) {
    return Number.isInteger(Number(value)) && samples.includes(BigInt(value)) ? BigInt(value) : undefined;
  }
  const number = Number(value);
  if (samples.includes(number)) return number;
  if (!(samples instanceof Float32Array || samples instanceof Float64Array)) return undefined;
  // Float64 samples too: they are often float32 ones, widened.
  const single = Math.fround(number);
  if (single !== 0 && Number.isFinite(single) && samples.includes(single)) return single;
  if (Math.abs(number) < FILL_SIZE) return undefined;
  return samples.find((sample) => Math.abs(sample / number - 1) < 1e-5);
}

/** The field with `value` standing for "no sample"; undefined if no sample has that value. */
export function markMissing(field: Field, value: number | bigint): Field | undefined {
  if (Number.isNaN(value)) return field;
  const sample = findSample(field.values, value);
  return sample === undefined ? undefined : { ...field, missingValues: [...(field.missingValues ?? []), sample] };
}

export function isAllMissing(field: Field): boolean {
  for (let vertex = 0; vertex < field.values.length; vertex++) if (!Number.isNaN(valueAt(field, vertex))) return false;
  return true;
}
