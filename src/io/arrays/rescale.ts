import { type Samples, type SampleType, sampleBytes, sampleType, viewSamples } from '../../field/samples.ts';
import { allocateLike, allocateUnshared } from './allocate.ts';
import { type Cropping, slabsOf } from './crop.ts';
import { asSample } from './missing.ts';
import type { StoredGrid } from './stored-grid.ts';

/** A stored number stands for `stored * slope + intercept`. */
export interface Scale {
  slope: number;
  intercept: number;
}

const INTEGER_RANGES: [SampleType, number, number][] = [
  ['uint8', 0, 2 ** 8 - 1],
  ['int8', -(2 ** 7), 2 ** 7 - 1],
  ['int16', -(2 ** 15), 2 ** 15 - 1],
  ['uint16', 0, 2 ** 16 - 1],
  ['int32', -(2 ** 31), 2 ** 31 - 1],
  ['uint32', 0, 2 ** 32 - 1],
];

const integerType = (low: number, high: number, leastBytes = 1): SampleType =>
  INTEGER_RANGES.find(([, min, max]) => min <= low && high <= max && max - min >= 256 ** leastBytes - 1)?.[0] ??
  'float64';

/** The narrowest type that holds every value of both. */
export function commonType(a: SampleType, b: SampleType): SampleType {
  if (a === b) return a;
  const [first, second] = [a, b].map((type) => INTEGER_RANGES.find(([name]) => name === type));
  return first && second ? integerType(Math.min(first[1], second[1]), Math.max(first[2], second[2])) : 'float64';
}

const isWholeScale = ({ slope, intercept }: Scale): boolean => Number.isInteger(slope) && Number.isInteger(intercept);

const changesNothing = ({ slope, intercept }: Scale): boolean => slope === 1 && intercept === 0;

/** As much of the type after scaling as can be told before the samples are seen. */
export function scaledType(type: SampleType, scale: Scale | undefined): SampleType {
  return !scale || changesNothing(scale) || (isWholeScale(scale) && !type.startsWith('float')) ? type : 'float64';
}

/**
 * The values that samples stand for: in an integer type where they are integers, otherwise in float64, so that no
 * two are rounded into one. The samples' memory is reused where the new type has their width.
 */
export function rescale(samples: Samples, scale: Scale): Samples {
  if (changesNothing(scale)) return samples;
  const { slope, intercept } = scale;
  if (samples instanceof BigInt64Array && slope === 1 && intercept === 2 ** 63) {
    const unsigned = viewSamples('uint64', samples.buffer, samples.byteOffset, samples.length);
    for (let i = 0; i < samples.length; i++) unsigned[i] = samples[i] + 2n ** 63n;
    return unsigned;
  }
  let type: SampleType = 'float64';
  if (scaledType(sampleType(samples), scale) !== 'float64' && samples.BYTES_PER_ELEMENT <= 4) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < samples.length; i++) {
      const value = (samples[i] as number) * slope + intercept;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    type = integerType(low, high, samples.BYTES_PER_ELEMENT);
  }
  const values =
    sampleBytes(type) === samples.BYTES_PER_ELEMENT
      ? viewSamples(type, samples.buffer, samples.byteOffset, samples.length)
      : allocateLike(samples, type, samples.length);
  for (let i = 0; i < samples.length; i++) values[i] = Number(samples[i]) * slope + intercept;
  return values;
}

/** The grid of the values that a grid's samples stand for. Its missing values are stored ones, and are scaled too. */
export function rescaledGrid(grid: StoredGrid, scale: Scale | undefined): StoredGrid {
  if (!scale || changesNothing(scale)) return grid;
  const scaled = (...stored: (number | bigint)[]): Samples => {
    const samples = allocateUnshared(grid.type, stored.length);
    for (const [i, value] of stored.entries()) samples[i] = value;
    return rescale(samples, scale);
  };
  async function typeIn(cropping: Cropping): Promise<SampleType> {
    let [low, high] = [Infinity, -Infinity];
    for (const slab of slabsOf(cropping)) {
      const samples = (await grid.read(slab)) as Int32Array;
      for (let i = 0; i < samples.length; i++) {
        if (samples[i] < low) low = samples[i];
        if (samples[i] > high) high = samples[i];
      }
    }
    return sampleType(scaled(low, high));
  }
  const followsRange = scaledType(grid.type, scale) !== 'float64' && sampleBytes(grid.type) <= 4;
  const missing = (grid.missingValues ?? []).flatMap((value) => asSample(grid.type, value) ?? []);
  return {
    ...grid,
    type: followsRange ? grid.type : sampleType(scaled()),
    missingValues: missing.map((value) => scaled(value)[0]),
    read: async (cropping) => rescale(await grid.read(cropping), scale),
    typeIn: followsRange ? typeIn : undefined,
  };
}
