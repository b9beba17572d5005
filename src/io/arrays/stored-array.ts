import type { Vec3 } from '../../field/field.ts';
import { bytesOf, SAMPLE_TYPES, type Samples, type SampleType, sampleBytes } from '../../field/samples.ts';
import { discard } from '../../workers/garbage.ts';
import { type Parsed, truncated } from '../reader.ts';
import { checkpoint, readExactly } from '../sources/source.ts';
import type { ArrayAxes, ReadOptions, Source } from '../types.ts';
import { allocateFor, allocateLike } from './allocate.ts';
import { type Axis, arrangeAxes, chooseVolume, stridesOf } from './axes.ts';
import { fromHalfFloats, luma, lumaOf, magnitude, swapBytes } from './convert.ts';
import { type Cropping, checkSizes, countOf } from './crop.ts';
import { type ArrayGeometry, perAxis } from './geometry.ts';
import { rescale, rescaledGrid, type Scale } from './rescale.ts';
import { type StoredGrid, storedGrid } from './stored-grid.ts';
import { xFastest } from './transpose.ts';

export type StoredType = SampleType | 'float16';

/** An uncompressed array of samples in a file. Strides count samples. */
export interface StoredArray {
  dims: Vec3;
  type: StoredType;
  bigEndian?: boolean;
  /** The byte of the first sample. */
  offset?: number;
  /** From one sample to the next along x, y and z, where x is not fastest or other axes lie between them. */
  strides?: Vec3;
  /** Numbers a vertex. They are reduced to their magnitude, or to their luma if they are a `colour`. */
  components?: number;
  /** From one component to the next, where they are not interleaved. */
  componentStride?: number;
  colour?: boolean;
  scale?: Scale;
  /** Stored numbers that stand for "no sample". */
  missingValues?: (number | bigint)[];
  geometry?: ArrayGeometry;
}

const CHUNK = 2 ** 22;

export const storedTypeNamed = (name: string): StoredType | undefined =>
  [...SAMPLE_TYPES, 'float16' as const].find((type) => type === name);

export const containerOf = (type: StoredType): SampleType => (type === 'float16' ? 'uint16' : type);

export const storedBytes = (type: StoredType): number => sampleBytes(containerOf(type));

export const vectorNote = (components: number, colour = false): string[] => {
  if (components === 1) return [];
  return [
    colour
      ? 'Colours were converted to brightness.'
      : `Each sample has ${components} components; their magnitude was taken.`,
  ];
};

/** The grid of an array in a file. Reading it holds no more of the file than a few megabytes at a time. */
export function storedArray(source: Source, array: StoredArray, { signal }: ReadOptions): StoredGrid {
  const { dims, type, components = 1, scale, missingValues, geometry } = array;
  checkSizes(source.name, [...dims, components]);
  const access = source.streamed ? 'slabs' : 'boxes';
  const read = (cropping: Cropping): Promise<Samples> => readSamples(source, array, cropping, signal);
  if (components > 1) return storedGrid(source.name, dims, { type: 'float64', access, read }, geometry);
  const [alongX, alongY, alongZ] = array.strides ?? [1, 2, 3];
  read.fillsInOrder = !array.bigEndian && type !== 'float16' && alongX <= alongY && alongY <= alongZ;
  const grid = storedGrid(source.name, dims, { type: type === 'float16' ? 'float32' : type, access, read }, geometry);
  return rescaledGrid({ ...grid, missingValues }, scale);
}

/** A part's samples. Only components are scaled here, since they must be before they are combined. */
async function readSamples(
  source: Source,
  array: StoredArray,
  cropping: Cropping,
  signal: AbortSignal | undefined,
): Promise<Samples> {
  const { dims, type, offset = 0, components = 1, componentStride = 1, scale } = array;
  const width = storedBytes(type);
  const together = componentStride === 1 ? components : 1;
  const strides = array.strides ?? [together, together * dims[0], together * dims[0] * dims[1]];
  const last = dims.reduce((sum, size, axis) => sum + (size - 1) * strides[axis], (components - 1) * componentStride);
  const end = offset + (last + 1) * width;
  if (!(offset >= 0 && end <= source.size)) {
    throw truncated(source.name, `it is too short for the ${dims.join('x')} ${type} samples that its header gives`);
  }

  // The file is read forwards, whatever the order of its axes.
  const order = [0, 1, 2].sort((a, b) => strides[a] - strides[b]);
  const inFileOrder = (numbers: Vec3): Vec3 => perAxis((axis) => numbers[order[axis]]);
  const stored = { ...cropping, start: inFileOrder(cropping.start), dims: inFileOrder(cropping.dims) };

  async function readPlane(index: number): Promise<Samples> {
    const samples = allocateFor(cropping, containerOf(type), countOf(cropping.dims) * together);
    const layout = {
      offset: offset + index * componentStride * width,
      item: together * width,
      strides: inFileOrder(strides).map((stride) => stride * width),
    };
    await gather(source, layout, stored, bytesOf(samples), signal, (bytes) =>
      cropping.onFilled?.(samples, bytes / width),
    );
    if (array.bigEndian) swapBytes(samples);
    const numbers = type === 'float16' ? fromHalfFloats(samples as Uint16Array) : samples;
    return scale && components > 1 ? rescale(numbers, scale) : numbers;
  }

  let values = await readPlane(0);
  if (together < components) values = await combinePlanes(values, readPlane, array);
  else if (components > 1) values = (array.colour ? luma : magnitude)(values, components);
  // A compressed stream tests its checksum only when it is read to its end.
  if (dims.every((size, axis) => cropping.start[axis] + (cropping.dims[axis] - 1) * cropping.step === size - 1))
    await source.read(end, end + 1);
  const keptStrides = stridesOf(stored.dims, true);
  return xFastest(
    values,
    cropping.dims,
    perAxis((axis) => keptStrides[order.indexOf(axis)]),
  );
}

/** The channel and frame that the options ask for, of a solid array with any number of axes. */
export function arrayOfAxes(
  source: Source,
  array: { axes: Axis[]; fortran?: boolean } & Pick<
    StoredArray,
    'type' | 'bigEndian' | 'offset' | 'scale' | 'missingValues'
  >,
  options: ReadOptions,
): Parsed & { field: StoredGrid; axes: ArrayAxes } {
  const arrangement = arrangeAxes(source.name, array.axes, options, array.fortran);
  const { axes, along, dims, geometry, notes } = arrangement;
  const volume = chooseVolume(source.name, arrangement, options);
  const own = stridesOf(axes.sizes, array.fortran);
  const first = volume.corner.reduce((sum, index, axis) => sum + index * own[axis], 0);
  const offset = (array.offset ?? 0) + first * storedBytes(array.type);
  const span = Math.max(1, ...along.map((axis) => own[axis] * axes.sizes[axis] || 1));
  const strides = perAxis((axis) => own[along[axis]] ?? span);
  const grid = storedArray(source, { ...array, dims, offset, strides, geometry }, options);
  return { field: { ...grid, array: volume.array }, choices: volume.choices, axes, notes };
}

async function combinePlanes(
  first: Samples,
  readPlane: (index: number) => Promise<Samples>,
  { components = 1, colour }: StoredArray,
): Promise<Float64Array> {
  const values = allocateLike(first, 'float64', first.length) as Float64Array;
  if (colour) {
    const [green, blue] = [await readPlane(1), await readPlane(2)];
    for (let i = 0; i < values.length; i++) values[i] = lumaOf(Number(first[i]), Number(green[i]), Number(blue[i]));
    return values;
  }
  for (let index = 0; index < components; index++) {
    const plane = index === 0 ? first : await readPlane(index);
    for (let i = 0; i < values.length; i++) values[i] += Number(plane[i]) ** 2;
  }
  for (let i = 0; i < values.length; i++) values[i] = Math.sqrt(values[i]);
  return values;
}

/** Copies a part's items of `item` bytes into `target`, going through the file forwards. All sizes are in bytes. */
async function gather(
  source: Source,
  { offset, item, strides }: { offset: number; item: number; strides: number[] },
  { start, step, dims: size }: Cropping,
  target: Uint8Array,
  signal: AbortSignal | undefined,
  onFilled: (bytes: number) => void,
): Promise<void> {
  const first = start.reduce((sum, index, axis) => sum + index * strides[axis], offset);
  const [alongX, alongY, alongZ] = strides.map((stride) => stride * step);
  // Rows that follow one another without a gap are one long row.
  const isSolid = alongX === item && alongY === size[0] * item && alongZ === size[1] * alongY;
  const dims = isSolid ? [countOf(size), 1, 1] : size;
  const sliceSpan = (dims[1] - 1) * alongY + (dims[0] - 1) * alongX + item;
  const end = first + (dims[2] - 1) * alongZ + sliceSpan;
  // Ends on an item, so that no read overlaps the one before.
  const chunkLength = Math.floor(CHUNK / strides[0]) * strides[0] + (isSolid ? 0 : item);
  const spare = new Uint8Array(isSolid ? 0 : Math.min(chunkLength, end - first));
  let chunk: Uint8Array = new Uint8Array();
  let chunkStart = 0;
  let to = 0;
  for (let z = 0; z < dims[2]; z++) {
    const sliceStart = first + z * alongZ;
    const readEnd = alongZ - sliceSpan > CHUNK / 16 ? sliceStart + sliceSpan : end;
    for (let y = 0; y < dims[1]; y++) {
      for (let x = 0; x < dims[0]; ) {
        const at = sliceStart + y * alongY + x * alongX;
        if (at + item > chunkStart + chunk.length) {
          onFilled(to);
          await checkpoint(signal);
          const room = isSolid ? target.subarray(to) : spare;
          chunk = await readExactly(source, at, Math.min(chunkLength, readEnd - at), room);
          chunkStart = at;
        }
        const from = at - chunkStart;
        const count = Math.min(dims[0] - x, Math.floor((chunk.length - from - item) / alongX) + 1);
        if (chunk.buffer !== target.buffer)
          copyItems(chunk.subarray(from, from + (count - 1) * alongX + item), alongX, item, target, to);
        to += count * item;
        x += count;
      }
    }
  }
  if (!isSolid) discard(spare.buffer);
}

function copyItems(bytes: Uint8Array, stride: number, item: number, target: Uint8Array, start: number): void {
  if (stride === item) {
    target.set(bytes, start);
    return;
  }
  for (let byte = 0; byte < item; byte++) {
    for (let from = byte, to = start + byte; from < bytes.length; from += stride, to += item) target[to] = bytes[from];
  }
}
