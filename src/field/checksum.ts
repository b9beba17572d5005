// The CRC-32 of zip and gzip.
import { startKernel } from './kernel.ts';

/** In bytes: what assembly/tree/checksum.ts drops at a time, and what it must leave. */
const [CHUNK, LEAST_REST] = [2 ** 14, 300 * 16];

const TABLE = new Int32Array(256).map((_, entry) => {
  for (let bit = 0; bit < 8; bit++) entry = entry & 1 ? 0xedb88320 ^ (entry >>> 1) : entry >>> 1;
  return entry;
});

function addBytes(crc: number, bytes: Uint8Array): number {
  for (let at = 0; at < bytes.length; at++) crc = TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return crc;
}

export function crc32(bytes: Uint8Array): number {
  if (bytes.length < CHUNK + LEAST_REST) return ~addBytes(-1, bytes) >>> 0;
  const kernel = startKernel((run) => run.reserveChecksum((CHUNK + LEAST_REST) / 16));
  const room = kernel.bytes('message', CHUNK + LEAST_REST);
  let at = 0;
  for (; at + CHUNK + LEAST_REST <= bytes.length; at += CHUNK) {
    room.set(bytes.subarray(at, at + CHUNK));
    // To start from all ones is to invert the first four bytes.
    if (at === 0) kernel.ints('message', 1)[0] ^= -1;
    kernel.run.dropWords(CHUNK / 16);
  }
  room.set(bytes.subarray(at));
  kernel.run.keepWords();
  return ~addBytes(0, room.subarray(0, bytes.length - at)) >>> 0;
}
