import { damaged, truncated } from '../reader.ts';
import { concatenate } from '../sources/source.ts';
import { type Chunks, streamedSource } from '../sources/stream.ts';
import type { Source } from '../types.ts';

const [BLOCK, STREAM_END] = [0x314159, 0x177245];
const [LARGEST_BLOCK, GROUP, LONGEST_CODE] = [900_000, 50, 20];
/** A block of nothing but the longest codes, with its tables, takes fewer bytes than this. */
const LARGEST_PACKED_BLOCK = 2.5e6;
/** bzip2 cannot pack more bytes than this into one. */
const RATIO = 2 ** 21;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

type Bits = (count: number) => number;

/** bzip2 data as a file of their own. See {@link streamedSource}. */
export const bunzippedSource = (packed: Source): Source =>
  streamedSource(packed.name, Math.min(packed.size * RATIO, Number.MAX_SAFE_INTEGER), () => unpack(packed));

async function* unpack(source: Source): Chunks {
  let packed: Uint8Array = new Uint8Array();
  let [position, taken] = [0, 0];
  async function holdNextBlock(): Promise<void> {
    const rest = packed.subarray(position >>> 3);
    // Even a read of nothing is a point at which cancelling takes effect.
    const more = await source.read(taken, taken + Math.max(0, LARGEST_PACKED_BLOCK - rest.length));
    packed = more.length > 0 ? concatenate([rest, more]) : rest;
    position &= 7;
    taken += more.length;
  }
  const bits: Bits = (count) => {
    if (position + count > 8 * packed.length) throw truncated(source.name, 'its compressed data end early');
    let value = 0;
    for (const end = position + count; position < end; position++)
      value = (value << 1) | ((packed[position >>> 3] >> (~position & 7)) & 1);
    return value;
  };
  await holdNextBlock();
  // Parallel compressors write one stream after another.
  while (packed[position / 8] === 'B'.charCodeAt(0)) {
    bits(32);
    for (;;) {
      const [magic, , checksum] = [bits(24), bits(24), bits(32)];
      if (magic === STREAM_END) break;
      const block = magic === BLOCK && bits(1) === 0 ? readBlock(bits) : undefined;
      if (!block || checksumOf(block) !== checksum) throw damaged(source.name, 'its compressed data are corrupt');
      yield block;
      await holdNextBlock();
    }
    position = 8 * Math.ceil(position / 8);
  }
}

function checksumOf(block: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < block.length; at++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ block[at]];
  return ~crc;
}

function moveToFront(list: Uint8Array, index: number): number {
  const item = list[index];
  // Most moves are too short to repay a call.
  if (index > 24) list.copyWithin(1, 0, index);
  else for (let at = index; at > 0; at--) list[at] = list[at - 1];
  list[0] = item;
  return item;
}

/** Reads a Huffman code's lengths, and gives a function that reads its symbols: -1 for a code that it lacks. */
function readCode(bits: Bits, size: number): () => number {
  let length = bits(5);
  const lengths = Array.from({ length: size }, () => {
    while (bits(1)) length += bits(1) ? -1 : 1;
    return length;
  });
  const symbols = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
  const counts = new Uint16Array(LONGEST_CODE + 1);
  for (const each of lengths) counts[each]++;
  return () => {
    for (let width = 1, rank = 0, shorter = 0; width <= LONGEST_CODE; width++) {
      rank = 2 * rank + bits(1);
      if (rank < counts[width]) return symbols[shorter + rank];
      rank -= counts[width];
      shorter += counts[width];
    }
    return -1;
  };
}

function readBlock(bits: Bits): Uint8Array | undefined {
  const origin = bits(24);
  const ranges = Array.from({ length: 16 }, () => bits(1));
  const used = Uint8Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => ranges[byte >> 4] && bits(1));
  const order = Uint8Array.from({ length: bits(3) }, (_, index) => index);
  const selectors = Array.from({ length: bits(15) }, () => {
    let index = 0;
    while (bits(1)) index++;
    return moveToFront(order, index);
  });
  const codes = Array.from(order, () => readCode(bits, used.length + 2));

  const sorted = new Uint8Array(LARGEST_BLOCK);
  for (let count = 0, length = 0, weight = 1; length <= LARGEST_BLOCK; count++) {
    const symbol = codes[selectors[Math.floor(count / GROUP)]]?.() ?? -1;
    if (symbol < 0) return undefined;
    if (symbol > used.length) return unsort(sorted.subarray(0, length), origin);
    if (symbol < 2) {
      // The digits of a run's length.
      sorted.fill(used[0], length, length + weight * (symbol + 1));
      length += weight * (symbol + 1);
      weight *= 2;
    } else {
      sorted[length++] = moveToFront(used, symbol - 1);
      weight = 1;
    }
  }
  return undefined;
}

/** Undoes the Burrows-Wheeler transform, and then the count that follows every four equal bytes. */
function unsort(sorted: Uint8Array, origin: number): Uint8Array {
  const starts = new Uint32Array(257);
  for (let at = 0; at < sorted.length; at++) starts[sorted[at] + 1]++;
  for (let byte = 0; byte < 256; byte++) starts[byte + 1] += starts[byte];
  const next = new Uint32Array(sorted.length);
  for (let at = 0; at < sorted.length; at++) next[starts[sorted[at]]++] = at;
  const bytes = new Uint8Array(52 * sorted.length);
  let length = 0;
  for (let left = sorted.length, at = next[origin], equal = 0; left > 0; left--, at = next[at]) {
    const byte = sorted[at];
    if (equal === 4) {
      bytes.fill(bytes[length - 1], length, length + byte);
      length += byte;
      equal = 0;
    } else {
      equal = byte === bytes[length - 1] ? equal + 1 : 1;
      bytes[length++] = byte;
    }
  }
  return bytes.slice(0, length);
}
