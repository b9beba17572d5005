import type * as Zlib from 'node:zlib';
import { bytesOf } from '../../field/samples.ts';
import { node } from '../../workers/platform.ts';
import { concatenate, unshared } from '../sources/source.ts';
import type { Parts } from './parts.ts';

const PIECE = 2 ** 22;
/** Deflate, no name and no time, from an unknown system. */
const HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255];
const EMPTY_LAST_BLOCK = [3, 0];
/** Labels are long runs, which the quick levels pack about as well as the slow ones. */
const LEVEL = 2;

function* piecesOf(parts: Parts): Generator<Uint8Array> {
  for (const part of parts) for (let at = 0; at < part.length; at += PIECE) yield part.subarray(at, at + PIECE);
}

/** Packs the pieces on several threads at once. Each ends on a byte, so together they are one stream. */
async function gzipInNode(parts: Parts, zlib: typeof Zlib): Promise<Parts> {
  const options = { level: LEVEL, finishFlush: zlib.constants.Z_SYNC_FLUSH, chunkSize: PIECE / 4 };
  const pieces = [...piecesOf(parts)];
  const packed = pieces.map(
    (piece) =>
      new Promise<Uint8Array>((resolve, reject) =>
        zlib.deflateRaw(piece, options, (error, bytes) => (error ? reject(error) : resolve(new Uint8Array(bytes)))),
      ),
  );
  const checksum = pieces.reduce((sum, piece) => zlib.crc32(piece, sum), 0);
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const trailer = [Uint8Array.from(EMPTY_LAST_BLOCK), bytesOf(Uint32Array.of(checksum, size))];
  return [Uint8Array.from(HEADER), ...(await Promise.all(packed)), ...trailer];
}

async function gzipInBrowser(parts: Parts): Promise<Parts> {
  const { writable, readable } = new CompressionStream('gzip');
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  const feed = async (): Promise<void> => {
    for (const piece of piecesOf(parts)) await writer.write(unshared(piece));
    await writer.close();
  };
  const packed: Parts = [];
  const drain = async (): Promise<void> => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) packed.push(next.value);
  };
  await Promise.all([feed(), drain()]);
  return packed;
}

export async function gzip(parts: Parts): Promise<Parts> {
  return [concatenate(await (node ? gzipInNode(parts, node('node:zlib')) : gzipInBrowser(parts)))];
}
