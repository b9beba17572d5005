// Passing files bear the mark of their process, so that those of one that was killed can be told from those in use.
import { node } from '../../workers/platform.ts';

const builtIn = node as NonNullable<typeof node>;
const MARK = /^([0-9a-f]{8})-(\d+)-[0-9a-f]{8}$/;

const hex = (word: number): string => word.toString(16).padStart(8, '0');

let machine: string | undefined;

/** Where a process id has its meaning. Containers can share a host's name and its folders, but not its ids. */
function machineOf(): string {
  if (machine) return machine;
  const fs = builtIn('node:fs');
  const ids = '/proc/self/ns/pid';
  const where = `${builtIn('node:os').hostname()} ${fs.existsSync(ids) && fs.readlinkSync(ids)}`;
  machine = hex(builtIn('node:zlib').crc32(where));
  return machine;
}

export const shortHash = (text: string, digits: number): string =>
  builtIn('node:crypto').createHash('sha256').update(text).digest('hex').slice(0, digits);

/** A new one each time. It does without the crypto module, which takes a few milliseconds to load. */
export const ownMark = (): string => `${machineOf()}-${process.pid}-${hex((Math.random() * 2 ** 32) >>> 0)}`;

/** False wherever it cannot be known: of another machine's process, and of a text that is no mark. */
export function hasEnded(mark: string): boolean {
  const [, where, id] = MARK.exec(mark) ?? [];
  if (where !== machineOf()) return false;
  try {
    return !process.kill(Number(id), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** None if the folder cannot be listed. */
export function entriesOf(folder: string): string[] {
  try {
    return builtIn('node:fs').readdirSync(folder);
  } catch {
    return [];
  }
}

/** For what is only in the way of tidiness, and may be another user's. */
export function tryToRemove(path: string): void {
  try {
    builtIn('node:fs').rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch {}
}

/** Removes what is named by the prefix and the mark of a process that has ended. */
export function removeAbandoned(folder: string, prefix: string): void {
  for (const entry of entriesOf(folder))
    if (entry.startsWith(prefix) && hasEnded(entry.slice(prefix.length)))
      tryToRemove(builtIn('node:path').join(folder, entry));
}
