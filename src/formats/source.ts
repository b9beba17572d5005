import { InputError } from '../field/errors.ts';
import { gibibytes } from '../field/limits.ts';
import { truncated } from './reader.ts';
import type { Source } from './types.ts';

/** The most bytes of one file that are held at once: browsers allow no larger array. */
export const WHOLE_FILE_LIMIT = 2 ** 31 - 2 ** 24;

/** A file that is already in memory. The bytes are neither copied nor changed. */
export function bytesSource(name: string, bytes: Uint8Array): Source {
  return { name, size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

/** A File or Blob, read only as far as it is needed. */
export function blobSource(name: string, blob: Blob): Source {
  return {
    name,
    size: blob.size,
    read: async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer()),
  };
}

/** A part of a file as a file of its own. */
export function sliceSource(source: Source, from: number, length = source.size - from): Source {
  const size = Math.max(0, Math.min(length, source.size - from));
  return {
    ...source,
    size,
    read: (start, end) => source.read(from + Math.min(start, size), from + Math.min(end, size)),
  };
}

export async function readExactly(source: Source, start: number, length: number): Promise<Uint8Array> {
  const end = start + length;
  const bytes = start >= 0 && end <= source.size ? await source.read(start, end) : undefined;
  if (bytes?.length !== length) throw truncated(source.name, `it ends before byte ${end}`);
  return bytes;
}

/** The whole file. As with every read, the bytes may be the caller's own and must not be changed. */
export async function readAll(source: Source): Promise<Uint8Array> {
  if (source.size > WHOLE_FILE_LIMIT) {
    throw new InputError(
      source.name,
      `at ${gibibytes(source.size)} it is too large: this format is read whole, and the limit is ${gibibytes(WHOLE_FILE_LIMIT)}`,
      'Save it as NRRD or raw, which --crop and --downsample read in parts',
    );
  }
  return source.read(0, source.size);
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export function concatenate(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Streams, Blobs and text decoders refuse views of shared memory. */
export const unshared = (bytes: Uint8Array): Uint8Array<ArrayBuffer> =>
  bytes.buffer instanceof ArrayBuffer ? (bytes as Uint8Array<ArrayBuffer>) : new Uint8Array(bytes);
