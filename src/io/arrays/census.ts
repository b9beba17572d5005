// Counts the chunks that reading comes upon. An absent one gives a fill value, which nobody must take for data unawares.
import { InputError } from '../../field/errors.ts';
import type { ReadOptions } from '../types.ts';
import { type Arrangement, stridesOf } from './axes.ts';
import { type Census, type ChunkedArray, type ChunkSpan, chunksIn } from './chunks.ts';
import { countOf } from './crop.ts';

/** A chunk costs a request or a file, whatever its size. Those of real volumes have thousands of samples. */
const [SMALL_CHUNK, MOST_SMALL_CHUNKS] = [2 ** 12, 2 ** 21];
/** A look at so few chunks is quick, however many the whole has. */
const FEW_CHUNKS = 2 ** 10;
const PAGE = 2 ** 12;

/** Tells whether a number comes for the first time, in a bit for each. */
export function firstTimes(): (index: number) => boolean {
  const pages = new Map<number, Uint8Array>();
  return (index) => {
    const [key, bit] = [Math.floor(index / PAGE), index % PAGE];
    const page = pages.get(key) ?? new Uint8Array(PAGE / 8);
    const isFirst = !(page[bit >> 3] & (1 << (bit & 7)));
    page[bit >> 3] |= 1 << (bit & 7);
    pages.set(key, page);
    return isFirst;
  };
}

export const absenceNote = (absent: number, read: number, what: string, fill: number | bigint): string =>
  `${absent} of the ${read} ${what} that were read ${absent === 1 ? 'is' : 'are'} absent, and got the fill value ${fill}.`;

/** What the options keep of one channel at one time. A crop that does not fit is refused elsewhere. */
function keptSpans({ axes, along }: Arrangement, { crop, downsample: step = 1 }: ReadOptions): ChunkSpan[] {
  return axes.sizes.map((size, axis) => {
    const [start, end] = along.includes(axis) ? (crop?.[along.indexOf(axis)] ?? [0, size]) : [0, 1];
    return { start, count: Math.ceil((Math.min(end, size) - start) / step), step };
  });
}

/** The census of a job on one array. Each chunk counts once, however many boxes share it. */
export function takeCensus(file: string, array: ChunkedArray, arrangement: Arrangement, options: ReadOptions): Census {
  const { chunk, storedChunk = chunk, fill = 0 } = array;
  const kept = keptSpans(arrangement, options);
  const [wanted, stored] = [chunk, storedChunk].map((sizes) => chunksIn(kept, sizes));
  const strides = stridesOf(arrangement.axes.sizes.map((size, axis) => Math.ceil(size / chunk[axis])));
  const isFirst = firstTimes();
  const counts = { read: 0, absent: 0, denied: 0 };
  return {
    expect(spans) {
      if (stored <= MOST_SMALL_CHUNKS || countOf(storedChunk) >= SMALL_CHUNK) return;
      if (chunksIn(spans, storedChunk) <= FEW_CHUNKS) return;
      throw new InputError(
        file,
        `it would take ${stored} chunks of ${storedChunk.join('x')} samples, and the limit for chunks so small is ${MOST_SMALL_CHUNKS}`,
        'Save it with larger chunks, or use --crop to take a part',
      );
    },
    count(part, absence) {
      if (isFirst(part.reduce((sum, { start }, axis) => sum + Math.floor(start / chunk[axis]) * strides[axis], 0))) {
        counts.read++;
        if (absence) counts[absence]++;
      }
      const { read, absent, denied } = counts;
      if (read < wanted || absent + denied < read) return;
      if (denied > 0) {
        const cause = `no chunk could be read: the server answered 403 (forbidden) for ${denied} of ${read}`;
        throw new InputError(file, cause, 'If the link has expired, get a new one');
      }
      // A corner of a sparse array may well be empty, and so may one frame of many.
      if (options.crop || arrangement.frames > 1) return;
      const cause = `it has no samples: ${read > 1 ? `all ${read} of its chunks are` : 'its one chunk is'} absent`;
      throw new InputError(file, cause, 'Check that it was written and copied whole, or give --array another');
    },
    notes() {
      const { read, absent, denied } = counts;
      const warning = `Warning: the server answered 403 (forbidden) for ${denied} of the ${read} chunks that were read, which got the fill value ${fill}. That is right if they were never written. If the link has expired, the results are wrong: get a new one.`;
      return [...(denied ? [warning] : []), ...(absent ? [absenceNote(absent, read, 'chunks', fill)] : [])];
    },
  };
}
