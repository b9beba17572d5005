import type * as Zlib from 'node:zlib';
import { startKernel } from '../../field/kernel.ts';
import { bytesOf } from '../../field/samples.ts';
import { node } from '../../workers/platform.ts';
import { concatenate, unshared } from '../sources/source.ts';
import { type PartStream, several } from './parts.ts';

/** Small enough that a piece and its copies stay in the cache. */
const PIECE = 2 ** 18;
const PIECES_A_PART = 16;
/** As many as Node has threads for such work. */
export const PACKED_AT_ONCE = 4;
/** Deflate, no name and no time, from an unknown system. */
const HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255];
const EMPTY_LAST_BLOCK = [3, 0];
/** Labels are long runs, which the quick levels pack about as well as the slow ones. */
export const LEVEL = 2;

/**
 * Pieces of one length, so that what is packed does not depend on how the parts were cut. They are copied into the
 * room that `take` gives, except from a long part, which is then held until `finish` says that they are done with.
 */
async function* piecesOf(parts: PartStream, take: () => Uint8Array, finish: () => unknown): AsyncGenerator<Uint8Array> {
  let piece: Uint8Array | undefined;
  let filled = 0;
  for await (const part of parts) {
    const isLong = part.length > 2 * PACKED_AT_ONCE * PIECE;
    for (let at = 0; at < part.length; ) {
      const bytes = part.subarray(at, at + PIECE - filled);
      at += bytes.length;
      filled += bytes.length;
      if (!isLong || bytes.length < PIECE) {
        piece ??= take();
        piece.set(bytes, filled - bytes.length);
      }
      if (filled < PIECE) continue;
      yield piece ?? bytes;
      [piece, filled] = [undefined, 0];
    }
    if (isLong) await finish();
  }
  if (piece) yield piece.subarray(0, filled);
}

const packInNode = (packer: typeof Zlib.deflate, bytes: Uint8Array, options?: Zlib.ZlibOptions): Promise<Uint8Array> =>
  new Promise((resolve, reject) =>
    packer(bytes, { level: LEVEL, ...options }, (error, packed) =>
      error ? reject(error) : resolve(new Uint8Array(packed)),
    ),
  );

/** A piece whose runs alone pack it to this share is spared zlib, which is several times as slow and gains little more. */
const RUNS_SHARE = 1 / 32;

function packRuns(piece: Uint8Array): Uint8Array | undefined {
  const kernel = startKernel((run) => run.reserveDeflate(piece.length));
  kernel.bytes('plain', piece.length).set(piece);
  const length = kernel.run.deflateRuns(piece.length, RUNS_SHARE * piece.length);
  return length ? kernel.bytes('packed', length).slice() : undefined;
}

/** Packs the pieces apart, on several threads at once if they need zlib. Each ends on a byte, so together they are one stream. */
async function* gzipInNode(parts: PartStream, zlib: typeof Zlib): PartStream {
  const options = { finishFlush: zlib.constants.Z_SYNC_FLUSH, chunkSize: PIECE / 8 };
  const rooms: Uint8Array[] = [];
  const atWork = new Map<Uint8Array, Promise<Uint8Array>>();
  const take = (): Uint8Array =>
    rooms.find((room) => !atWork.has(room)) ?? rooms[rooms.push(new Uint8Array(PIECE)) - 1];
  let [checksum, size] = [0, 0];
  yield Uint8Array.from(HEADER);
  const pieces = several(
    PACKED_AT_ONCE,
    piecesOf(parts, take, () => Promise.all(atWork.values())),
    async (piece) => {
      checksum = zlib.crc32(piece, checksum);
      size += piece.length;
      const runs = packRuns(piece);
      if (runs) return runs;
      const packed = packInNode(zlib.deflateRaw, piece, options);
      atWork.set(piece, packed);
      return packed.finally(() => atWork.delete(piece));
    },
  );
  // Each part costs a write.
  const held: Uint8Array[] = [];
  for await (const piece of pieces) if (held.push(piece) === PIECES_A_PART) yield concatenate(held.splice(0));
  yield concatenate([...held, Uint8Array.of(...EMPTY_LAST_BLOCK, ...bytesOf(Uint32Array.of(checksum, size)))]);
}

async function* gzipInBrowser(parts: PartStream): PartStream {
  const { writable, readable } = new CompressionStream('gzip');
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  const feed = async (): Promise<void> => {
    for await (const piece of piecesOf(
      parts,
      () => new Uint8Array(PIECE),
      () => {},
    ))
      await writer.write(unshared(piece));
    await writer.close();
  };
  // The reader then fails for the same reason.
  feed().catch((error) => writer.abort(error));
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

export const gzip = (parts: PartStream): PartStream =>
  node ? gzipInNode(parts, node('node:zlib')) : gzipInBrowser(parts);

/** A few bytes as a zlib stream, or as a gzip one. */
export async function pack(bytes: Uint8Array<ArrayBuffer>, format: 'deflate' | 'gzip'): Promise<Uint8Array> {
  if (node) return packInNode(node('node:zlib')[format], bytes);
  const packed = new Blob([bytes]).stream().pipeThrough(new CompressionStream(format));
  return new Uint8Array(await new Response(packed).arrayBuffer());
}
