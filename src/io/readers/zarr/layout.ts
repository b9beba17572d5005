// How a Zarr array of either version is stored, in the terms of version 3.
import { InputError } from '../../../field/errors.ts';
import { bytesOf } from '../../../field/samples.ts';
import { checkChunkFits } from '../../arrays/chunks.ts';
import { fromHalfFloats } from '../../arrays/convert.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { containerOf, type StoredType, storedTypeNamed } from '../../arrays/stored-array.ts';
import { damaged, quote, unsupported } from '../../reader.ts';
import { viewOf } from '../../sources/source.ts';
import { boundCodecs, MARK, refuseCodec, type ZarrCodec } from './codecs.ts';
import { numpyType } from './filters.ts';
import { checkUnderstood, type Json, type ZarrNode } from './nodes.ts';

const SHARDING = 'sharding_indexed';
/** A shard's index is read whole, and has 16 bytes for each. */
const MOST_IN_A_SHARD = 2 ** 22;

/** In version 3, a bare name stands for an object with that name alone. */
function inFull(stated: Json): ZarrCodec {
  if (typeof stated === 'string') return { name: stated, configuration: {} };
  if (typeof stated?.name !== 'string') throw new Error('a part of its metadata has no name');
  return { ...stated, configuration: stated.configuration ?? {} };
}

export function typeOf({ version, array }: ZarrNode): StoredType | undefined {
  if (version === 2) return numpyType(array.dtype);
  const name = array.data_type?.name ?? array.data_type;
  return storedTypeNamed(name === 'bool' ? 'uint8' : name);
}

/** What an absent chunk holds. Version 3 may give a float's bits in hexadecimal. */
export function fillOf({ array }: ZarrNode, type: StoredType): number | bigint {
  const { fill_value: fill } = array;
  if (type.endsWith('int64')) return BigInt(fill ?? 0);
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

interface Stated {
  grid: ZarrCodec;
  keys: ZarrCodec;
  codecs: ZarrCodec[];
}

function ofVersion2(file: string, { chunks, dtype, order = 'C', filters, compressor, ...rest }: Json): Stated {
  if (order !== 'C' && order !== 'F') throw damaged(file, 'its order is neither C nor F');
  const onBytes = [...(filters ?? []), ...(compressor ? [compressor] : [])];
  return {
    grid: { name: 'regular', configuration: { chunk_shape: chunks } },
    keys: { name: 'v2', configuration: { separator: rest.dimension_separator } },
    codecs: [
      { name: 'transpose', configuration: { order } },
      { name: 'bytes', configuration: { endian: dtype[0] === '>' ? 'big' : 'little' } },
      ...onBytes.map(({ id, ...configuration }) => ({ name: id, configuration })),
    ],
  };
}

function ofVersion3(file: string, array: Json): Stated {
  checkUnderstood(file, array);
  const transformer = array.storage_transformers?.map(inFull).find((each: ZarrCodec) => each.must_understand !== false);
  if (transformer)
    throw unsupported(file, `the Zarr storage transformer ${quote(transformer.name)}`, 'Save it without one');
  return { grid: inFull(array.chunk_grid), keys: inFull(array.chunk_key_encoding), codecs: array.codecs.map(inFull) };
}

interface Layout {
  /** The size of what is decoded at once. */
  chunk: number[];
  /** The key of the file that holds a chunk. */
  keyOf(place: number[]): string;
  /** The most bytes that one read of the store can rightly give. */
  most: number;
  /** zarrita's float16 needs a newer platform and its booleans are slow, so it is told of integers of their width. */
  forZarrita: Json;
}

export function layoutOf(file: string, node: ZarrNode, type: StoredType): Layout {
  const { array, version } = node;
  const { grid, keys, codecs } = (version === 2 ? ofVersion2 : ofVersion3)(file, array);
  if (grid.name !== 'regular')
    throw unsupported(file, `the Zarr chunk grid ${quote(grid.name)}`, 'Save it in regular chunks');
  if (keys.name !== 'default' && keys.name !== 'v2')
    throw unsupported(file, `the Zarr chunk key encoding ${quote(keys.name)}`, 'Save it with the default one');
  const separator = keys.configuration.separator ?? (keys.name === 'v2' ? '.' : '/');
  if (separator !== '.' && separator !== '/') throw damaged(file, 'its chunk keys are parted by neither "." nor "/"');

  const sharding = codecs.find(({ name }) => name === SHARDING)?.configuration;
  const inner: ZarrCodec[] = sharding?.codecs.map(inFull) ?? codecs;
  const count = (sought: string): number => inner.filter(({ name }) => name === sought).length;
  // zarrita would misread these.
  if (count('transpose') > 1 || count(SHARDING) > 0 || (sharding && codecs.length > 1))
    throw refuseCodec(file, 'this nesting of Zarr codecs');
  const shard: number[] = grid.configuration.chunk_shape;
  const chunk: number[] = sharding?.chunk_shape ?? shard;
  for (const sizes of [shard, chunk]) checkSizes(file, sizes);
  if ([shard, chunk].some(({ length }) => length !== array.shape.length) || chunk.some((size, a) => shard[a] % size))
    throw damaged(file, 'its chunks do not fit its shape');
  checkChunkFits(file, chunk, type);
  const inShard = countOf(shard) / countOf(chunk);
  if (inShard > MOST_IN_A_SHARD) {
    const cause = `one shard has ${inShard} chunks, and the limit is ${MOST_IN_A_SHARD}`;
    throw new InputError(file, cause, 'Save it with smaller shards or larger chunks');
  }

  const ofChunks = boundCodecs(file, inner, { count: countOf(chunk), type, version });
  const ofIndex =
    sharding && boundCodecs(file, sharding.index_codecs.map(inFull), { count: 2 * inShard, type: 'uint64', version });
  const own = [MARK, ...ofChunks.codecs];
  const fill = type === 'float16' ? halfFloatBits(Number(fillOf(node, type))) : fillOf(node, type);
  return {
    chunk,
    keyOf(place) {
      const indices = place.map((index, axis) => Math.floor((index * chunk[axis]) / shard[axis]));
      return (keys.name === 'v2' ? indices : ['c', ...indices]).join(separator);
    },
    most: Math.max(ofChunks.most, ofIndex?.most ?? 0),
    forZarrita: {
      ...{ zarr_format: 3, node_type: 'array', shape: array.shape, data_type: containerOf(type), attributes: {} },
      fill_value: Number.isFinite(fill) ? fill : String(fill),
      chunk_grid: grid,
      chunk_key_encoding: { name: keys.name, configuration: { separator } },
      codecs: sharding
        ? [{ name: SHARDING, configuration: { ...sharding, codecs: own, index_codecs: ofIndex.codecs } }]
        : own,
    },
  };
}
