// A store in a folder, in Node. Several processes may share one, on several machines.
// Each job has a folder of its own, `job-HASH`. It stays while a file `job-HASH.HOLDER` lies beside it.
import { InputError } from '../../field/errors.ts';
import { node } from '../../workers/platform.ts';
import { letMessagesIn } from '../../workers/queue.ts';
import { entriesOf, hasEnded, ownMark, removeAbandoned, shortHash, tryToRemove } from './owners.ts';
import type { WorkStore } from './store.ts';

/** Everything of ours lies in this folder within the one that the user names, which may hold other things. */
const OWN = 'treeline-blocks';
const JOB = /^(job-[0-9a-f]{24})(?:\.(.+))?$/;
/** Begins the name of what is being written or removed. */
const PASSING = 'passing-';
/** Small enough that Ctrl-C does not wait long for a write to end. */
const WRITE_CHUNK = 2 ** 24;
/** Fewer bytes are written, or read, sooner than another thread could be asked to. */
const [LONG_WRITE, LONG_READ] = [2 ** 18, 2 ** 21];
const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];

export interface Folder extends WorkStore {
  /** Holds the folders of all jobs. Until a job is entered, the store's files lie here. */
  path: string;
  /** Lets go of the job, and removes the folder if it is a temporary one. It does not wait, so a signal's handler can call it. */
  close(): void;
}

export const jobName = (identity: string): string => `job-${shortHash(identity, 24)}`;

const unclosed = new Set<() => void>();

function closeAll(): void {
  for (const close of unclosed) close();
}

/** Without `work`, the folder is a temporary one. Throws where there are no folders. */
export function folderStore(work?: string): Folder {
  if (!node) throw new TypeError('Only Node has a folder to work in.');
  const fs = node('node:fs');
  const { join, resolve } = node('node:path');
  const { promisify } = node('node:util');
  const [read, write] = [promisify(fs.read), promisify(fs.write)];
  const temporary = node('node:os').tmpdir();
  const base = work ?? temporary;
  const mark = ownMark();
  const path = resolve(base, work === undefined ? `${OWN}-${mark}` : OWN);
  const holds: string[] = [];
  let folder = path;
  let isClosed = false;

  function cannot(what: string, wayOut: string, error: unknown): InputError {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    const cause = node?.('node:util').getSystemErrorMap().get(errno)?.[1] ?? message;
    return new InputError(base, `the scratch files cannot be ${what} (${cause})`, wayOut);
  }
  function cannotWrite(error: unknown): InputError {
    if (!NO_ROOM.includes(Object(error).code))
      return cannot('written', 'Name a folder that you may write to with --work', error);
    const again = work === undefined ? 'Name' : 'Make room there and run it again, and the job goes on. Or name';
    return cannot('written', `${again} a folder with more room with --work`, error);
  }
  function make(within: string): void {
    if (isClosed) throw new Error('the job has ended');
    if (fs.statSync(base, { throwIfNoEntry: false })?.isFile()) throw new Error('it is a file, not a folder');
    // Where other users share the temporary folder, the samples are not for them.
    fs.mkdirSync(within, { recursive: true, mode: work === undefined ? 0o700 : undefined });
  }
  function close(): void {
    isClosed = true;
    for (const own of work === undefined ? [path] : holds) tryToRemove(own);
    if (unclosed.delete(close) && unclosed.size === 0) process.off('exit', closeAll);
  }

  return {
    name: base,
    path,
    close,
    async enter(identity) {
      folder = join(path, jobName(identity));
      holds.push(`${folder}.${mark}`);
      if (unclosed.size === 0) process.on('exit', closeAll);
      unclosed.add(close);
      try {
        make(path);
        fs.writeFileSync(`${folder}.${mark}`, '');
      } catch (error) {
        throw cannotWrite(error);
      }
    },
    async dropOthers() {
      removeAbandoned(temporary, `${OWN}-`);
      // A job is held before it has a folder, so the holder of one that is listed first is in the second list.
      const jobs = entriesOf(path).filter((entry) => JOB.exec(entry)?.[1] === entry);
      const held = new Set<string>();
      for (const entry of entriesOf(path)) {
        const [, job, holder] = JOB.exec(entry) ?? [];
        if (holder && hasEnded(holder)) tryToRemove(join(path, entry));
        else if (holder) held.add(job);
      }
      const unheld = jobs.filter((job) => !held.has(job));
      for (const job of unheld) discard(join(path, job), join(path, PASSING + ownMark()));
      for (const within of [path, folder]) removeAbandoned(within, PASSING);
      return unheld.length > 0;
    },
    size: async (name) => (fs.existsSync(join(folder, name)) ? fs.statSync(join(folder, name)).size : undefined),
    async read(name, start, into) {
      let file: number | undefined;
      try {
        file = fs.openSync(join(folder, name), 'r');
        for (let at = 0; at < into.length; ) {
          const [length, from] = [Math.min(into.length - at, 2 ** 30), start + at];
          const { bytesRead } =
            length < LONG_READ
              ? { bytesRead: fs.readSync(file, into, at, length, from) }
              : await read(file, into, at, length, from);
          if (bytesRead === 0) throw new Error(`${name} is cut short`);
          at += bytesRead;
        }
      } catch (error) {
        throw cannot('read', `Remove ${path}, and start again`, error);
      } finally {
        if (file !== undefined) fs.closeSync(file);
      }
    },
    async write(name, parts) {
      const [draft, whole] = [join(folder, PASSING + ownMark()), join(folder, name)];
      try {
        make(folder);
        const file = fs.openSync(draft, 'wx');
        try {
          for (const part of parts)
            for (let at = 0; at < part.length; ) {
              const bytes = part.subarray(at, at + WRITE_CHUNK);
              at += bytes.length < LONG_WRITE ? fs.writeSync(file, bytes) : (await write(file, bytes)).bytesWritten;
            }
        } finally {
          fs.closeSync(file);
        }
        fs.renameSync(draft, whole);
        await letMessagesIn();
      } catch (error) {
        tryToRemove(draft);
        throw cannotWrite(error);
      }
    },
  };
}

/** Removes a folder under another name, so that no other process finds a part of it. */
export function discard(folder: string, passing: string): void {
  try {
    node?.('node:fs').renameSync(folder, passing);
  } catch {
    // Another process was first, or it is not ours to remove.
  }
  tryToRemove(passing);
}
