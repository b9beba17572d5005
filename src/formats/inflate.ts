import { Gunzip, Unzlib } from 'fflate';
import { damaged } from './reader.ts';
import { concatenate } from './source.ts';

/** Deflate cannot pack more bytes than this into one. */
export const DEFLATE_RATIO = 1032;

/** Unpacks zlib or gzip data, but no more than `limit` bytes of them. */
export async function inflate(file: string, bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  const stream = new (bytes[0] === 0x1f ? Gunzip : Unzlib)((part) => {
    parts.push(part);
    size += part.length;
  });
  try {
    for (let at = 0; at < bytes.length && size < limit; at += 16384)
      stream.push(bytes.subarray(at, at + 16384), at + 16384 >= bytes.length);
  } catch {
    throw damaged(file, 'its compressed data are corrupt or truncated');
  }
  return concatenate(parts).subarray(0, limit);
}
