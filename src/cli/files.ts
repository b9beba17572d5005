// The files that the user names, as the readers' sources.
import { type BigIntStats, closeSync, openSync, readSync } from 'node:fs';
import { open, readdir, stat } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../field/errors.ts';
import { naturalOrder } from '../io/detect/names.ts';
import { isStoreFile, makeStore } from '../io/sources/store.ts';
import type { Source, Store } from '../io/types.ts';

/** A source whose name is its path. */
export interface DiskFile extends Source {
  /** The same for every path and link that leads to one file. */
  identity: string;
  readNow(start: number, end: number, room?: Uint8Array): Uint8Array;
}

/** The most that the system reads in one call. */
const READ_CHUNK = 2 ** 30;

export const statOrNothing = (path: string): Promise<BigIntStats | undefined> =>
  stat(path, { bigint: true }).catch(() => undefined);

export const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

/** Whether a path is a folder's or lies within it. Both are absolute. */
export const liesIn = (folder: string, path: string): boolean => join(path, sep).startsWith(join(folder, sep));

/** The system's words for a failure, such as "permission denied". */
export function systemCause(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

function diskFile(path: string, stats: BigIntStats): DiskFile {
  const size = Number(stats.size);
  function roomFor(start: number, end: number, room?: Uint8Array): Uint8Array {
    const length = Math.max(0, Math.min(end, size) - start);
    return room?.subarray(0, length) ?? new Uint8Array(length);
  }
  // Opened for each read, since a series can have more files than a process may hold open.
  async function read(start: number, end: number, room?: Uint8Array): Promise<Uint8Array> {
    const bytes = roomFor(start, end, room);
    const file = await open(path);
    try {
      for (let at = 0; at < bytes.length; ) {
        const { bytesRead } = await file.read(bytes, at, Math.min(bytes.length - at, READ_CHUNK), start + at);
        if (bytesRead === 0) return bytes.subarray(0, at);
        at += bytesRead;
      }
      return bytes;
    } finally {
      await file.close();
    }
  }
  function readNow(start: number, end: number, room?: Uint8Array): Uint8Array {
    const bytes = roomFor(start, end, room);
    const file = openSync(path, 'r');
    try {
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
    } finally {
      closeSync(file);
    }
  }
  const name = path.replaceAll(sep, '/');
  const store = isStoreFile(name) ? diskStore(dirname(path)) : undefined;
  return { name, size, identity: identityOf(stats), read, readNow, store };
}

const SHORT_READ = 2 ** 20;

/** For files that are read one at a time. A short read is over sooner than it is handed to Node's pool of threads. */
const readingAtOnce = (file: DiskFile): DiskFile => ({
  ...file,
  read: async (start, end, room) =>
    (Math.min(end, file.size) - start <= SHORT_READ ? file.readNow : file.read)(start, end, room),
});

/** A chunk that is absent stands for the fill value, so one that may not be looked at must not pass for absent. */
export async function storedFile(folder: string, key: string): Promise<DiskFile | undefined> {
  const stats = await stat(join(folder, key), { bigint: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw new Error(systemCause(error));
  });
  return stats?.isFile() ? diskFile(join(folder, key), stats) : undefined;
}

const diskStore = (folder: string): Store =>
  makeStore(
    (key) => storedFile(folder, key),
    async (key) =>
      (await readdir(join(folder, key), { withFileTypes: true }))
        .filter((entry) => !entry.isFile())
        .map(({ name }) => name),
  );

/**
 * Leaves out what is hidden, and links to folders, which could lead round in a circle.
 * Of a Zarr store it gives only the metadata file.
 */
async function filesUnder(folder: string): Promise<DiskFile[]> {
  const all = await readdir(folder, { withFileTypes: true });
  const metadata = all.find(({ name }) => isStoreFile(name));
  const entries = metadata ? [metadata] : all.filter(({ name }) => !name.startsWith('.'));
  const found = entries
    .sort((a, b) => naturalOrder(a.name, b.name))
    .map(async (entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(path) : ((await fileAt(path)) ?? []);
    });
  return (await Promise.all(found)).flat();
}

export async function fileAt(path: string): Promise<DiskFile | undefined> {
  const stats = await statOrNothing(path);
  return stats?.isFile() ? diskFile(path, stats) : undefined;
}

async function filesAt(path: string): Promise<DiskFile[]> {
  const refuse = (error: unknown): never => {
    throw new InputError(path, `it cannot be opened (${systemCause(error)})`, 'Check the path and its permissions');
  };
  const stats = await stat(path, { bigint: true }).catch(refuse);
  if (stats.isFile()) return [diskFile(path, stats)];
  if (!stats.isDirectory()) throw new InputError(path, 'it is a pipe or a device', 'Save the data to a file first');
  const files = await filesUnder(path).catch(refuse);
  if (files.length === 0) throw new InputError(path, 'the folder is empty', 'Name a file, or a folder of slices');
  return files;
}

/** The files named, and those in the folders named, each once. */
export async function listFiles(paths: string[], areReadInTurn = false): Promise<DiskFile[]> {
  const files = (await Promise.all(paths.map(filesAt))).flat();
  const distinct = [...new Map(files.map((file) => [file.name, file])).values()];
  return areReadInTurn || distinct.length === 1 ? distinct.map(readingAtOnce) : distinct;
}
