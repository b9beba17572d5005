// Which of zarrita's codecs are used, and ours in place of those that trust their input.
import { registry } from 'zarrita';
import { type StoredType, storedBytes, storedTypeNamed } from '../../arrays/stored-array.ts';
import { inflate } from '../../codecs/inflate.ts';
import { unpackLz4 } from '../../codecs/lz4.ts';
import { unshuffle } from '../../codecs/shuffle.ts';
import { damaged, quote, unsupported } from '../../reader.ts';
import { viewOf } from '../../sources/source.ts';
import { numberFilter } from './filters.ts';
import type { Json } from './nodes.ts';

/** A codec as version 3 states it in full. */
export interface ZarrCodec {
  name: string;
  configuration: Json;
  must_understand?: boolean;
}

/** Gives no more than about `most` bytes. */
type Decode = (bytes: Uint8Array, most: number, settings: Json) => Uint8Array | Promise<Uint8Array>;

const CHECKSUM = 4;
const MOST_CODECS = 16;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

function checkCrc(bytes: Uint8Array): Uint8Array {
  const end = bytes.length - CHECKSUM;
  let crc = -1;
  for (let at = 0; at < end; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 255];
  if (~crc !== viewOf(bytes).getInt32(end, true)) throw new Error('its checksum is wrong');
  return bytes.subarray(0, end);
}

const inflated: Decode = (bytes, most) => inflate('a chunk', bytes, most + 1);

const COMPRESSORS = new Map<string, Decode>([
  ['zlib', inflated],
  ['gzip', inflated],
  ['bz2', async (bytes, most) => (await import('../../codecs/bzip2.ts')).bunzip('a chunk', bytes, most + 1)],
  ['blosc', async (bytes, most) => (await import('../../codecs/blosc.ts')).unpackBlosc(bytes, most)],
  ['zstd', async (bytes, most) => (await import('../../codecs/zstd.ts')).unpackZstd(bytes, most)],
  // The size comes first.
  ['lz4', (bytes, most) => unpackLz4(bytes.subarray(4), most)],
]);

const ON_BYTES = new Map<string, Decode>([
  ...COMPRESSORS,
  ['crc32c', checkCrc],
  ['shuffle', (bytes, _, { elementsize = 4 }) => unshuffle(bytes, elementsize)],
]);

/** Of zarrita's: those that leave the bits of half floats alone, and those that compute with the samples. */
const ON_LAYOUT = ['bytes', 'transpose'];
const ON_NUMBERS = ['delta', 'scale_offset', 'cast_value'];

export const refuseCodec = (file: string, what: string): Error =>
  unsupported(file, what, 'Save it with Blosc, Zstandard or gzip, and no filters');

const OURS = 'treeline.bytes';

/** zarrita makes up the chunks that are absent. This codec, as an array's first, marks the others with `isStored`. */
export const MARK: ZarrCodec = { name: 'treeline.mark', configuration: {} };

export function registerCodecs(): void {
  const mark = (): Json => ({ kind: 'array_to_array', decode: (chunk: object) => ({ ...chunk, isStored: true }) });
  const ours = ({ name, most, settings }: Json): Json => ({
    kind: 'bytes_to_bytes',
    async decode(packed: Uint8Array) {
      const bytes = await (ON_BYTES.get(name) ?? numberFilter(name, settings)?.decode)?.(packed, most, settings);
      if (!bytes || bytes.length > most) throw new Error('it is too long');
      return bytes;
    },
    ...(name === 'crc32c' && { computeEncodedSize: (size: number) => size + CHECKSUM }),
  });
  registry.set(MARK.name, async () => ({ fromConfig: mark }));
  registry.set(OURS, async () => ({ fromConfig: ours }));
}

/**
 * The codecs of `count` samples as zarrita is to run them, each with the size that it may produce, and the most bytes
 * that a chunk can then take in its store. Version 2's filters work on bytes, and version 3's on arrays.
 */
export function boundCodecs(
  file: string,
  stated: ZarrCodec[],
  { count, type, version }: { count: number; type: StoredType; version: 2 | 3 },
): { codecs: ZarrCodec[]; most: number } {
  if (stated.length > MOST_CODECS) throw refuseCodec(file, `a chain of over ${MOST_CODECS} Zarr codecs`);
  const isHalf = type === 'float16';
  // No filter may widen the samples beyond the widest type.
  const widest = 8 * count + 2 ** 16;
  let most = count * storedBytes(type);
  const codecs = stated.flatMap((codec): ZarrCodec[] => {
    if (typeof codec.name !== 'string') throw damaged(file, 'one of its codecs has no name');
    const [name, settings] = [codec.name.replace(/^numcodecs\./, ''), codec.configuration];
    const filter = version === 2 ? numberFilter(name, settings) : undefined;
    if (filter || ON_BYTES.has(name)) {
      const bound = { name: OURS, configuration: { name, most, settings } };
      if (filter) most = Math.min(widest, Math.ceil(most * filter.growth));
      // What cannot be compressed grows a little.
      else if (COMPRESSORS.has(name)) most += Math.ceil(most / 8) + 2 ** 10;
      else if (name === 'crc32c') most += CHECKSUM;
      return [bound];
    }
    // Rounding leaves nothing to undo.
    if (name === 'bitround') return [];
    if (name === 'delta' && (settings.astype ?? settings.dtype) !== settings.dtype)
      throw refuseCodec(file, 'the Zarr filter "delta" with this type of its own');
    if (name === 'cast_value') most = count * storedBytes(storedTypeNamed(settings.data_type) ?? 'float64');
    const isKnown = ON_LAYOUT.includes(name) || (version === 3 && ON_NUMBERS.includes(name) && !isHalf);
    if (isKnown && registry.has(codec.name)) return [codec];
    if (codec.must_understand === false) return [];
    throw refuseCodec(file, `the Zarr codec ${quote(name)}${isHalf ? ' on float16' : ''}`);
  });
  return { codecs, most };
}
