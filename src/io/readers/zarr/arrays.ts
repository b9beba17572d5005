// A Zarr array's chunks, which zarrita finds and decodes.
import { type Chunk, type DataType, open, type Readable } from 'zarrita';
import { InputError } from '../../../field/errors.ts';
import { bytesOf, type Samples } from '../../../field/samples.ts';
import { type ChunkedArray, type ChunkSpan, checkChunkFits, type StridedSamples } from '../../arrays/chunks.ts';
import { fromHalfFloats } from '../../arrays/convert.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { containerOf, type StoredType, storedBytes, storedTypeNamed } from '../../arrays/stored-array.ts';
import { damaged, quote, unsupported } from '../../reader.ts';
import { viewOf } from '../../sources/source.ts';
import { codecFor, refuseCodec } from './codecs.ts';
import { type Hierarchy, type Json, within, type ZarrNode } from './nodes.ts';

const KINDS: Record<string, string> = { i: 'int', u: 'uint', b: 'uint', f: 'float' };
/** The bytes of the chunks that are decoded at once, and of those that are kept because the next box may share them. */
const HELD = 2 ** 24;
const MOST_AT_ONCE = 8;

export function typeOf({ version, array }: ZarrNode): StoredType | undefined {
  if (version === 3) return storedTypeNamed(array.data_type === 'bool' ? 'uint8' : array.data_type);
  const [, kind, bytes] = /^[<>|]([iubf])(\d)$/.exec(array.dtype) ?? [];
  return storedTypeNamed(`${KINDS[kind]}${8 * Number(bytes)}`);
}

/** What an absent chunk holds. Version 3 may give a float's bits in hexadecimal. */
export function fillOf({ array }: ZarrNode, type: StoredType): number {
  const { fill_value: fill } = array;
  if (!/^0x/.test(fill)) return Number(fill ?? 0);
  if (type === 'float16') return fromHalfFloats(Uint16Array.of(Number(fill)))[0];
  const bits = viewOf(bytesOf(BigUint64Array.of(BigInt(fill))));
  return type === 'float32' ? bits.getFloat32(0, true) : bits.getFloat64(0, true);
}

function halfFloatBits(value: number): number {
  const all = fromHalfFloats(new Uint16Array(2 ** 16).map((_, bits) => bits));
  const off = (half: number): number => (Object.is(half, value) ? -1 : Math.abs(half - value));
  return all.reduce(
    (best, half, bits) => (off(half) < off(all[best]) || Number.isNaN(off(all[best])) ? bits : best),
    0,
  );
}

/** zarrita's float16 needs a newer platform and its booleans are slow, so it is told of integers of their width. */
function asZarritaReads(file: string, node: ZarrNode, type: StoredType): Json {
  const { array, version } = node;
  const isHalf = type === 'float16';
  const fill = isHalf ? halfFloatBits(fillOf(node, type)) : fillOf(node, type);
  const fill_value = Number.isFinite(fill) ? fill : String(fill);
  /** zarrita takes these sizes from the array, whatever the filter states. */
  function checked(name: string, { elementsize, dtype, astype = dtype }: Json = {}): string {
    if (/shuffle$/.test(name) ? elementsize !== storedBytes(type) : /delta$/.test(name) && astype !== dtype)
      throw refuseCodec(file, `the Zarr filter ${quote(name)} with a sample size of its own`);
    return codecFor(file, name, version, isHalf);
  }
  if (version === 2) {
    const checkedCodec = (codec: Json): Json => ({ ...codec, id: checked(codec.id, codec) });
    const dtype = array.dtype.replace('f2', 'u2').replace('b1', 'u1');
    const [compressor, filters] = [
      array.compressor && checkedCodec(array.compressor),
      array.filters?.map(checkedCodec),
    ];
    return { ...array, dtype, fill_value, compressor, filters };
  }
  if (array.chunk_grid.name !== 'regular' || array.storage_transformers?.length > 0)
    throw unsupported(file, 'a Zarr array with uneven chunks or a storage transformer', 'Save it in regular chunks');
  function checkedCodecs(stated: Json[], isInner: boolean): Json[] {
    const codecs = stated.map((codec) => (typeof codec === 'string' ? { name: codec } : codec));
    const count = (sought: string): number => codecs.filter(({ name }) => name === sought).length;
    // zarrita would misread these.
    if (count('transpose') > 1 || (count('sharding_indexed') > 0 && (isInner || codecs.length > 1)))
      throw refuseCodec(file, 'this nesting of Zarr codecs');
    return codecs.map(({ name, configuration = {} }) => {
      if (name !== 'sharding_indexed') return { name: checked(name, configuration), configuration };
      const [inner, ofIndex] = [configuration.codecs, configuration.index_codecs].map((each) =>
        checkedCodecs(each, true),
      );
      return { name, configuration: { ...configuration, codecs: inner, index_codecs: ofIndex } };
    });
  }
  return { ...array, data_type: containerOf(type), fill_value, codecs: checkedCodecs(array.codecs, false) };
}

export async function openArray(
  { file, store }: Hierarchy,
  node: ZarrNode,
): Promise<ChunkedArray & { inSlabs: boolean }> {
  const name = node.path ? within(file, node.path) : file;
  const type = typeOf(node);
  if (!type) {
    const stated = JSON.stringify(node.array.dtype ?? node.array.data_type ?? '').replaceAll('"', '');
    throw unsupported(name, `the sample type ${quote(stated)}`, 'Save an array of integers or floats');
  }
  const { shape } = node.array;
  checkSizes(name, shape);
  const metadata = new TextEncoder().encode(JSON.stringify(asZarritaReads(name, node, type)));
  // A plain view, since zarrita changes what it takes for copies, and a Buffer's slices are none.
  async function read(key: string, start?: number, end?: number): Promise<Uint8Array | undefined> {
    const bytes = await store.read(within(node.path, key.slice(1)), start, end);
    return bytes && bytesOf(bytes);
  }
  const files: Readable = {
    get: async (key) => (key === '/.zarray' || key === '/zarr.json' ? metadata : read(key)),
    async getRange(key, range) {
      if ('suffixLength' in range) return read(key, -range.suffixLength);
      return read(key, range.offset, range.offset + range.length);
    },
  };
  const array = await (node.version === 2
    ? open.v2(files, { kind: 'array', attrs: false })
    : open.v3(files, { kind: 'array' }));
  const chunk = array.chunks;
  checkSizes(name, chunk);
  const shard: number[] = node.array.chunk_grid?.configuration.chunk_shape ?? chunk;
  if (chunk.length !== shape.length || !chunk.every((size, axis) => shard[axis] % size === 0))
    throw damaged(name, 'its chunks do not fit its shape');
  checkChunkFits(name, chunk, type);
  const fitting = Math.max(1, Math.floor(HELD / (countOf(chunk) * storedBytes(type))));

  async function decode(place: number[]): Promise<Chunk<DataType>> {
    const decoded = await array.getChunk(place).catch((error: Error) => {
      // A codec that cannot be loaded says nothing about the chunk.
      if (error instanceof InputError || /imported module|module script/i.test(`${error} ${error.cause}`))
        throw error.cause ?? error;
      return undefined;
    });
    if (decoded?.data.length !== countOf(chunk))
      throw damaged(name, `its chunk ${place.join('.')} is cut short or corrupt`);
    return decoded;
  }
  const kept = new Map<string, Chunk<DataType>>();
  async function readChunk(spans: ChunkSpan[]): Promise<StridedSamples> {
    const place = spans.map(({ start }, axis) => Math.floor(start / chunk[axis]));
    const decoded = kept.get(`${place}`) ?? (await decode(place));
    if (kept.set(`${place}`, decoded).size > Math.min(fitting, 2 ** 12))
      kept.delete(kept.keys().next().value as string);
    return {
      samples: decoded.data as Samples,
      first: spans.reduce((sum, { start }, axis) => sum + (start % chunk[axis]) * decoded.stride[axis], 0),
      strides: spans.map(({ step }, axis) => step * decoded.stride[axis]),
    };
  }
  const inSlabs = chunk.slice(-2).every((size, i) => size >= shape.slice(-2)[i]);
  return { type, chunk, atOnce: Math.min(MOST_AT_ONCE, fitting), inSlabs, readChunk };
}
