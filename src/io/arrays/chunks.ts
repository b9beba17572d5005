// Reads a selection of an array that is stored in chunks, touching only the chunks that hold some of it.
import { InputError } from '../../field/errors.ts';
import { gibibytes } from '../../field/limits.ts';
import type { Samples } from '../../field/samples.ts';
import { checkpoint } from '../sources/source.ts';
import { allocateFor } from './allocate.ts';
import { fromHalfFloats, putSamples } from './convert.ts';
import { type Cropping, countOf } from './crop.ts';
import { containerOf, type StoredType, storedBytes } from './stored-array.ts';

/** The indices `start + i * step` along one axis, for each i below `count`. */
export interface ChunkSpan {
  start: number;
  count: number;
  step: number;
}

/** Selected samples as they lie in some buffer: the first, and how far it is to the next along each axis. */
export interface StridedSamples {
  samples: Samples;
  first: number;
  strides: number[];
  /** Set where they are only the fill value: the chunk is not there, or its server would not give it. */
  absence?: 'absent' | 'denied';
}

/** What watches over all the reads of one array. Its methods throw where reading cannot go on. */
export interface Census {
  /** Before a selection is read. */
  expect(spans: ChunkSpan[]): void;
  /** After one chunk's part of it was read. */
  count(part: ChunkSpan[], absence: StridedSamples['absence']): void;
  /** What the user should know of the chunks so far. */
  notes(): string[];
}

interface ChunkReading extends Pick<Cropping, 'shared'> {
  signal?: AbortSignal;
  census?: Census;
  onProgress?: (done: number, total: number) => void;
}

export interface ChunkedArray {
  type: StoredType;
  /** The size, along each axis, of the parts in which it is read. */
  chunk: number[];
  /** The size of the chunks in the file, where `chunk` joins several. */
  storedChunk?: number[];
  /** What an absent chunk holds. */
  fill?: number | bigint;
  /** How many chunks may be asked for at once. */
  atOnce?: number;
  /** Set where selections must be read one after another. */
  inTurn?<T>(read: () => Promise<T>): Promise<T>;
  /** Reads a selection that lies within one chunk. Half floats come as their bits. */
  readChunk(spans: ChunkSpan[]): Promise<StridedSamples>;
}

/** The libraries hold a chunk twice, in 2 GiB. */
const LARGEST_CHUNK = 2 ** 30;

export function checkChunkFits(file: string, chunk: number[], type: StoredType): void {
  const bytes = countOf(chunk) * storedBytes(type);
  if (bytes <= LARGEST_CHUNK) return;
  throw new InputError(
    file,
    `one chunk takes ${gibibytes(bytes)}, which is too large: chunks are decoded whole, and the limit is ${gibibytes(LARGEST_CHUNK)}`,
    'Save it with smaller chunks',
  );
}

/** How many chunks hold some of a selection. */
export const chunksIn = (spans: ChunkSpan[], chunk: number[]): number =>
  countOf(
    spans.map(({ start, count, step }, axis) =>
      Math.min(count, Math.floor((start + (count - 1) * step) / chunk[axis]) - Math.floor(start / chunk[axis]) + 1),
    ),
  );

/** The shape of as many neighbouring units as fit into `most` samples, joined along the last axes first. */
export function joinedChunks(shape: number[], unit: number[], most: number): number[] {
  const chunk = unit.map((size, axis) => Math.min(size, shape[axis]));
  for (let axis = shape.length - 1; axis >= 0; axis--)
    chunk[axis] = Math.min(shape[axis], chunk[axis] * Math.max(1, Math.floor(most / countOf(chunk))));
  return chunk;
}

/** The part of a span that lies in the chunk of its `index`-th sample, from that one on. */
function restOfChunk({ start, count, step }: ChunkSpan, index: number, size: number): ChunkSpan {
  const from = start + index * step;
  return { start: from, count: Math.min(count - index, Math.ceil((size - (from % size)) / step)), step };
}

/** Each chunk's part of a selection, and where in the selection that starts. */
function* partsOf(spans: ChunkSpan[], chunk: number[]): Generator<{ part: ChunkSpan[]; at: number[] }> {
  const at = spans.map(() => 0);
  for (let axis = 0; axis >= 0; ) {
    const part = spans.map((span, a) => restOfChunk(span, at[a], chunk[a]));
    yield { part, at: [...at] };
    for (axis = spans.length - 1; axis >= 0; axis--) {
      at[axis] += part[axis].count;
      if (at[axis] < spans[axis].count) break;
      at[axis] = 0;
    }
  }
}

/** All are along x, y and z, and x is fastest in `to`. Rows that follow one another in both are copied as one. */
function copyBox(from: StridedSamples, to: StridedSamples, sizes: number[]): void {
  const step = from.strides[0];
  const isSolid = step === 1 && from.strides[1] === sizes[0] && to.strides[1] === sizes[0];
  const width = isSolid ? sizes[0] * sizes[1] : sizes[0];
  for (let z = 0; z < sizes[2]; z++)
    for (let y = 0; y < (isSolid ? 1 : sizes[1]); y++) {
      const source = from.first + y * from.strides[1] + z * from.strides[2];
      const target = to.first + y * to.strides[1] + z * to.strides[2];
      if (step === 1) putSamples(to.samples, from.samples.subarray(source, source + width), target);
      else for (let x = 0; x < width; x++) to.samples[target + x] = from.samples[source + x * step];
    }
}

/** Selected samples with x fastest. `along` are the array's axes that are x, y and z, or -1; the rest have one index. */
export async function readChunks(
  array: ChunkedArray,
  spans: ChunkSpan[],
  along: readonly number[],
  { signal, shared, census, onProgress }: ChunkReading = {},
): Promise<Samples> {
  census?.expect(spans);
  const inSpace = (numbers: number[], absent: number): number[] => along.map((axis) => numbers[axis] ?? absent);
  const sizesOf = (some: ChunkSpan[]): number[] =>
    inSpace(
      some.map(({ count }) => count),
      1,
    );
  const [nx, ny, nz] = sizesOf(spans);
  const target = allocateFor({ shared }, containerOf(array.type), nx * ny * nz);
  const parts = partsOf(spans, array.chunk);
  const total = chunksIn(spans, array.chunk);
  let done = 0;
  onProgress?.(done, total);
  // A failure closes `parts`, which ends the other loops too.
  async function copyParts(): Promise<void> {
    for (const { part, at } of parts) {
      await checkpoint(signal);
      const read = await array.readChunk(part);
      census?.count(part, read.absence);
      const [x0, y0, z0] = inSpace(at, 0);
      const to = { samples: target, first: x0 + nx * (y0 + ny * z0), strides: [1, nx, nx * ny] };
      copyBox({ ...read, strides: inSpace(read.strides, 1) }, to, sizesOf(part));
      onProgress?.(++done, total);
    }
  }
  const copyAll = (): Promise<unknown> => Promise.all(Array.from({ length: array.atOnce ?? 1 }, copyParts));
  await (array.inTurn?.(copyAll) ?? copyAll());
  return array.type === 'float16' ? fromHalfFloats(target as Uint16Array) : target;
}
