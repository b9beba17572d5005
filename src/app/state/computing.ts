/** Turns a recipe into the work on screen. Only success replaces that work, and the latest request always wins. */
import type { Simplification } from '../../features/features.ts';
import type { Display } from '../../render/prepare/display.ts';
import { promptCollection } from '../../workers/garbage.ts';
import type { Project } from '../project/file.ts';
import { restoreView } from '../project/view.ts';
import { ask, type ComputeOptions, compute, release } from '../session/client.ts';
import type { Activity, Failure, Recipe, Work } from '../session/types.ts';
import { loadViews } from '../views/loading.ts';
import { type Choice, carriedOver, choose } from './carrying.ts';
import { reaches, suffices } from './deepening.ts';
import { currentView, showError, updateView, useStore } from './store.ts';

interface Plan {
  recipe: Recipe;
  project?: Project;
}

let latest: AbortController | undefined;

/** `known` is the recipe, where it need not be planned: the controls show it at once. */
export async function start(
  name: string,
  plan: (signal: AbortSignal) => Promise<Plan | undefined>,
  known?: Recipe,
): Promise<void> {
  latest?.abort();
  latest = new AbortController();
  const { signal } = latest;
  useStore.setState({ busy: { name, recipe: known, phase: 'Reading' }, failure: undefined });
  try {
    const planned = await plan(signal);
    if (planned && !signal.aborted) await carryOut(name, planned, signal);
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
  if (!signal.aborted) useStore.setState({ busy: undefined });
}

export function cancel(): void {
  latest?.abort();
  useStore.setState({ busy: undefined });
}

const isWork = (result?: Work | Failure): result is Work => result !== undefined && 'id' in result;

async function carryOut(name: string, { recipe, project }: Plan, signal: AbortSignal): Promise<void> {
  const before = useStore.getState().view;
  const base = before?.work.recipe.input === recipe.input ? before.work : undefined;
  const onActivity = (activity: Activity): void => {
    if (!signal.aborted && useStore.getState().busy) useStore.setState({ busy: { name, recipe, ...activity } });
  };
  onActivity({ phase: base ? 'Starting' : 'Reading' });
  const regions = recipe.regions ?? (base && before?.asked.regions);
  const options = { base, expected: project?.data, signal, onActivity };
  const choiceFor = (work: Work): Choice =>
    choose(recipe, work, base && !project ? currentView() : undefined, before?.asked);
  const result = await computeEnough({ ...recipe, regions }, options, (work) => choiceFor(work).asked);
  if (!isWork(result)) return result && fail(name, recipe, result);

  const work = result;
  const isSameTree = work.analysis === base?.analysis;
  if (!isSameTree) onActivity({ phase: 'Preparing the view', fraction: 0.9 });
  const coming = isSameTree ? undefined : displayOf(work);
  // A new file's tree is shown before its picture is ready. Other work keeps its old picture until then.
  const display = base || project ? await coming?.catch(discarding(work)) : undefined;
  if (signal.aborted) return release(work.id);
  const choice = choiceFor(work);
  // What was set in the last moment can need more than this work has. It is then asked for next.
  const pruning: Simplification = suffices(work, choice.asked)
    ? choice.asked
    : { ...choice.suggested, regions: 'cores' };
  const shown = project ? restoreView(project, work, choice.asked) : carriedOver(work, pruning, base && currentView());
  useStore.setState({ pendingProject: undefined });
  updateView({ ...choice, ...shown, ...(!isSameTree && { display }) });
  if (before) {
    release(before.work.id);
    // By then the views have let go of it.
    setTimeout(promptCollection, 1000, before.work.analysis.tree.labels.byteLength);
  }
  const late = display ? undefined : await coming;
  if (late && currentView().work.analysis === work.analysis) updateView({ display: late });
}

/** Computes, and goes on to the whole tree if the threshold that is then wanted lies below what was loaded. */
async function computeEnough(
  recipe: Recipe,
  options: ComputeOptions,
  wanted: (work: Work) => Simplification,
): Promise<Work | Failure | undefined> {
  const first = await compute(recipe, options);
  if (!isWork(first) || reaches(first.analysis, wanted(first).threshold)) return first;
  const whole = await compute(recipe, { ...options, base: first, expected: undefined, whole: true });
  release(first.id);
  return whole;
}

/** The views' code is fetched meanwhile, and no earlier, so that it takes no time from the tree. */
async function displayOf(work: Work): Promise<Display> {
  const [display] = await Promise.all([ask(work, (remote) => remote.display(work.id)), loadViews()]);
  return display;
}

const discarding = (work: Work) => (error: unknown) => {
  release(work.id);
  throw error;
};

function fail(name: string, recipe: Recipe, failure: Failure): void {
  const message = failure.unexpected
    ? `${name}: the computation failed (${failure.message}). Open it again, or reload the page.`
    : failure.message;
  useStore.setState({ failure: { ...failure, message, recipe } });
}
