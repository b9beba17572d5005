/** The command that gives the page's results. */
import { isStoreFile } from '../../io/sources/store.ts';
import type { Marks } from '../../pipeline/project.ts';
import { commandLine } from '../../pipeline/settings.ts';
import type { Input } from '../session/types.ts';
import { areFramesOf, settingsOf } from './record.ts';
import type { View } from './store.ts';

/** A folder that was opened is named in place of its files. A built-in sample has no file. */
function pathsOf(input: Input): string[] {
  if (!('files' in input)) return ['INPUT'];
  const names = input.files.map(({ name }) => name);
  return names.length === 1 && !isStoreFile(names[0]) ? names : [...new Set(names.map((name) => name.split('/')[0]))];
}

/** No flag can say these. */
export const needsProject = ({ names, edits }: Marks): boolean => names.length + edits.length > 0;

/**
 * To be run in the folder that the input came from. `outputs` maps each to its file.
 * With the name of a `project` file, the settings are left to that.
 */
export function commandFor(
  { work, pruning }: Pick<View, 'work' | 'pruning'>,
  outputs: Record<string, string> = {},
  project?: string,
): string {
  const inputs = pathsOf(work.recipe.input);
  const { frame = 0 } = work.recipe;
  const asFrames = areFramesOf(work) && { frame: undefined, frames: `${frame}:${frame + 1}` };
  return project
    ? commandLine(inputs, {}, { project, ...outputs })
    : commandLine(inputs, { ...settingsOf(work, pruning), ...asFrames }, outputs);
}
