import { type Field, valueAt } from '../../field/field.ts';
import { type Samples, type SampleType, sampleType } from '../../field/samples.ts';
import { allocateUnshared } from './allocate.ts';

type Value = number | bigint;

/** Beyond this size a value is a fill, and one typed to six digits is taken to mean it. */
const FILL_SIZE = 1e19;

/** The value as a sample of a type, if the type holds it exactly. */
export function asSample(type: SampleType, value: Value): Value | undefined {
  const isLong = type.endsWith('int64');
  if (isLong && !Number.isInteger(Number(value))) return undefined;
  const given = isLong ? BigInt(value) : Number(value);
  const one = allocateUnshared(type, 1);
  one[0] = given;
  return one[0] === given ? given : undefined;
}

/** The sample of exactly this value, if there is one. */
export function exactSample(samples: Samples, value: Value): Value | undefined {
  const sample = asSample(sampleType(samples), value);
  return sample !== undefined && samples.includes(sample as never) ? sample : undefined;
}

/** The ways to find the sample that someone who names `value` means, the surest first. */
function searches(type: SampleType, value: Value): ((samples: Samples) => Value | undefined)[] {
  const exactly = (sought: Value) => (samples: Samples) => exactSample(samples, sought);
  if (!type.startsWith('float')) return [exactly(value)];
  const number = Number(value);
  // Float64 samples too: they are often float32 ones, widened.
  const single = Math.fround(number);
  const rounded = single !== number && single !== 0 && Number.isFinite(single) ? [single] : [];
  const exact = [number, ...rounded].filter((sought) => asSample(type, sought) !== undefined).map(exactly);
  if (Math.abs(number) < FILL_SIZE) return exact;
  return [...exact, (samples) => (samples as Float64Array).find((sample) => Math.abs(sample / number - 1) < 1e-5)];
}

/** The sample that someone who names `value` means, if there is one. */
export function findSample(samples: Samples, value: Value): Value | undefined {
  for (const search of searches(sampleType(samples), value)) {
    const sample = search(samples);
    if (sample !== undefined) return sample;
  }
  return undefined;
}

/** The same of samples that come in parts. Where only one value can be meant they are not read, so it may not occur. */
export async function findSampleInParts(
  type: SampleType,
  parts: AsyncIterable<Samples>,
  value: Value,
): Promise<Value | undefined> {
  let surer = searches(type, value);
  if (surer.length <= 1 && !(Math.abs(Number(value)) >= FILL_SIZE && type.startsWith('float')))
    return asSample(type, type === 'float32' ? Math.fround(Number(value)) || value : value);
  let found: Value | undefined;
  for await (const samples of parts) {
    const hits = surer.map((search) => search(samples));
    const best = hits.findIndex((hit) => hit !== undefined);
    if (best >= 0) [found, surer] = [hits[best], surer.slice(0, best)];
    if (surer.length === 0) break;
  }
  return found;
}

/** The field with `value` standing for "no sample"; undefined if no sample has that value. */
export function markMissing(field: Field, value: Value): Field | undefined {
  if (Number.isNaN(value)) return field;
  const sample = findSample(field.values, value);
  return sample === undefined ? undefined : { ...field, missingValues: [...(field.missingValues ?? []), sample] };
}

export function isAllMissing(field: Field): boolean {
  for (let vertex = 0; vertex < field.values.length; vertex++) if (!Number.isNaN(valueAt(field, vertex))) return false;
  return true;
}
