// A Zarr array's chunks, which zarrita finds and decodes.
import { type Chunk, type DataType, open, type Readable } from 'zarrita';
import { InputError } from '../../../field/errors.ts';
import { bytesOf, type Samples } from '../../../field/samples.ts';
import type { ChunkedArray, ChunkSpan, StridedSamples } from '../../arrays/chunks.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { storedBytes } from '../../arrays/stored-array.ts';
import { damaged, quote, unsupported } from '../../reader.ts';
import { registerCodecs } from './codecs.ts';
import { fillOf, layoutOf, typeOf } from './layout.ts';
import { type Hierarchy, within, type ZarrNode } from './nodes.ts';

/** The bytes of the chunks that are decoded at once, and of those that are kept because the next box may share them. */
const HELD = 2 ** 24;
const MOST_AT_ONCE = 8;

type Decoded = Chunk<DataType> & { isStored?: boolean };

/** With `isNested`, an array of version 2 that states no separator is likely to have "/", and not Zarr's own ".". */
export async function openArray(
  { file, store }: Hierarchy,
  node: ZarrNode,
  isNested = false,
): Promise<ChunkedArray & { inSlabs: boolean }> {
  const name = node.path ? within(file, node.path) : file;
  const type = typeOf(node);
  if (!type) {
    const stated = JSON.stringify(node.array.dtype ?? node.array.data_type ?? '').replaceAll('"', '');
    throw unsupported(name, `the sample type ${quote(stated)}`, 'Save an array of integers or floats');
  }
  const { shape } = node.array;
  checkSizes(name, shape);
  const { chunk, keyOf, most, forZarrita } = layoutOf(name, node, type);
  const metadata = new TextEncoder().encode(JSON.stringify(forZarrita));

  /** Writers did both, so the first chunk that is found decides. */
  let separators = isNested && node.version === 2 && !node.array.dimension_separator ? ['/', '.'] : ['.'];
  const pathOf = (key: string, separator: string): string => within(node.path, key.replaceAll('.', separator));
  async function read(key: string, start?: number, end?: number): Promise<Uint8Array | undefined> {
    if (Number(end) - Number(start) > most) throw new Error('it is too long');
    for (const separator of separators) {
      const bytes = await store.read(pathOf(key.slice(1), separator), start, end, most);
      if (!bytes) continue;
      if (bytes.length > most) throw new Error('it is too long');
      separators = [separator];
      // A plain view, since zarrita changes what it takes for copies, and a Buffer's slices are none.
      return bytesOf(bytes);
    }
    return undefined;
  }
  const files: Readable = {
    get: async (key) => (key === '/zarr.json' ? metadata : read(key)),
    async getRange(key, range) {
      if ('suffixLength' in range) return read(key, -range.suffixLength);
      return read(key, range.offset, range.offset + range.length);
    },
  };
  registerCodecs();
  const array = await open.v3(files, { kind: 'array' });
  const fitting = Math.max(1, Math.floor(HELD / (countOf(chunk) * storedBytes(type))));

  async function decode(place: number[]): Promise<Decoded> {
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
  const isDenied = (place: number[]): boolean =>
    separators.some((separator) => store.isDenied?.(pathOf(keyOf(place), separator)));
  const kept = new Map<string, Decoded>();
  async function readChunk(spans: ChunkSpan[]): Promise<StridedSamples> {
    const place = spans.map(({ start }, axis) => Math.floor(start / chunk[axis]));
    const decoded = kept.get(`${place}`) ?? (await decode(place));
    if (kept.set(`${place}`, decoded).size > Math.min(fitting, 2 ** 12))
      kept.delete(kept.keys().next().value as string);
    return {
      samples: decoded.data as Samples,
      first: spans.reduce((sum, { start }, axis) => sum + (start % chunk[axis]) * decoded.stride[axis], 0),
      strides: spans.map(({ step }, axis) => step * decoded.stride[axis]),
      absence: decoded.isStored ? undefined : isDenied(place) ? 'denied' : 'absent',
    };
  }
  const inSlabs = chunk.slice(-2).every((size, i) => size >= shape.slice(-2)[i]);
  return { type, chunk, fill: fillOf(node, type), atOnce: Math.min(MOST_AT_ONCE, fitting), inSlabs, readChunk };
}
