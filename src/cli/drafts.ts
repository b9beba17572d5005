// Hidden names, for what is being written or removed. Each tells whose it is, so that a killed process's can be cleared.
import { join } from 'node:path';
import { ownMark, removeAbandoned } from '../pipeline/tiles/owners.ts';

const PREFIX = '.treeline-';
const swept = new Set<string>();

export const draftIn = (folder: string): string => join(folder, PREFIX + ownMark());

/** Once for a folder, since a series may write thousands of files to it. */
export function sweepDrafts(folder: string): void {
  if (!swept.has(folder)) removeAbandoned(folder, PREFIX);
  swept.add(folder);
}
