// Starts the engine's threads before the rest of the command has loaded, if the call looks as if it will need them.
import { statSync } from 'node:fs';
import { coreCount, startSpareThreads } from '../workers/platform.ts';

/** More would only hold up the loading. */
const MOST_SPARE = 8;

/** So many bytes are likely to hold a field for which the engine starts no workers. */
export const SMALL_FILE = 2 ** 20;

export function startThreadsFor(words: string[]): void {
  // A bound on the memory may allow fewer.
  if (words[0] !== 'tree' || words.some((word) => /^--(memory|project)/.test(word))) return;
  const asked = /(?:^| )--threads[ =](\d+)/.exec(words.join(' '))?.[1];
  try {
    const input = statSync(words[1], { throwIfNoEntry: false });
    if (input?.isFile() && input.size <= SMALL_FILE) return;
    startSpareThreads(Math.min((asked ? Number(asked) : coreCount()) - 1, MOST_SPARE));
  } catch {
    // The reader or the engine tries again, and says why it cannot.
  }
}
