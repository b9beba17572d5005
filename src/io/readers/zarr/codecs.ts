// Which of zarrita's codecs are used, and ours in place of those that trust their input.
import { registry } from 'zarrita';
import { inflate } from '../../codecs/inflate.ts';
import { damaged, quote, unsupported } from '../../reader.ts';
import { bytesSource, viewOf } from '../../sources/source.ts';
import type { Json } from './nodes.ts';

/** What a codec is told of its chunks. */
interface ChunkFormat {
  shape: number[];
  dataType: string;
}

type Decode = (bytes: Uint8Array) => Promise<Uint8Array>;

const FLOAT64_BYTES = 8;
const BLOSC_HEADER = 16;

/** No chunk unpacks to more, whatever filters and checksums lie between. */
const mostBytes = ({ shape }: ChunkFormat): number => shape.reduce((bytes, size) => bytes * size, FLOAT64_BYTES) + 64;

const inflater =
  (format: ChunkFormat): Decode =>
  (bytes) =>
    inflate('a chunk', bytes, mostBytes(format));

const bunzipper =
  (format: ChunkFormat): Decode =>
  async (bytes) =>
    (await import('../../codecs/bzip2.ts')).bunzippedSource(bytesSource('a chunk', bytes)).read(0, mostBytes(format));

/** Blosc would read past the end of a chunk that is cut short. */
const unbloscer =
  (format: ChunkFormat): Decode =>
  async (bytes) => {
    const [size, packedSize] = [4, 12].map((at) =>
      bytes.length < BLOSC_HEADER ? -1 : viewOf(bytes).getUint32(at, true),
    );
    if (packedSize !== bytes.length || size > mostBytes(format)) throw new Error('its sizes are wrong');
    const Blosc: Json = await registry.get('blosc')?.();
    return new Blosc().decode(bytes);
  };

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

const crcChecker = (): Decode => async (bytes) => {
  const end = bytes.length - 4;
  let crc = -1;
  for (let at = 0; at < end; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 255];
  if (~crc !== viewOf(bytes).getInt32(end, true)) throw new Error('its checksum is wrong');
  return bytes.subarray(0, end);
};

const OURS = new Map([
  ['zlib', inflater],
  ['gzip', inflater],
  ['bz2', bunzipper],
  ['blosc', unbloscer],
  ['crc32c', crcChecker],
]);

/** Those that leave the bits of half floats alone, and those that compute with the samples. */
const ON_BYTES = ['bytes', 'transpose', 'sharding_indexed', 'zstd', 'lz4', 'shuffle'];
const ON_NUMBERS = ['delta', 'bitround', 'fixedscaleoffset', 'scale_offset', 'cast_value'];

export const refuseCodec = (file: string, what: string): Error =>
  unsupported(file, what, 'Save it with Blosc, Zstandard or gzip, and no filters');

/** The name under which zarrita finds a codec, in version 2 after the prefix "numcodecs." that it adds. */
export function codecFor(file: string, stated: unknown, version: 2 | 3, isHalf: boolean): string {
  if (typeof stated !== 'string') throw damaged(file, 'one of its codecs has no name');
  const name = stated.replace(/^numcodecs\./, '');
  const decoder = OURS.get(name);
  if (!decoder) {
    const isKnown = ON_BYTES.includes(name) || (ON_NUMBERS.includes(name) && !isHalf);
    if (isKnown && (version === 2 || name === 'sharding_indexed' || registry.has(stated))) return stated;
    throw refuseCodec(file, `the Zarr codec ${quote(name)}${isHalf ? ' on float16' : ''}`);
  }
  const fromConfig = (_: unknown, format: ChunkFormat): Json => ({
    kind: 'bytes_to_bytes',
    decode: decoder(format),
    ...(name === 'crc32c' && { computeEncodedSize: (size: number) => size + 4 }),
  });
  registry.set(`numcodecs.checked-${name}`, async () => ({ fromConfig }));
  return `${version === 3 ? 'numcodecs.' : ''}checked-${name}`;
}
