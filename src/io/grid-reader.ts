// Reads a grid a box at a time, for fields that are too large to hold.

import type { Box, GridDescription } from '../field/field.ts';
import { type Samples, type SampleType, sampleType } from '../field/samples.ts';
import { createQueue } from '../workers/queue.ts';
import { allocateUnshared } from './arrays/allocate.ts';
import { putSamples } from './arrays/convert.ts';
import { type Cropping, slabsOf } from './arrays/crop.ts';
import { perAxis } from './arrays/geometry.ts';
import { asSample, findSampleInParts } from './arrays/missing.ts';
import { describePart, type StoredGrid } from './arrays/stored-grid.ts';
import { guarded } from './reader.ts';
import type { ReadOptions } from './types.ts';

/** What the samples of every box are. */
export interface SampleFormat {
  type: SampleType;
  /** They mark the same samples as those of a whole read, but need not occur. */
  missingValues: (number | bigint)[];
}

export interface GridReader {
  /** The grid after cropping and downsampling, without its samples and its missing values. */
  grid: GridDescription;
  /** The samples' type as far as the header tells it. */
  likelyType: SampleType;
  /**
   * `boxes` if any box costs about its own size. With `slabs`, read whole slices, in rising order of z and each once:
   * a slice is decoded whole, and a compressed file starts again to go back.
   */
  access: StoredGrid['access'];
  /**
   * Goes through the file once, a slab at a time, where only the samples can tell: with scaled integers, with DICOM,
   * and with a missing value that may have been rounded. Give it an earlier answer, as `known`, to save that.
   */
  sampleFormat(known?: SampleFormat): Promise<SampleFormat>;
  /** That part of a whole read, x fastest, in the same type. Do not change it. Calls take turns. */
  read(box: Box): Promise<Samples>;
  /** Set if each part lies in a buffer that nothing else uses. */
  givesOwnMemory?: boolean;
}

function inType(samples: Samples, type: SampleType): Samples {
  if (sampleType(samples) === type) return samples;
  const converted = allocateUnshared(type, samples.length);
  putSamples(converted, samples, 0);
  return converted;
}

async function findSampleFormat(stored: StoredGrid, kept: Cropping, options: ReadOptions): Promise<SampleFormat> {
  const type = (await stored.typeIn?.(kept)) ?? stored.type;
  async function* slabs(): AsyncGenerator<Samples> {
    for (const slab of slabsOf(kept)) yield inType(await stored.read(slab), type);
  }
  const found = (stored.missingValues ?? []).map((value) => asSample(type, value));
  for (const named of [stored.noData, options.missing])
    if (named !== undefined && !Number.isNaN(named)) found.push(await findSampleInParts(type, slabs(), named));
  return { type, missingValues: found.filter((value) => value !== undefined) };
}

function croppingOf(kept: Cropping, { start, dims }: Box): Cropping {
  const isWithin = perAxis((axis) => start[axis] >= 0 && dims[axis] > 0 && start[axis] + dims[axis] <= kept.dims[axis]);
  if (isWithin.includes(false) || ![...start, ...dims].every(Number.isInteger))
    throw new RangeError(`A box of ${dims.join('x')} at ${start} is not within ${kept.dims.join('x')} samples.`);
  return { ...kept, start: perAxis((axis) => kept.start[axis] + start[axis] * kept.step), dims };
}

export function gridReader(stored: StoredGrid, kept: Cropping, options: ReadOptions): GridReader {
  const queue = createQueue();
  const inTurn = <T>(step: () => Promise<T>): Promise<T> => queue(() => guarded(stored.name, options.signal, step));
  let format: Promise<SampleFormat> | undefined;
  function sampleFormat(known?: SampleFormat): Promise<SampleFormat> {
    format ??= known ? Promise.resolve(known) : inTurn(() => findSampleFormat(stored, kept, options));
    return format;
  }
  return {
    grid: describePart(stored, kept),
    likelyType: stored.type,
    access: stored.access,
    sampleFormat,
    givesOwnMemory: stored.read.fillsInOrder,
    async read(box) {
      const cropping = croppingOf(kept, box);
      const { type } = await sampleFormat();
      return inTurn(async () => inType(await stored.read(cropping), type));
    },
  };
}
