/** The command that gives the page's results. */
import { isStoreFile } from '../../io/sources/store.ts';
import { commandLine, type Settings } from '../../pipeline/settings.ts';
import { simplificationSettings } from '../../pipeline/steps/simplify.ts';
import type { Input } from '../session/types.ts';
import type { View } from './store.ts';

type Shown = Pick<View, 'work' | 'pruning'>;

/** All the settings of what is on screen. */
export function settingsOf({ work, pruning }: Shown): Settings {
  const { input: _, ...settings } = work.recipe;
  return { ...settings, ...simplificationSettings(pruning) };
}

/** A folder that was opened is named in place of its files. A built-in sample has no file. */
function pathsOf(input: Input): string[] {
  if (!('files' in input)) return ['INPUT'];
  const names = input.files.map(({ name }) => name);
  return names.length === 1 && !isStoreFile(names[0]) ? names : [...new Set(names.map((name) => name.split('/')[0]))];
}

/** To be run in the folder that the input came from. `outputs` maps each to its file. */
export const commandFor = (view: Shown, outputs: Record<string, string> = {}): string =>
  commandLine(pathsOf(view.work.recipe.input), settingsOf(view), outputs);
