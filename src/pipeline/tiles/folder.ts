// A store in a folder, in Node. Several processes may share one, on several machines.
import { InputError } from '../../field/errors.ts';
import { node } from '../../workers/platform.ts';
import type { WorkStore } from './store.ts';

/** Everything of ours lies in this folder within the one that the user names, which may hold other things. */
const OWN = 'treeline-blocks';
/** Small enough that Ctrl-C does not wait long for a write to end. */
const WRITE_CHUNK = 2 ** 24;

export interface Folder extends WorkStore {
  /** Removes the folder if it is a temporary one. It does not wait, so a signal's handler can call it. */
  close(): void;
}

/** Without `work`, the folder is a temporary one. Throws where there are no folders. */
export function folderStore(work?: string): Folder {
  if (!node) throw new TypeError('Only Node has a folder to work in.');
  const fs = node('node:fs');
  const { join } = node('node:path');
  const base = work ?? node('node:os').tmpdir();
  const random = (): string => crypto.randomUUID().slice(0, 8);
  const folder = join(base, work === undefined ? `${OWN}-${random()}` : OWN);
  const remove = (path: string): void => fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  const cannot = (what: string, wayOut: string, error: unknown): InputError => {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    const cause = node?.('node:util').getSystemErrorMap().get(errno)?.[1] ?? message;
    return new InputError(base, `the scratch files cannot be ${what} (${cause})`, wayOut);
  };
  let isClosed = false;
  return {
    name: base,
    size: async (name) => (fs.existsSync(join(folder, name)) ? fs.statSync(join(folder, name)).size : undefined),
    async read(name, start, into) {
      let file: number | undefined;
      try {
        file = fs.openSync(join(folder, name), 'r');
        for (let at = 0; at < into.length; ) {
          const read = fs.readSync(file, into, at, Math.min(into.length - at, 2 ** 30), start + at);
          if (read === 0) throw new Error(`${name} is cut short`);
          at += read;
        }
      } catch (error) {
        throw cannot('read', `Remove ${folder}, and start again`, error);
      } finally {
        if (file !== undefined) fs.closeSync(file);
      }
    },
    async write(name, parts) {
      const draft = join(folder, `${name}.${random()}.part`);
      try {
        if (isClosed) throw new Error('the job has ended');
        fs.mkdirSync(folder, { recursive: true });
        const file = await fs.promises.open(draft, 'wx');
        try {
          for (const part of parts)
            for (let at = 0; at < part.length; )
              at += (await file.write(part.subarray(at, at + WRITE_CHUNK))).bytesWritten;
        } finally {
          await file.close();
        }
        fs.renameSync(draft, join(folder, name));
      } catch (error) {
        if (fs.existsSync(draft)) remove(draft);
        const again = work === undefined ? '' : 'Make room there and run it again, and the job goes on. Or ';
        throw cannot('written', `${again}${again ? 'name' : 'Name'} a folder with more room with --work`, error);
      }
    },
    clear: async () => remove(folder),
    close() {
      isClosed = true;
      if (work === undefined) remove(folder);
    },
  };
}
