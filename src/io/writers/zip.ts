import { InputError } from '../../field/errors.ts';
import type { FolderFile, PartStream, Parts } from './parts.ts';

const MOST_FILES = 2 ** 16 - 2;
/** 4 GiB, less room for the directory. */
const MOST_BYTES = 2 ** 32 - 2 ** 24;

/** A folder's files as they are, under one fixed date so that the same files give the same bytes. */
export async function* encodeZip(name: string, files: AsyncIterable<FolderFile>): PartStream {
  const { Zip, ZipPassThrough } = await import('./zip-library.ts');
  const ready: Parts = [];
  let [count, size] = [0, 0];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
    size += bytes.length;
  });
  for await (const { path, bytes } of files) {
    const entry = Object.assign(new ZipPassThrough(path), { mtime: new Date(2000, 0, 1, 12) });
    zip.add(entry);
    entry.push(bytes, true);
    if (++count > MOST_FILES || size > MOST_BYTES)
      throw new InputError(
        name,
        'it is too large for a zip of at most 4 GiB and 65,534 files',
        'Write a .zarr folder with the command',
      );
    yield* ready.splice(0);
  }
  zip.end();
  yield* ready;
}
