// Hidden names, for what is being written or removed. Each tells whose it is, so that a killed process's can be cleared.
import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';

/** A process's id means something only on its machine, and in its container. */
function machineName(): string {
  const hash = createHash('sha256').update(hostname());
  try {
    hash.update(readlinkSync('/proc/self/ns/pid'));
  } catch {
    // Only Linux tells its containers apart.
  }
  return hash.digest('hex').slice(0, 8);
}

const PREFIX = `.treeline-${machineName()}-`;
const swept = new Set<string>();

export const remove = (path: string): void => rmSync(path, { force: true, recursive: true });

export const draftIn = (folder: string): string =>
  join(folder, `${PREFIX}${process.pid}-${randomBytes(6).toString('hex')}`);

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Removes the drafts of this machine's processes that have ended. Those of other machines may be in use. */
export function sweepDrafts(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  try {
    for (const name of readdirSync(folder)) {
      const [, pid] = (name.startsWith(PREFIX) && /^(\d+)-[\da-f]{12}$/.exec(name.slice(PREFIX.length))) || [];
      if (pid && hasEnded(Number(pid))) remove(join(folder, name));
    }
  } catch {
    // They may be another user's, and they do no harm.
  }
}
