// A dataset's samples. The library would unpack a chunk to any size and knows no plugins, so it reads only what we cannot.
import type { Filter, Metadata } from 'h5wasm';
import type { InputError } from '../../../field/errors.ts';
import { type Samples, viewSamples } from '../../../field/samples.ts';
import { stridesOf } from '../../arrays/axes.ts';
import { type ChunkSpan, checkChunkFits, joinedChunks, type StridedSamples } from '../../arrays/chunks.ts';
import { decodeSamples, fromHalfFloats } from '../../arrays/convert.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { containerOf, type StoredType, storedBytes, storedTypeNamed } from '../../arrays/stored-array.ts';
import { damaged, quote, truncated, unsupported } from '../../reader.ts';
import { joinSources, readExactly, sliceSource } from '../../sources/source.ts';
import type { Source } from '../../types.ts';
import type { Variable } from '../variables/variable.ts';
import { isOurFilter, mostPackedSize, undoFilters } from './filters.ts';
import { type Hdf5Layout, type Hdf5Storage, storageAt } from './layout.ts';
import type { Hdf5File } from './library.ts';
import type { Hdf5Bytes } from './records.ts';
import { virtualReader } from './virtual.ts';

export type DatasetSamples = Omit<Variable, 'shape' | 'attributes' | 'dimensions'>;
type Chunked = Extract<Hdf5Layout, { kind: 'chunks' }>;
type VirtualSource = NonNullable<Metadata['virtual_sources']>[number];

/** Deflate, shuffle, Fletcher-32, SZIP, N-bit and scale-offset are 1 to 6. The others are plugins. */
const LAST_OWN_FILTER = 6;
/** The most bytes that are read at once, unless a chunk has more. */
const PIECE = 2 ** 22;
/** The library keeps some kilobytes for each chunk of one call. */
const CHUNKS_A_CALL = 2 ** 11;
/** The bytes and the count of the chunks that are kept because the next box may share them. */
const [HELD, MOST_HELD] = [2 ** 24, 2 ** 12];
const MANTISSAS: Partial<Record<StoredType, number>> = { float16: 10, float32: 23, float64: 52 };

const [INTEGER, FLOAT, ENUM] = [0, 1, 8];

/** Booleans and other enumerations are their integers. */
export function typeOf({ type, size, signed }: Metadata): StoredType | undefined {
  if (type !== INTEGER && type !== FLOAT && type !== ENUM) return undefined;
  return storedTypeNamed(`${type === FLOAT ? 'float' : signed ? 'int' : 'uint'}${8 * size}`);
}

interface Dataset {
  name: string;
  path: string;
  bytes: Hdf5Bytes;
  type: StoredType;
  shape: number[];
  filters: Filter[];
  /** Stored bytes as samples. */
  decode(stored: Uint8Array): Samples;
  absent: StridedSamples;
}

const refuseFilter = (file: string, { id, name }: Filter): InputError =>
  unsupported(
    file,
    `the HDF5 compression ${quote(name.split(/[;,:]/)[0] || `${id}`)}`,
    'Save it with gzip, by h5py or by h5repack -f GZIP=1',
  );

/** Integers may use only some of their bits, and then have their sign in the highest of those. */
function withinBits(samples: Samples, type: StoredType, { bits }: Hdf5Storage): Samples {
  if (!bits || bits.precision === 8 * storedBytes(type)) return samples;
  const { offset, precision } = bits;
  const isSigned = type.startsWith('int');
  if (samples.BYTES_PER_ELEMENT === 8) {
    const cut = isSigned ? BigInt.asIntN : BigInt.asUintN;
    for (let i = 0; i < samples.length; i++) samples[i] = cut(precision, BigInt(samples[i]) >> BigInt(offset));
    return samples;
  }
  for (let i = 0; i < samples.length; i++) {
    const raised = (samples[i] as number) << (32 - precision - offset);
    samples[i] = isSigned ? raised >> (32 - precision) : raised >>> (32 - precision);
  }
  return samples;
}

/** Reads, of a solid array, only the bytes from the first selected sample to the last. */
async function readRange(
  { type, decode }: Dataset,
  spans: ChunkSpan[],
  sizes: number[],
  read: (start: number, length: number) => Promise<Uint8Array>,
): Promise<StridedSamples> {
  const [strides, width] = [stridesOf(sizes), storedBytes(type)];
  const first = spans.reduce((sum, { start }, axis) => sum + (start % sizes[axis]) * strides[axis], 0);
  const length = spans.reduce((sum, { count, step }, axis) => sum + (count - 1) * step * strides[axis], 1);
  const samples = decode(await read(first * width, length * width));
  return { samples, first: 0, strides: spans.map(({ step }, axis) => step * strides[axis]) };
}

function solidSamples(dataset: Dataset, read?: (start: number, length: number) => Promise<Uint8Array>): DatasetSamples {
  const { type, shape, absent } = dataset;
  const chunk = joinedChunks(
    shape,
    shape.map(() => 1),
    PIECE / storedBytes(type),
  );
  return {
    type,
    chunk,
    isUnpacked: true,
    readChunk: async (spans) => (read ? readRange(dataset, spans, shape, read) : absent),
  };
}

/** A chunk after those of its last filters that are ours. Undefined if it was never written. */
async function unpackChunk(dataset: Dataset, layout: Chunked, place: number[]): Promise<Uint8Array | undefined> {
  const { name, path, bytes, shape, filters, type } = dataset;
  const { chunk, find, filtersEdges } = layout;
  const stored = find(place);
  if (!stored) return undefined;
  const size = countOf(chunk) * storedBytes(type);
  const isBare = !filtersEdges && place.some((index, axis) => (index + 1) * chunk[axis] > shape[axis]);
  const packedSize = isBare ? size : (stored.size ?? size);
  const corrupt = (): InputError =>
    damaged(name, `chunk ${place.join('.')} of ${quote(path)} is corrupt, or longer than its stated size`);
  if (packedSize > 2 * mostPackedSize(size)) throw corrupt();
  const packed = await bytes.readLater(stored.address, packedSize);
  const unpacked = await undoFilters(packed, isBare ? [] : filters, stored.skipped ?? 0, size).catch((error) => {
    // Neither says anything about the chunk.
    throw /imported module|module script|alloc|out of memory/i.test(`${error}`) ? error : corrupt();
  });
  if (filters.every(isOurFilter) && unpacked.length !== size) throw corrupt();
  return unpacked;
}

const placeOf = (spans: ChunkSpan[], chunk: number[]): number[] =>
  spans.map(({ start }, axis) => Math.floor(start / chunk[axis]));

function chunkedSamples(dataset: Dataset, layout: Chunked): DatasetSamples {
  const { type, bytes, filters, decode, absent } = dataset;
  const { chunk, find } = layout;
  const [strides, size] = [stridesOf(chunk), countOf(chunk) * storedBytes(type)];
  async function readPlain(spans: ChunkSpan[]): Promise<StridedSamples> {
    const stored = find(placeOf(spans, chunk));
    return stored
      ? readRange(dataset, spans, chunk, (at, length) => bytes.readLater(stored.address + at, length))
      : absent;
  }
  if (filters.length === 0) return { type, chunk, isUnpacked: true, readChunk: readPlain };

  const kept = new Map<string, Samples>();
  const fitting = Math.max(1, Math.min(MOST_HELD, Math.floor(HELD / size)));
  async function readChunk(spans: ChunkSpan[]): Promise<StridedSamples> {
    const place = placeOf(spans, chunk);
    let samples = kept.get(`${place}`);
    if (!samples) {
      const unpacked = await unpackChunk(dataset, layout, place);
      if (!unpacked) return absent;
      samples = decode(unpacked);
      if (kept.set(`${place}`, samples).size > fitting) kept.delete(kept.keys().next().value as string);
    }
    return {
      samples,
      first: spans.reduce((sum, { start }, axis) => sum + (start % chunk[axis]) * strides[axis], 0),
      strides: spans.map(({ step }, axis) => step * strides[axis]),
    };
  }
  return { type, chunk, readChunk };
}

/** `chunks` are set where we can see them first: so that none is unpacked beyond its size, and absent ones are counted. */
function librarySamples(
  file: Hdf5File,
  dataset: Dataset,
  storage: Hdf5Storage,
  unit: number[],
  chunks?: Chunked,
): DatasetSamples {
  const { path, type, shape, absent } = dataset;
  async function readChunk(spans: ChunkSpan[]): Promise<StridedSamples> {
    if (chunks && !(await unpackChunk(dataset, chunks, placeOf(spans, unit)))) return absent;
    const [counts, starts, steps] = (['count', 'start', 'step'] as const).map((key) => spans.map((span) => span[key]));
    const bytes = file.fetch(countOf(counts) * storedBytes(type), (calls, id, address) =>
      calls.get_dataset_data(id, path, counts.map(BigInt), starts.map(BigInt), steps.map(BigInt), address),
    );
    const samples = withinBits(viewSamples(containerOf(type), bytes.buffer), type, storage);
    return { samples, first: 0, strides: stridesOf(counts) };
  }
  if (chunks) return { type, chunk: unit, readChunk };
  const most = Math.min(PIECE / storedBytes(type), countOf(unit) > 1 ? CHUNKS_A_CALL * countOf(unit) : Infinity);
  return { type, chunk: joinedChunks(shape, unit, most), isUnpacked: true, readChunk };
}

async function externalSource(file: Hdf5File, { parts }: Extract<Hdf5Layout, { kind: 'external' }>): Promise<Source> {
  const sources: Source[] = [];
  for (const { name, offset, size } of parts) {
    const source = sliceSource(await file.beside(name), offset, size);
    if (source.size < size && sources.length < parts.length - 1)
      throw truncated(source.name, `it is too short for the ${size} bytes that ${file.name} keeps in it`);
    sources.push(source);
  }
  return joinSources(sources.at(-1)?.name ?? file.name, sources);
}

/** Undefined if it is not there, or is virtual itself. */
async function openSource(holder: Hdf5File, { file_name: name, dset_name: path }: VirtualSource) {
  const file = name === '.' ? holder : await holder.open(name);
  if (!file.call((calls, id) => calls.get_type(id, path) === calls.H5G_DATASET)) return undefined;
  const metadata = file.call((calls, id) => calls.get_dataset_metadata(id, path));
  const type = typeOf(metadata);
  if (!type || metadata.virtual_sources?.length) return undefined;
  return { ...(await openSamples(file, path, metadata, type)), shape: metadata.shape ?? [] };
}

export async function openSamples(
  file: Hdf5File,
  path: string,
  metadata: Metadata,
  type: StoredType,
): Promise<DatasetSamples> {
  const { name } = file;
  const shape = metadata.shape ?? [];
  const filters = file.call((calls, id) => calls.get_dataset_filters(id, path));
  const { holder, bytes, address } = await file.locate(path);
  const storage = storageAt(bytes, address);
  const { layout, bits, mantissa } = storage;
  const width = storedBytes(type);
  if (mantissa !== undefined && (mantissa !== MANTISSAS[type] || bits?.precision !== 8 * width))
    throw unsupported(name, `a float of ${bits?.precision} bits with a mantissa of ${mantissa}`, 'Save it as float32');
  const chunks = layout?.kind === 'chunks' ? layout : undefined;
  const isOurs = layout && (!chunks || filters.every(isOurFilter));
  const plugins = isOurs ? [] : filters.filter(({ id }) => id > LAST_OWN_FILTER);
  if (plugins.length > 0) throw refuseFilter(name, plugins.find((filter) => !isOurFilter(filter)) ?? plugins[0]);
  const unit = chunks?.chunk ?? metadata.chunks ?? shape.map(() => 1);
  checkSizes(name, unit);
  checkChunkFits(name, unit, type);

  const decode = (stored: Uint8Array): Samples =>
    withinBits(decodeSamples(containerOf(type), stored, !metadata.littleEndian), type, storage);
  const filled = decode(storage.fill?.length === width ? storage.fill : new Uint8Array(width));
  const absent = { samples: filled, first: 0, strides: shape.map(() => 0), absence: 'absent' as const };
  const dataset = { name, path, bytes, type, shape, filters, decode, absent };
  async function open(): Promise<DatasetSamples> {
    if (!isOurs) {
      const whole = librarySamples(file, dataset, storage, unit, chunks);
      const [{ mappings }, { virtual_sources: sources = [] }] = [storage, metadata];
      if (mappings?.length !== sources.length) return whole;
      const readChunk = virtualReader({ ...whole, shape }, mappings, filled[0], (index) =>
        openSource(holder, sources[index]),
      );
      return { ...whole, readChunk };
    }
    if (layout.kind === 'chunks') return chunkedSamples(dataset, layout);
    if (layout.kind === 'external') {
      const source = await externalSource(file, layout);
      return solidSamples(dataset, (at, length) => readExactly(source, at, length));
    }
    const { address: first } = layout;
    return solidSamples(dataset, first === undefined ? undefined : (at, length) => bytes.readLater(first + at, length));
  }
  return {
    ...(await open()),
    ...(metadata.chunks && { storedChunk: unit }),
    fill: (type === 'float16' ? fromHalfFloats(filled as Uint16Array) : filled)[0],
    inSlabs: filters.length > 0 && unit.slice(-2).every((size, i) => size >= shape.slice(-2)[i]),
  };
}
