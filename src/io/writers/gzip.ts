import type * as Zlib from 'node:zlib';
import { bytesOf } from '../../field/samples.ts';
import { node } from '../../workers/platform.ts';
import { unshared } from '../sources/source.ts';
import { type PartStream, several } from './parts.ts';

const PIECE = 2 ** 20;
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

/** Packs the pieces on several threads at once. Each ends on a byte, so together they are one stream. */
async function* gzipInNode(parts: PartStream, zlib: typeof Zlib): PartStream {
  const options = { finishFlush: zlib.constants.Z_SYNC_FLUSH, chunkSize: PIECE / 8 };
  // One more than can be at work, so the oldest is free again.
  const rooms: Uint8Array[] = [];
  const take = (): Uint8Array => {
    rooms.push(rooms.length > PACKED_AT_ONCE ? (rooms.shift() as Uint8Array) : new Uint8Array(PIECE));
    return rooms[rooms.length - 1];
  };
  let latest: Promise<Uint8Array>[] = [];
  let [checksum, size] = [0, 0];
  yield Uint8Array.from(HEADER);
  yield* several(
    PACKED_AT_ONCE,
    piecesOf(parts, take, () => Promise.all(latest)),
    (piece) => {
      const packed = packInNode(zlib.deflateRaw, piece, options);
      latest = [...latest.slice(-PACKED_AT_ONCE), packed];
      checksum = zlib.crc32(piece, checksum);
      size += piece.length;
      return packed;
    },
  );
  yield Uint8Array.of(...EMPTY_LAST_BLOCK, ...bytesOf(Uint32Array.of(checksum, size)));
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
