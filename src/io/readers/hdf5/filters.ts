// The filters that HDF5's chunks go through, by their registered numbers. None gives more than `most` bytes.
import type { Filter } from 'h5wasm';
import { node } from '../../../workers/platform.ts';
import { unshuffleBits } from '../../codecs/bitshuffle.ts';
import { inflate } from '../../codecs/inflate.ts';
import { unpackLz4 } from '../../codecs/lz4.ts';
import { unpackLzf } from '../../codecs/lzf.ts';
import { unshuffle } from '../../codecs/shuffle.ts';
import { viewOf } from '../../sources/source.ts';

type Unpack = (packed: Uint8Array, most: number, parameters: number[]) => Uint8Array | Promise<Uint8Array>;

const corrupt = (what: string): Error => new Error(`its ${what} data are corrupt or too long`);

/** zlib's least. */
const LEAST_BUFFER = 64;

/** Chunks are many and small, and a stream would cost more than their decoding. */
function unpackDeflate(packed: Uint8Array, most: number): Uint8Array | Promise<Uint8Array> {
  const limits = { maxOutputLength: most, chunkSize: Math.max(LEAST_BUFFER, most + 1) };
  return node ? node('node:zlib').inflateSync(packed, limits) : inflate('', packed, most + 1);
}

function checkFletcher(checked: Uint8Array): Uint8Array {
  const bytes = checked.subarray(0, -4);
  let [low, high] = [0, 0];
  for (let at = 0; at < bytes.length; at += 2) {
    low = (low + 256 * bytes[at] + (bytes[at + 1] ?? 0)) % 0xffff;
    high = (high + low) % 0xffff;
  }
  // Before version 1.6.3 the library wrote each half the other way round.
  const states = (little: boolean): boolean =>
    [low, high].every((sum, half) => viewOf(checked).getUint16(bytes.length + 2 * half, little) % 0xffff === sum);
  if (!states(true) && !states(false)) throw new Error('its checksum is wrong');
  return bytes;
}

/** The LZ4 and Bitshuffle filters state their whole size and that of a block, and then each block with its length. */
function openBlocks(packed: Uint8Array, most: number, what: string) {
  const view = viewOf(packed);
  const [size, blockSize] = [Number(view.getBigUint64(0)), view.getUint32(8)];
  if (size > most) throw corrupt(what);
  let at = 12;
  function take(length: number): Uint8Array {
    at += length;
    if (at > packed.length) throw corrupt(what);
    return packed.subarray(at - length, at);
  }
  return { size, blockSize, take, next: () => take(viewOf(take(4)).getUint32(0)) };
}

function unpackLz4Blocks(packed: Uint8Array, most: number): Uint8Array {
  const { size, blockSize, next } = openBlocks(packed, most, 'LZ4');
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at += blockSize) {
    const [length, block] = [Math.min(blockSize, size - at), next()];
    const unpacked = block.length === length ? block : unpackLz4(block, length);
    if (unpacked.length !== length) throw corrupt('LZ4');
    bytes.set(unpacked, at);
  }
  return bytes;
}

const unpackZstd = async (packed: Uint8Array, most: number): Promise<Uint8Array> =>
  (await import('../../codecs/zstd.ts')).unpackZstd(packed, most);

const WITH_ZSTD = 3;

async function unpackBitshuffle(packed: Uint8Array, most: number, parameters: number[]): Promise<Uint8Array> {
  const [, , width, stated, compression] = parameters;
  const blocks = compression ? openBlocks(packed, most, 'Bitshuffle') : undefined;
  const size = blocks?.size ?? packed.length;
  const usual = Math.max(128, 8 * Math.floor(1024 / width));
  const blockSize = (blocks ? blocks.blockSize : stated * width) || usual * width;
  if (blockSize % (8 * width) !== 0) throw corrupt('Bitshuffle');
  const bytes = new Uint8Array(size);
  // Up to seven last samples were left as they are.
  const end = size - (size % (8 * width));
  for (let at = 0; at < end; at += blockSize) {
    const length = Math.min(blockSize, end - at);
    const unpack = compression === WITH_ZSTD ? unpackZstd : unpackLz4;
    const block = blocks ? await unpack(blocks.next(), length) : packed.subarray(at, at + length);
    if (block.length !== length) throw corrupt('Bitshuffle');
    unshuffleBits(block, width, bytes.subarray(at));
  }
  bytes.set(blocks?.take(size - end) ?? packed.subarray(end), end);
  return bytes;
}

const FILTERS = new Map<number, Unpack>([
  [1, unpackDeflate],
  [2, (bytes, _, [width]) => unshuffle(bytes, width)],
  [3, checkFletcher],
  [307, async (packed, most) => (await import('../../codecs/bzip2.ts')).bunzip('', packed, most + 1)],
  [32000, unpackLzf],
  [32001, async (packed, most) => (await import('../../codecs/blosc.ts')).unpackBlosc(packed, most)],
  [32004, unpackLz4Blocks],
  [32008, unpackBitshuffle],
  [32015, unpackZstd],
]);

export const isOurFilter = ({ id }: Filter): boolean => FILTERS.has(id);

/** Undoes filters, from the last, but those that the bits of `skipped` name. `size` is that of a chunk's samples. */
export async function undoFilters(
  packed: Uint8Array,
  filters: Filter[],
  skipped: number,
  size: number,
): Promise<Uint8Array> {
  let bytes = packed;
  for (let index = filters.length - 1; index >= 0 && isOurFilter(filters[index]); index--) {
    if (skipped & (1 << index)) continue;
    const { id, cd_values: parameters } = filters[index];
    const most = index === 0 ? size : mostPackedSize(size);
    bytes = await (FILTERS.get(id) as Unpack)(bytes, most, parameters);
    if (bytes.length > mostPackedSize(size)) throw corrupt('compressed');
  }
  return bytes;
}

/** A filter may add a header or a checksum, and makes noise a little longer. */
export const mostPackedSize = (size: number): number => Math.ceil(1.25 * size) + 2 ** 12;
