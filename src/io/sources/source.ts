import { InputError } from '../../field/errors.ts';
import { gibibytes } from '../../field/limits.ts';
import { nextTurn } from '../../workers/queue.ts';
import { truncated } from '../reader.ts';
import type { Source } from '../types.ts';

/** The most bytes of one file that are held at once: browsers allow no larger array. */
export const WHOLE_FILE_LIMIT = 2 ** 31 - 2 ** 24;

/** Most streams that claim no size end within this one. */
const LIKELY_SIZE = 2 ** 27;

/** A file that is already in memory. The bytes are neither copied nor changed. */
export function bytesSource(name: string, bytes: Uint8Array): Source {
  const readNow = (start: number, end: number): Uint8Array => bytes.subarray(start, end);
  return { name, size: bytes.length, read: async (start, end) => readNow(start, end), readNow };
}

/** Only workers have it. */
declare const FileReaderSync: (new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer }) | undefined;

/** A File or Blob, read only as far as it is needed. */
export function blobSource(name: string, blob: Blob): Source {
  return {
    name,
    size: blob.size,
    read: async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer()),
    ...(typeof FileReaderSync === 'function' && {
      readNow: (start, end) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, end))),
    }),
  };
}

/** A part of a file as a file of its own. */
export function sliceSource(source: Source, from: number, length = source.size - from): Source {
  const size = Math.max(0, Math.min(length, source.size - from));
  return {
    ...source,
    size,
    read: (start, end, room) => source.read(from + Math.min(start, size), from + Math.min(end, size), room),
    readNow: undefined,
  };
}

export async function readExactly(
  source: Source,
  start: number,
  length: number,
  room?: Uint8Array,
): Promise<Uint8Array> {
  const end = start + length;
  const bytes = start >= 0 && end <= source.size ? await source.read(start, end, room) : undefined;
  if (bytes?.length !== length) throw truncated(source.name, `it ends before byte ${end}`);
  return bytes;
}

/** The whole file. As with every read, the bytes may be the caller's own and must not be changed. */
export async function readAll(source: Source): Promise<Uint8Array> {
  const tooLarge = new InputError(
    source.name,
    `it is too large: this format is read whole, and the limit is ${gibibytes(WHOLE_FILE_LIMIT)}`,
    'Save it as NRRD or raw, which --crop and --downsample read in parts',
  );
  if (source.size <= WHOLE_FILE_LIMIT) return source.read(0, source.size);
  if (!source.streamed || (source.claimedSize ?? 0) > WHOLE_FILE_LIMIT) throw tooLarge;
  // A stream may hold more than it claims. Skipping to the limit finds that out without keeping anything.
  const claimed = source.claimedSize || LIKELY_SIZE;
  const bytes = await source.read(0, claimed + 1);
  if (bytes.length <= claimed) return bytes;
  if ((await source.read(WHOLE_FILE_LIMIT, WHOLE_FILE_LIMIT + 1)).length > 0) throw tooLarge;
  return source.read(0, WHOLE_FILE_LIMIT);
}

/** The same file with its exact size, and quick to read in any order. */
export const inMemory = async (source: Source): Promise<Source> => bytesSource(source.name, await readAll(source));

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

/** Files of exact sizes, end to end, as one. */
export function joinSources(name: string, sources: Source[]): Source {
  async function read(start: number, end: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    let at = 0;
    for (const source of sources) {
      const [from, to] = [Math.max(0, start - at), Math.min(source.size, end - at)];
      if (from < to) parts.push(await readExactly(source, from, to - from));
      at += source.size;
    }
    return concatenate(parts);
  }
  return { name, size: sources.reduce((sum, source) => sum + source.size, 0), read };
}

/** How long reading may keep the thread before it lets in the message that would cancel it. */
const TURN_MILLISECONDS = 40;

let lastTurn = 0;

/** A point in a long job where `signal` takes effect. */
export async function checkpoint(signal: AbortSignal | undefined): Promise<void> {
  if (signal && Date.now() - lastTurn > TURN_MILLISECONDS) {
    await nextTurn();
    lastTurn = Date.now();
  }
  signal?.throwIfAborted();
}

/** Makes every read of a source a checkpoint, and a failed read an InputError. */
export function cancellable(signal: AbortSignal | undefined): (source: Source) => Source {
  return (source) => {
    const { name, size, readNow, store } = source;
    const folder = name.slice(0, name.lastIndexOf('/') + 1);
    const failed = (file: string, error: Error): InputError =>
      error instanceof InputError
        ? error
        : new InputError(
            file,
            `it cannot be read (${error.message})`,
            'Check that it is still there and open it again',
          );
    async function attempt<T>(file: string, read: () => Promise<T>): Promise<T> {
      await checkpoint(signal);
      return read().catch((error: Error) => Promise.reject(failed(file, error)));
    }
    function attemptNow(start: number, end: number): Uint8Array {
      try {
        return readNow?.(start, Math.min(end, size)) as Uint8Array;
      } catch (error) {
        throw failed(name, error as Error);
      }
    }
    return {
      name,
      size,
      read: (start, end, room) =>
        attempt(name, async () => (start >= size ? new Uint8Array() : source.read(start, Math.min(end, size), room))),
      readNow: readNow && attemptNow,
      store: store && {
        ...store,
        read: (key, ...part) => attempt(folder + key, () => store.read(key, ...part)),
        folders: (key) => attempt(folder + key, () => store.folders(key)),
      },
    };
  };
}
