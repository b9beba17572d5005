// VTK marks the points and cells that hold no data in arrays of their own.
import { allocateSamples, type Samples, sampleType } from '../../../field/samples.ts';
import { putSamples } from '../../arrays/convert.ts';
import { asSample } from '../../arrays/missing.ts';
import type { DataArray } from './arrays.ts';

const [GHOSTS, VALID] = ['vtkGhostType', 'vtkValidPointMask'];

/** Bits of vtkGhostType. */
const HIDDEN = { points: 2, cells: 32 };
export const DUPLICATE = 1;

/** The arrays that can hide points, or cells. */
export const masksOn = (arrays: DataArray[], on: DataArray['on']): DataArray[] =>
  arrays.filter((array) => array.on === on && array.components === 1 && [GHOSTS, VALID].includes(array.name));

/** Those that hide samples of an array. None hides another. */
export const masksOf = (arrays: DataArray[], { name, on }: DataArray): DataArray[] =>
  name.startsWith(GHOSTS) || name.startsWith(VALID) ? [] : masksOn(arrays, on);

/** 1 for each that is hidden, or that has one of the ghost bits `also`. Undefined if none is. */
export async function findHidden(masks: DataArray[], also = 0): Promise<Uint8Array | undefined> {
  let hidden: Uint8Array | undefined;
  for (const { name, on, load } of masks) {
    const marks = await load();
    const bits = HIDDEN[on] | also;
    for (let i = 0; i < marks.length; i++) {
      if (name === VALID ? Number(marks[i]) !== 0 : (Number(marks[i]) & bits) === 0) continue;
      hidden ??= new Uint8Array(marks.length);
      hidden[i] = 1;
    }
  }
  return hidden;
}

/** An end of an integer type's range that no sample in sight has. */
function spareValue(samples: Samples, hidden: Uint8Array): number | bigint | undefined {
  const type = sampleType(samples);
  const half = 2n ** BigInt(8 * samples.BYTES_PER_ELEMENT - 1);
  return (type.startsWith('u') ? [0n, 2n * half - 1n] : [-half, half - 1n])
    .map((end) => asSample(type, end))
    .find((end) => !samples.some((sample, i) => sample === end && !hidden[i]));
}

/** The samples with the hidden ones missing: in their own type, unless it has no value to spare. */
export function hide(
  samples: Samples,
  hidden: Uint8Array | undefined,
): { values: Samples; missingValues?: (number | bigint)[] } {
  if (!hidden) return { values: samples };
  const isFloat = sampleType(samples).startsWith('float');
  const spare = isFloat ? undefined : spareValue(samples, hidden);
  const values = allocateSamples(isFloat || spare !== undefined ? sampleType(samples) : 'float64', samples.length);
  putSamples(values, samples, 0);
  for (let i = 0; i < values.length; i++) if (hidden[i]) values[i] = spare ?? Number.NaN;
  return spare === undefined ? { values } : { values, missingValues: [spare] };
}
