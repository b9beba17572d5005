// Outputs are written whole or not at all.
import { chmodSync, closeSync, fchmodSync, mkdirSync, openSync, renameSync, write } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { tryToRemove } from '../pipeline/tiles/owners.ts';
import { draftIn, sweepDrafts } from './drafts.ts';
import { systemCause } from './files.ts';
import { untilStopped } from './signals.ts';
import { cannotWrite, type Target } from './targets.ts';
import { replaceFolder } from './zarr-folders.ts';

type Some<Item> = Iterable<Item> | AsyncIterable<Item>;

/** A file, or a folder of files. Each part is written before the next is asked for. */
export type Encoded = { parts: Some<Uint8Array> } | { files: Some<{ path: string; bytes: Uint8Array }> };

export interface PendingFile {
  target: Target;
  /** Whatever this, or going through its content, throws is passed on. */
  encode(): Encoded | Promise<Encoded>;
}

/** Small enough that Ctrl-C does not wait long for a write to end. */
const WRITE_CHUNK = 2 ** 24;

/** Writes every output under a passing name, and then renames them all at once. */
export async function saveAll(outputs: PendingFile[]): Promise<void> {
  for (const { target } of outputs) sweepDrafts(target.folder);
  const drafts = outputs.map(({ target }) => draftIn(target.folder));
  const cleanUp = untilStopped(() => drafts.forEach(tryToRemove));
  const failed = new AbortController();
  const attempt = async ({ name }: Target, action: () => unknown): Promise<void> => {
    try {
      failed.signal.throwIfAborted();
      await action();
    } catch (error) {
      failed.abort(Object(error).syscall ? cannotWrite(name, systemCause(error)) : error);
    }
  };
  // Side by side, so that one is packed on another thread while the next is made.
  const areFolders: boolean[] = [];
  await Promise.all(
    outputs.map(({ target, encode }, i) =>
      attempt(target, async () => {
        const content = await encode();
        areFolders[i] = 'files' in content;
        await writeDraft(drafts[i], content, target.mode, failed.signal);
      }),
    ),
  );
  await Promise.all(
    outputs.map(({ target }, i) =>
      attempt(target, () => (areFolders[i] ? replaceFolder : renameSync)(drafts[i], target.path)),
    ),
  );
  cleanUp();
  failed.signal.throwIfAborted();
}

// Files and folders are made by synchronous calls: one that appeared after a signal's clean-up would stay.
async function writeDraft(
  path: string,
  content: Encoded,
  mode: number | undefined,
  signal: AbortSignal,
): Promise<void> {
  if ('parts' in content) return writeFile(path, content.parts, mode, signal);
  mkdirSync(path);
  if (mode !== undefined) chmodSync(path, mode);
  for await (const file of content.files) {
    mkdirSync(dirname(join(path, file.path)), { recursive: true });
    await writeFile(join(path, file.path), [file.bytes], undefined, signal);
  }
}

async function writeFile(
  path: string,
  parts: Some<Uint8Array>,
  mode: number | undefined,
  signal: AbortSignal,
): Promise<void> {
  const file = openSync(path, 'wx');
  try {
    if (mode !== undefined) fchmodSync(file, mode);
    for await (const part of parts)
      for (let at = 0; at < part.length; ) {
        signal.throwIfAborted();
        at += (await promisify(write)(file, part.subarray(at, at + WRITE_CHUNK))).bytesWritten;
      }
  } finally {
    closeSync(file);
  }
}
