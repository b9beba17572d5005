// The stages name their job by its work folder alone, so a folder serves one such job from `plan` to `finish`.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../field/errors.ts';
import { type Folder, jobName } from '../pipeline/tiles/folder.ts';
import { entriesOf, tryToRemove } from '../pipeline/tiles/owners.ts';
import { systemCause } from './files.ts';

/** Ends the name of a holder that outlasts its process. The file lists the job's outputs. */
const HOLDER = '.stages';

const holderOf = ({ path }: Folder, identity: string): string => join(path, jobName(identity) + HOLDER);

export const release = (store: Folder, identity: string): void => tryToRemove(holderOf(store, identity));

/** Undefined if the holder has gone, or is yet to be filled. */
function outputsOf(holder: string): string[] | undefined {
  try {
    return JSON.parse(readFileSync(holder, 'utf8'));
  } catch {
    return undefined;
  }
}

/**
 * Keeps a job's files between its stages. It takes the place of an unfinished job that has one of its outputs, or none
 * at all, and is refused by any other. The result takes the reservation back.
 */
export function reserve(store: Folder, identity: string, outputs: string[]): () => void {
  const own = holderOf(store, identity);
  const isNew = !existsSync(own);
  const undo = (): void => (isNew ? tryToRemove(own) : undefined);
  // Written before the others are read, so that of two plans at once one at least sees the other.
  try {
    writeFileSync(own, JSON.stringify(outputs));
  } catch (error) {
    undo();
    const cause = `the scratch files cannot be written (${systemCause(error)})`;
    throw new InputError(store.name, cause, 'Name a folder that you may write to, and that has room, with --work');
  }
  for (const holder of entriesOf(store.path).map((entry) => join(store.path, entry))) {
    const theirs = holder !== own && holder.endsWith(HOLDER) ? outputsOf(holder) : undefined;
    if (!theirs) continue;
    if (theirs.length > 0 && !theirs.some((name) => outputs.includes(name))) {
      undo();
      const cause = `it holds the stages of another job, which has yet to write ${theirs[0]}`;
      throw new InputError(store.name, cause, `Give another --work, finish that job, or remove ${store.path}`);
    }
    tryToRemove(holder);
  }
  return undo;
}
