/** What the user asks to open or to compute again. computing.ts carries it out. */
import type { Example } from '../../examples/index.ts';
import { parseAddress, type Settings } from '../../pipeline/settings.ts';
import { findProject } from '../project/file.ts';
import type { GivenFile, Recipe } from '../session/types.ts';
import { start } from './computing.ts';
import { currentRecipe, useStore } from './store.ts';

export { cancel } from './computing.ts';

/** The user's last choices carry over to the next file. */
function lastChoices(): Pick<Recipe, 'kind' | 'method' | 'threads'> {
  const { kind = 'contour', method = 'reduced', threads } = useStore.getState().view?.work.recipe ?? {};
  return { kind, method, threads };
}

/** An address that names no file gives its settings to each file that is dropped. */
function standingSettings(): Settings {
  const query = new URLSearchParams(location.search);
  return query.has('url') || query.has('list') ? {} : parseAddress(query);
}

/** Opens data, a project, or both. `gather` lists a folder or downloads links. */
export function openFiles(
  name: string,
  gather: (signal: AbortSignal) => Promise<GivenFile[]>,
  options: () => Settings = standingSettings,
): Promise<void> {
  return start(name, async (signal) => {
    const found = await findProject(await gather(signal));
    const { view, pendingProject } = useStore.getState();
    const { files, project = pendingProject } = found;
    if (!files.length && !found.project) throw new Error(`${name}: it holds no files. Choose another folder.`);
    if (!project) return { recipe: { ...lastChoices(), input: { files }, ...options() } };

    const shown = view?.work.recipe;
    const input = files.length ? { files } : project.sample ? { example: project.sample } : shown?.input;
    if (!input) return void useStore.setState({ pendingProject: project });
    return { project, recipe: { ...lastChoices(), input, kind: 'contour', ...project.settings } };
  });
}

export function openExample({ id, kind, settings }: Example): Promise<void> {
  return reopen({ ...lastChoices(), input: { example: id } }, { kind, ...settings });
}

/** Computes again with other settings. Only the steps that they affect run again. */
export function reopen(recipe: Recipe, change: Partial<Recipe>): Promise<void> {
  const { input } = recipe;
  const name = 'files' in input ? describeFiles(input.files) : `The ${input.example} sample`;
  // A contour tree has no others.
  const implied: Settings =
    change.kind === 'contour' ? { connectivity: undefined, islandsFrom: undefined, regions: 'cores' } : {};
  const changed = { ...recipe, ...implied, ...change };
  return start(name, async () => ({ recipe: changed }), changed);
}

/** Amends what is being computed, or else what is on screen. Undefined unsets a setting. */
export const changeSettings = (change: Partial<Recipe>): Promise<void> => reopen(currentRecipe(), change);

export const describeFiles = (files: readonly { name: string }[]): string =>
  files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
