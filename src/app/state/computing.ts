/** Turns a recipe into the work on screen. Only success replaces that work, and the latest request always wins. */
import type { Fingerprint } from '../../pipeline/fingerprint.ts';
import { optionsOf, printOptions, type Settings, settingsFor, without } from '../../pipeline/settings.ts';
import { simplificationOf, simplificationSettings } from '../../pipeline/steps/simplify.ts';
import type { Display } from '../../render/prepare/display.ts';
import { promptCollection } from '../../workers/garbage.ts';
import { ask, type ComputeOptions, compute, release } from '../session/client.ts';
import type { Activity, Failure, Recipe, Work } from '../session/types.ts';
import { loadViews } from '../views/loading.ts';
import { controlName } from '../wording.ts';
import { arrive, choiceFor, fits, type Lineage } from './arriving.ts';
import { changedSettings, isSheetOf } from './choosing.ts';
import { reaches, suffices } from './deepening.ts';
import { views } from './mounted.ts';
import { beginStep } from './record.ts';
import { currentView, showError, updateView, useStore, type View } from './store.ts';

export interface Intent extends Pick<Lineage, 'project' | 'kept'> {
  recipe: Recipe;
  /** Of a new input, where it has been read already. */
  origin?: Fingerprint;
  /** Set where it is no step for Undo: it is one of Undo's own, or only computes what the controls need. */
  isSilent?: boolean;
  /** Set for another array or frame, to what was changed. Any other setting that fails there is set aside. */
  moved?: Settings;
  /** Set where the project is to wait for its data, unless this is it. */
  mayWait?: boolean;
  remarks?: string[];
}

let latest: AbortController | undefined;

/** `known` is the plan, where it need not be made: the controls show it at once. */
export async function start(
  name: string,
  plan: (signal: AbortSignal) => Promise<Intent | undefined>,
  known?: Intent,
): Promise<void> {
  latest?.abort();
  latest = new AbortController();
  const { signal } = latest;
  useStore.setState({ busy: { ...busyWith(name, known), phase: 'Reading' }, failure: undefined });
  try {
    const planned = await plan(signal);
    if (planned && !signal.aborted) await carryOut(name, planned, signal);
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
  if (!signal.aborted) useStore.setState({ busy: undefined });
}

const busyWith = (name: string, plan?: Intent) => ({
  name,
  recipe: plan?.recipe,
  project: plan?.isSilent ? plan.project : undefined,
});

export function cancel(): void {
  latest?.abort();
  useStore.setState({ busy: undefined });
}

export const isWork = (result?: Work | Failure): result is Work => result !== undefined && 'id' in result;

async function carryOut(name: string, plan: Intent, signal: AbortSignal): Promise<void> {
  const { project, kept } = plan;
  const recipe = without(plan.recipe, 'series');
  const before = useStore.getState().view;
  const base = before?.work.recipe.input === recipe.input ? before.work : undefined;
  const onActivity = (activity: Activity): void => {
    if (!signal.aborted && useStore.getState().busy)
      useStore.setState({ busy: { ...busyWith(name, plan), ...activity } });
  };
  onActivity({ phase: base ? 'Starting' : 'Reading' });
  // Stepping can end on an empty frame, so work can be kept there, and go on from there.
  const mayBeEmpty = recipe.frame !== undefined && (Boolean(project) || base?.analysis.tree.arcDown.length === 0);
  const options = { base, signal, onActivity, mayBeEmpty };
  const lineage = (work: Work): Lineage => {
    const old = base && currentView();
    const meanwhile =
      old && before && changedSettings(simplificationSettings(before.asked), simplificationSettings(old.asked));
    return { stated: { ...recipe, ...meanwhile }, old, project, kept, withWork: lender(work, options) };
  };
  const regions = recipe.regions ?? (base?.recipe.kind === recipe.kind ? before?.asked.regions : undefined);
  const attempt = (tried: Recipe): Promise<Work | Failure | undefined> =>
    computeEnough(tried, options, (work) => choiceFor(work, lineage(work)).asked);
  const { result, aside } = await leniently({ ...recipe, regions }, attempt, plan.moved);
  if (!isWork(result)) return result && fail(name, plan.recipe, result);

  const work = result;
  const isSameTree = work.analysis === base?.analysis;
  if (!isSameTree) onActivity({ phase: 'Preparing the view', fraction: 0.9 });
  let coming: Promise<Display> | undefined;
  let [display, arrived]: [Display?, Awaited<ReturnType<typeof arrive>>?] = [];
  try {
    // A new file's tree is shown before its picture is ready. Other work keeps its old picture until then.
    if (!isSameTree && (base || project)) display = await displayOf(work);
    // What the person does meanwhile is taken along too.
    for (let seen: View | undefined; !signal.aborted && (!arrived || (base && !isSameWork(seen, currentView()))); ) {
      seen = useStore.getState().view;
      arrived = await arrive(work, lineage(work));
    }
    if (!isSameTree && !display && !signal.aborted) coming = displayOf(work);
  } catch (error) {
    release(work.id);
    throw error;
  }
  if (signal.aborted || !arrived) return release(work.id);

  const isForeign = project && !fits(work, project);
  const remarks = [...(plan.remarks ?? []), ...arrived.remarks, ...remarksOn(aside, isForeign ? plan : undefined)];
  if (!base) useStore.setState({ past: [], future: [] });
  else if (!plan.isSilent) beginStep();
  if (project && !plan.isSilent) useStore.setState({ pendingProject: isForeign && plan.mayWait ? project : undefined });
  // Another frame, array or crop of the same file is seen from the same side.
  const camera = base && (work.dataset === base.dataset ? currentView().camera : views.volume?.getCamera());
  useStore.setState({ splitting: undefined });
  updateView({
    ...{ ...arrived, remarks, isResumed: kept?.some((sheet) => isSheetOf(work, sheet)) },
    ...(!isSameTree && { display }),
    ...((!base || (project && !plan.isSilent)) && {
      series: { ...project?.series, ...settingsFor(plan.recipe, 'series') },
    }),
    ...(!base && { origin: plan.origin ?? work.dataset.fingerprint }),
    ...((!base || plan.moved) && { aside }),
    camera: (!isForeign && project?.camera) || camera,
  });
  if (before) {
    release(before.work.id);
    // By then the views have let go of it.
    setTimeout(promptCollection, 1000, before.work.analysis.tree.labels.byteLength);
  }
  const late = await coming;
  if (late && currentView().work.analysis === work.analysis) updateView({ display: late });
}

const isSameWork = (a: View | undefined, b: View): boolean => a?.marks === b.marks && a.asked === b.asked;

function remarksOn(aside: Settings, foreign?: Intent): string[] {
  const texts = printOptions(aside);
  const listed = optionsOf().flatMap((option) =>
    texts[option.name] ? `${controlName(option)} ${texts[option.name]}`.replace(/ true$/, '') : [],
  );
  const { project, mayWait } = foreign ?? {};
  const rest = mayWait ? ' Open that data for the rest.' : '';
  return [
    listed.length > 0 && `Set aside, as it cannot apply here: ${listed.join(', ')}.`,
    project && `The project was saved for other data (${project.data.name}), so only its settings are used.${rest}`,
  ].filter((remark) => typeof remark === 'string');
}

/** Settings that one array or frame can take and another cannot, each with those that depend on it. */
const PARTICULAR: (keyof Settings)[][] = [
  ['frame'],
  ['crop'],
  ['floor', 'distance', 'fillHoles', 'smoothDistance'],
  ['ceiling', 'distance', 'fillHoles', 'smoothDistance'],
  ['axes'],
  ['periodic'],
  ['smooth'],
  ['spacing'],
];

/** After a move, tries again without each setting that a failure speaks of. */
async function leniently(
  recipe: Recipe,
  attempt: (recipe: Recipe) => Promise<Work | Failure | undefined>,
  moved?: Settings,
): Promise<{ result?: Work | Failure; aside: Settings }> {
  const result = await attempt(recipe);
  if (!moved || !result || isWork(result) || result.unexpected) return { result, aside: {} };
  const names = PARTICULAR.find(
    ([name]) => recipe[name] !== undefined && !(name in moved) && new RegExp(`(--|the )${name}`).test(result.message),
  );
  if (!names) return { result, aside: {} };
  const again = await leniently({ ...recipe, ...Object.fromEntries(names.map((name) => [name])) }, attempt, moved);
  const given = names.flatMap((name) => (recipe[name] === undefined ? [] : [[name, recipe[name]]]));
  return isWork(again.result)
    ? { result: again.result, aside: { ...again.aside, ...Object.fromEntries(given) } }
    : { result: again.result && result, aside: {} };
}

/** Computes, and goes on if what is then wanted needs more: the whole tree, or whole objects. */
export async function computeEnough(
  recipe: Recipe,
  options: ComputeOptions,
  wanted: (work: Work) => View['asked'],
): Promise<Work | Failure | undefined> {
  const first = await compute(recipe, options);
  if (!isWork(first)) return first;
  const asked = wanted(first);
  if (suffices(first, asked)) return first;
  const whole = !reaches(first.analysis, asked.threshold);
  const second = await compute({ ...recipe, regions: asked.regions }, { ...options, base: first, whole });
  release(first.id);
  return second;
}

const lender =
  (base: Work, options: ComputeOptions): Lineage['withWork'] =>
  async (settings, use) => {
    const { input, kind, method, threads, memory } = base.recipe;
    if (base.analysis.tiled) return undefined;
    const recipe = { ...settings, input, kind, method, threads, memory };
    const work = await computeEnough(recipe, { ...options, base }, () => simplificationOf(settings));
    return isWork(work) ? use(work).finally(() => release(work.id)) : undefined;
  };

/** The views' code is fetched meanwhile, and no earlier, so that it takes no time from the tree. */
export async function displayOf(work: Work): Promise<Display> {
  const [display] = await Promise.all([ask(work, (remote) => remote.display(work.id)), loadViews()]);
  return display;
}

function fail(name: string, recipe: Recipe, failure: Failure): void {
  const message = failure.unexpected
    ? `${name}: the computation failed (${failure.message}). Open it again, or reload the page.`
    : failure.message;
  useStore.setState({ failure: { ...failure, message, recipe } });
}
