import { DEFLATE_RATIO, inflate } from '../../codecs/inflate.ts';
import { unpackLz4 } from '../../codecs/lz4.ts';
import { damaged, quote, truncated, unsupported } from '../../reader.ts';
import { concatenate, readExactly, unshared } from '../../sources/source.ts';
import type { Source } from '../../types.ts';

interface Compressor {
  /** It cannot pack more bytes than this into one. */
  ratio: number;
  /** Unpacks a block, but not much more than `size` bytes of it. */
  unpack(file: string, packed: Uint8Array, size: number): Promise<Uint8Array>;
}

async function unpackXz(_file: string, packed: Uint8Array, size: number): Promise<Uint8Array> {
  const library = await import('xz-decompress');
  // Node does not see this module's named exports, and bundlers differ on its default one.
  const { XzReadableStream } = library.default ?? library;
  const reader = new XzReadableStream(new Blob([unshared(packed)]).stream()).getReader();
  const parts: Uint8Array[] = [];
  for (let total = 0; total <= size; ) {
    const { value } = await reader.read();
    if (!value) break;
    parts.push(value);
    total += value.length;
  }
  await reader.cancel();
  return concatenate(parts);
}

const COMPRESSORS = new Map<string, Compressor>([
  ['vtkzlibdatacompressor', { ratio: DEFLATE_RATIO, unpack: (file, packed, size) => inflate(file, packed, size + 1) }],
  ['vtklz4datacompressor', { ratio: 255, unpack: async (_, packed, size) => unpackLz4(packed, size) }],
  ['vtklzmadatacompressor', { ratio: 8192, unpack: unpackXz }],
]);

const PACKED_READ = 2 ** 20;

/**
 * Blocks that were compressed one by one, as the file of their contents. The header holds their count, their size, the
 * size of the last (0 if it is full), and then each one's packed size.
 */
export function unpackedSource(packed: Source, header: number[], compressorName: string): Source {
  const file = packed.name;
  const compressor = COMPRESSORS.get(compressorName.toLowerCase());
  if (!compressor)
    throw unsupported(file, `the compressor ${quote(compressorName)}`, 'Save it with zlib, LZ4, LZMA or none');
  const { ratio, unpack } = compressor;
  const [count, blockSize, lastSize] = header;
  const sizeOf = (block: number): number => (block === count - 1 && lastSize) || blockSize;
  const starts = [0];
  for (let block = 0; block < count; block++) {
    starts.push(starts[block] + header[3 + block]);
    if (sizeOf(block) > Math.min(blockSize, ratio * header[3 + block]))
      throw damaged(file, 'a compressed block gives an impossible size');
  }
  if (starts[count] > packed.size) throw truncated(file, 'its compressed data end early');
  const size = count > 0 ? (count - 1) * blockSize + sizeOf(count - 1) : 0;

  let ahead: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array() };
  let latest: { block: number; bytes: Uint8Array } | undefined;
  async function contents(block: number): Promise<Uint8Array> {
    if (latest?.block === block) return latest.bytes;
    const [start, end] = [starts[block], starts[block + 1]];
    if (start < ahead.start || end > ahead.start + ahead.bytes.length) {
      const length = Math.max(end, Math.min(start + PACKED_READ, starts[count])) - start;
      ahead = { start, bytes: await readExactly(packed, start, length) };
    }
    const bytes = await unpack(file, ahead.bytes.subarray(start - ahead.start, end - ahead.start), sizeOf(block));
    if (bytes.length !== sizeOf(block))
      throw damaged(file, 'a compressed block does not unpack to the size that it gives');
    latest = { block, bytes };
    return bytes;
  }

  async function read(start: number, end: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for (let at = start; at < Math.min(end, size); at += parts[parts.length - 1].length) {
      const within = at % blockSize;
      parts.push((await contents(Math.floor(at / blockSize))).subarray(within, within + end - at));
    }
    return concatenate(parts);
  }
  return { name: file, size, read };
}
