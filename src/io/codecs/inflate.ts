import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from 'pako';
import { discard } from '../../workers/garbage.ts';
import { node } from '../../workers/platform.ts';
import { damaged, truncated } from '../reader.ts';
import { bytesSource, unshared } from '../sources/source.ts';
import { type Chunks, streamedSource } from '../sources/stream.ts';
import type { Source } from '../types.ts';

/** Deflate cannot pack more bytes than this into one. */
export const DEFLATE_RATIO = 1032;

/** Below this size, starting the platform's decompressor costs more than it saves. */
const NATIVE_FROM = 2 ** 16;
const PIECE = 2 ** 15;
const NODE_PIECE = 2 ** 20;
const LARGEST_READ = 2 ** 20;
/** zlib's windowBits for data in a gzip or zlib wrapper, and for bare deflate data. */
const [WRAPPED, BARE] = [47, -15];

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;

/** Reads grow from small, since often only a header is wanted. They go into the `rooms` by turns, if there are any. */
async function* pieces(packed: Source, most: number, rooms: Uint8Array[] = []): Chunks {
  for (let at = 0, turn = 0, length = PIECE / 4; ; length = Math.min(2 * length, LARGEST_READ)) {
    const bytes = await packed.read(at, at + length, rooms[turn++ % rooms.length]);
    if (bytes.length === 0) return;
    at += bytes.length;
    for (let from = 0; from < bytes.length; from += most) yield bytes.subarray(from, from + most);
  }
}

async function* unpackInScript(packed: Source, windowBits: number): Chunks {
  const stream = new ZStream();
  zlibInflateInit2(stream, windowBits);
  let ended = false;
  for await (const input of pieces(packed, LARGEST_READ)) {
    Object.assign(stream, { input, next_in: 0, avail_in: input.length });
    do {
      if (ended) {
        // Another gzip member may follow, as bgzip and pigz -i write them. Anything else is padding.
        if (stream.avail_in === 0) break;
        if (input[stream.next_in] !== 0x1f) return;
        zlibInflateReset(stream);
      }
      const output = new Uint8Array(PIECE);
      Object.assign(stream, { output, next_out: 0, avail_out: PIECE });
      const status = zlibInflate(stream, Z_NO_FLUSH);
      ended = status === Z_STREAM_END;
      if (!ended && status !== Z_OK && status !== Z_BUF_ERROR) {
        throw damaged(packed.name, `its compressed data are corrupt (${stream.msg})`);
      }
      if (stream.next_out > 0) yield output.subarray(0, stream.next_out);
    } while (stream.avail_in > 0 || stream.avail_out === 0);
  }
  if (!ended) throw truncated(packed.name, 'its compressed data end early');
}

/** Node's own streams unpack on another thread, and in far larger pieces than its web streams do. */
async function* unpackInNode(packed: Source, load: NonNullable<typeof node>): Chunks {
  const unzip = load('node:zlib').createUnzip({ chunkSize: NODE_PIECE });
  async function feed(): Promise<void> {
    // One is read into while the other is unpacked.
    const rooms = [0, 1].map(() => new Uint8Array(Math.min(LARGEST_READ, packed.size)));
    let unpacked: Promise<unknown> | undefined;
    for await (const piece of pieces(packed, LARGEST_READ, rooms)) {
      await unpacked;
      if (unzip.destroyed) return;
      unpacked = new Promise((resolve) => unzip.write(piece, resolve));
    }
    unzip.end();
  }
  // A failure reaches the reader through the output.
  feed().catch((error) => unzip.destroy(error));
  let last: ArrayBufferLike | undefined;
  for await (const { buffer, byteOffset, length } of unzip as AsyncIterable<Uint8Array>) {
    if (last && last !== buffer) discard(last);
    last = buffer;
    yield new Uint8Array(buffer, byteOffset, length);
  }
}

async function* unpackInBrowser(packed: Source): Chunks {
  const input = pieces(packed, 8 * PIECE);
  const feed = new ReadableStream<Uint8Array<ArrayBuffer>>({
    async pull(controller) {
      const { value } = await input.next();
      if (value) controller.enqueue(unshared(value));
      else controller.close();
    },
  });
  const format = isGzip(await packed.read(0, 3)) ? 'gzip' : 'deflate';
  const reader = feed.pipeThrough(new DecompressionStream(format)).getReader();
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield chunk.value;
}

async function* unpack(packed: Source, windowBits: number): Chunks {
  let given = 0;
  if (windowBits === WRAPPED && packed.size >= NATIVE_FROM) {
    try {
      for await (const chunk of node ? unpackInNode(packed, node) : unpackInBrowser(packed)) {
        given += chunk.length;
        yield chunk;
      }
      return;
    } catch {
      // Platforms refuse padding and further members as well as damage. Going over it again tells them apart.
    }
  }
  for await (const chunk of unpackInScript(packed, windowBits)) {
    if (given < chunk.length) yield chunk.subarray(given);
    given = Math.max(0, given - chunk.length);
  }
}

/** zlib, gzip or `bare` deflate data as a file of their own. See {@link streamedSource}. */
export function inflatedSource(packed: Source, { size, bare }: { size?: number; bare?: boolean } = {}): Source {
  const windowBits = bare ? BARE : WRAPPED;
  const bound = Math.min(size ?? Infinity, packed.size * DEFLATE_RATIO);
  return streamedSource(packed.name, bound, (briefly) => (briefly ? unpackInScript : unpack)(packed, windowBits));
}

/** Unpacks zlib or gzip data, but no more than `limit` bytes of them. */
export function inflate(file: string, bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  return inflatedSource(bytesSource(file, bytes), { size: limit }).read(0, limit);
}
