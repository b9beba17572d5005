import { damaged, truncated } from '../reader.ts';
import { bytesSource, concatenate } from '../sources/source.ts';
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

/** Reads bits from the highest down, from a window that slides over a file. */
class Bits {
  private bytes: Uint8Array = new Uint8Array();
  private position = 0;
  private taken = 0;

  constructor(private readonly source: Source) {}

  async holdNextBlock(): Promise<void> {
    const rest = this.bytes.subarray(this.position >>> 3);
    // Even a read of nothing is a point at which cancelling takes effect.
    const more = await this.source.read(this.taken, this.taken + Math.max(0, LARGEST_PACKED_BLOCK - rest.length));
    this.bytes = more.length > 0 ? concatenate([rest, more]) : rest;
    this.position &= 7;
    this.taken += more.length;
  }

  /** From 1 to 24 bits, with zeros past the end. */
  peek(count: number): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << (position & 7)) >>> (32 - count);
  }

  skip(count: number): void {
    this.position += count;
    if (this.position > 8 * this.bytes.length) throw truncated(this.source.name, 'its compressed data end early');
  }

  take(count: number): number {
    const value = this.peek(count);
    this.skip(count);
    return value;
  }

  endByte(): void {
    this.skip(-this.position & 7);
  }
}

/** bzip2 data as a file of their own. See {@link streamedSource}. */
export const bunzippedSource = (packed: Source): Source =>
  streamedSource(packed.name, Math.min(packed.size * RATIO, Number.MAX_SAFE_INTEGER), () => unpack(packed));

/** Unpacks bzip2 data, but no more than the block that holds byte `limit`. */
export const bunzip = (file: string, bytes: Uint8Array, limit: number): Promise<Uint8Array> =>
  bunzippedSource(bytesSource(file, bytes)).read(0, limit);

async function* unpack(source: Source): Chunks {
  const bits = new Bits(source);
  await bits.holdNextBlock();
  // Parallel compressors write one stream after another.
  while (bits.peek(8) === 'B'.charCodeAt(0)) {
    bits.skip(32);
    for (;;) {
      const [magic, , checksum] = [bits.take(24), bits.take(24), (bits.take(16) << 16) | bits.take(16)];
      if (magic === STREAM_END) break;
      const block = magic === BLOCK && bits.take(1) === 0 ? readBlock(bits) : undefined;
      if (!block || checksumOf(block) !== checksum) throw damaged(source.name, 'its compressed data are corrupt');
      yield block;
      await bits.holdNextBlock();
    }
    bits.endByte();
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
  let length = bits.take(5);
  const lengths = Array.from({ length: size }, () => {
    while (bits.take(1)) length += bits.take(1) ? -1 : 1;
    return length;
  });
  const symbols = Int16Array.from([...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]));
  // By width: the first code that is longer, filled up to the longest, and what turns a code into its symbol's place.
  const [limits, offsets] = [new Int32Array(LONGEST_CODE + 1), new Int32Array(LONGEST_CODE + 1)];
  for (let width = 1, first = 0, shorter = 0; width <= LONGEST_CODE; width++) {
    const count = lengths.filter((each) => each === width).length;
    limits[width] = (first + count) << (LONGEST_CODE - width);
    offsets[width] = shorter - first;
    first = 2 * (first + count);
    shorter += count;
  }
  return () => {
    const next = bits.peek(LONGEST_CODE);
    for (let width = 1; width <= LONGEST_CODE; width++) {
      if (next >= limits[width]) continue;
      bits.skip(width);
      return symbols[offsets[width] + (next >>> (LONGEST_CODE - width))] ?? -1;
    }
    return -1;
  };
}

function readBlock(bits: Bits): Uint8Array | undefined {
  const origin = bits.take(24);
  const ranges = Array.from({ length: 16 }, () => bits.take(1));
  const used = Uint8Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => ranges[byte >> 4] && bits.take(1));
  const order = Uint8Array.from({ length: bits.take(3) }, (_, index) => index);
  const selectors = Array.from({ length: bits.take(15) }, () => {
    let index = 0;
    while (bits.take(1)) index++;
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
      const end = length + weight * (symbol + 1);
      if (end > LARGEST_BLOCK) return undefined;
      while (length < end) sorted[length++] = used[0];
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
  // With its byte beside each place, a step waits for memory once.
  for (let at = 0; at < sorted.length; at++) next[starts[sorted[at]]++] = (at << 8) | sorted[at];
  const bytes = new Uint8Array(52 * sorted.length);
  let length = 0;
  for (let left = sorted.length, entry = next[origin], equal = 0; left > 0; left--, entry = next[entry >>> 8]) {
    const byte = entry & 255;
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
