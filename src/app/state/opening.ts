/** Turning input into the work on screen. Only success replaces that work, and the latest request always wins. */

import type { Example } from '../../examples/index.ts';
import { type Settings, sameSettings } from '../../pipeline/settings.ts';
import { readableThreshold } from '../../tree/simplify/simplify.ts';
import { promptCollection } from '../../workers/garbage.ts';
import { loadViews, views } from '../panels/views.ts';
import { findProject, type Project, restoreView } from '../project.ts';
import { compute, release } from '../session/client.ts';
import { pruneToShow } from '../session/shown-tree.ts';
import type { InputFile, Recipe, Step, Work } from '../session/types.ts';
import { deepened, reaches } from './deepening.ts';
import { currentView, showError, updateView, useStore } from './store.ts';

interface Plan {
  recipe: Recipe;
  project?: Project;
  /** The work on screen goes on, with the branches that were left out. */
  deepening?: boolean;
}

let latest: AbortController | undefined;

async function start(name: string, plan: (signal: AbortSignal) => Promise<Plan | undefined>): Promise<void> {
  latest?.abort();
  latest = new AbortController();
  const { signal } = latest;
  useStore.setState({ busy: { name, phase: 'Reading' }, failure: undefined });
  try {
    const planned = await plan(signal);
    if (planned && !signal.aborted) await carryOut(name, planned, signal);
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
  if (!signal.aborted) useStore.setState({ busy: undefined });
}

async function carryOut(name: string, { recipe, project, deepening }: Plan, signal: AbortSignal): Promise<void> {
  const old = useStore.getState().view?.work;
  const onStep = (step: Step): void => {
    if (!signal.aborted && useStore.getState().busy) useStore.setState({ busy: { name, recipe, ...step } });
  };
  const base =
    old?.recipe.input === recipe.input && sameSettings(old.recipe, recipe, 'read', 'prepare') ? old : undefined;
  onStep({ phase: base ? 'Building the tree' : 'Reading' });
  let [result] = await Promise.all([compute(recipe, { base, expected: project?.data, signal, onStep }), loadViews()]);
  const wanted = project ?? (old && isAnotherFrame(recipe, old.recipe) ? currentView().asked : undefined);
  if (result && 'id' in result && wanted && !reaches(result.analysis, wanted.threshold)) {
    const partial = result;
    result = await compute({ ...recipe, whole: true }, { base: partial, signal, onStep });
    release(partial.id);
  }
  if (!result) return;
  if (signal.aborted) return 'id' in result ? release(result.id) : undefined;
  if ('message' in result) {
    const message = result.unexpected
      ? `${name}: the computation failed (${result.message}). Open it again, or reload the page.`
      : result.message;
    useStore.setState({ failure: { ...result, message, recipe } });
    return;
  }
  if (deepening) updateView(deepened(currentView(), result));
  else show(result, old, project);
  if (!old) return;
  release(old.id);
  const bytes = old.analysis.tree.labels.byteLength;
  // By then the views have let go of it.
  setTimeout(promptCollection, 1000, bytes);
}

function show(work: Work, old?: Work, project?: Project): void {
  useStore.setState({ pendingProject: undefined });
  if (project) updateView(restoreView(project, work));
  else if (work.analysis === old?.analysis) updateView({ work });
  else {
    const pruning =
      old && isAnotherFrame(work.recipe, old.recipe)
        ? currentView().asked
        : { threshold: { persistence: readableThreshold(work.analysis.ranking) }, minSize: 0 };
    const simplified = pruneToShow(work.analysis, pruning);
    // Another frame, array or kind of the same file is seen from the same side.
    const camera = work.recipe.input === old?.recipe.input ? views.volume?.getCamera() : undefined;
    updateView({ work, asked: pruning, pruning, simplified, camera, marks: {}, contours: [], focus: undefined });
  }
}

const isAnotherFrame = (a: Recipe, b: Recipe): boolean =>
  a.input === b.input && a.kind === b.kind && sameSettings({ ...a, frame: 0 }, { ...b, frame: 0 }, 'read', 'prepare');

export function cancel(): void {
  latest?.abort();
  useStore.setState({ busy: undefined });
}

/** The user's last choices carry over to the next file. */
function settings(): Pick<Recipe, 'kind' | 'method' | 'threads'> {
  const { kind = 'contour', method = 'reduced', threads } = useStore.getState().view?.work.recipe ?? {};
  return { kind, method, threads };
}

/** Opens data, a project, or both. `gather` lists a folder or downloads links. */
export function openFiles(
  name: string,
  gather: (signal: AbortSignal) => Promise<InputFile[]>,
  options: () => Settings = () => ({}),
): Promise<void> {
  return start(name, async (signal) => {
    const found = await findProject(await gather(signal));
    const { view, pendingProject } = useStore.getState();
    const { files, project = pendingProject } = found;
    if (!files.length && !found.project) throw new Error(`${name}: it holds no files. Choose another folder.`);
    if (!project) return { recipe: { ...settings(), input: { files }, ...options() } };

    const shown = view?.work.recipe;
    const input = files.length ? { files } : project.sample ? { sample: project.sample } : shown?.input;
    if (!input) return void useStore.setState({ pendingProject: project });
    return { project, recipe: { ...settings(), input, ...project.reading, kind: project.kind } };
  });
}

export function openExample({ id, kind }: Example): Promise<void> {
  return reopen({ ...settings(), input: { sample: id } }, { kind });
}

/** Loads the branches that were left out of the tree on screen. */
export function deepen(): Promise<void> {
  const { recipe, dataset } = currentView().work;
  return start(dataset.field.name, async () => ({ recipe: { ...recipe, whole: true }, deepening: true }));
}

/** Computes again with another kind, method or way of reading. */
export function reopen(recipe: Recipe, change: Partial<Recipe>): Promise<void> {
  const { input } = recipe;
  const name = 'files' in input ? describeFiles(input.files) : `The ${input.sample} sample`;
  return start(name, async () => ({ recipe: { ...recipe, ...change } }));
}

export const describeFiles = (files: readonly { name: string }[]): string =>
  files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
