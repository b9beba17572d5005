/** What the user asks to open or to compute again. computing.ts carries it out. */
import { EXAMPLES, type Example } from '../../examples/index.ts';
import type { Project } from '../../pipeline/project.ts';
import { optionsOf, parseAddress, type Settings, sameSettings, shaping } from '../../pipeline/settings.ts';
import { findProject } from '../project/file.ts';
import { look } from '../session/client.ts';
import type { Activity, GivenFile, Input, Recipe } from '../session/types.ts';
import { type Intent, start } from './computing.ts';
import { forgetWork, keptWork, mayLeave } from './keeping.ts';
import { currentRecipe, currentView, useStore } from './store.ts';

export { cancel } from './computing.ts';

/** How the last file was computed carries over to the next. */
function usualRecipe(input: Input): Recipe {
  const { method = 'reduced', threads } = useStore.getState().view?.work.recipe ?? {};
  return { input, kind: 'contour', method, threads };
}

/** Settings that are unset do not replace the recipe's. */
const withSettings = (recipe: Recipe, settings: Settings): Recipe => ({
  ...recipe,
  ...Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)),
});

/** An address that names no file gives its settings to each file that is dropped. */
function standingSettings(): Settings {
  const query = new URLSearchParams(location.search);
  return query.get('url') || query.get('list') ? {} : parseAddress(query);
}

/**
 * How an input is first shown: as `stated`, or else as it was left, or else as suits its samples.
 * Whatever is wrong with it comes to light when it is computed.
 */
async function firstPlan(usual: Recipe, stated: Settings, signal: AbortSignal): Promise<Intent> {
  const recipe = withSettings(usual, stated);
  const onActivity = (activity: Activity): void => {
    const { busy } = useStore.getState();
    if (busy && !signal.aborted) useStore.setState({ busy: { ...busy, ...activity } });
  };
  const isStated =
    stated.kind || !sameSettings(shaping(stated), {}, 'prepare', 'build', 'simplify', 'measure', 'series');
  const seen = recipe.memory === undefined ? await look(recipe, !isStated, { signal, onActivity }) : undefined;
  const { input: given } = usual;
  if (
    stated.frames &&
    !seen?.hasFrames &&
    'files' in given &&
    given.files.length > 1 &&
    !given.areFrames &&
    !signal.aborted
  )
    return firstPlan({ ...usual, input: { ...given, areFrames: true } }, stated, signal);
  if (!seen) return { recipe };
  const { data: origin, reading, suited, remarks } = seen;
  const project = keptWork(origin);
  const kept = project && [project, ...project.others];
  if (isStated) return { recipe: { ...recipe, ...reading }, origin, kept, remarks };
  if (!project || !sameSettings(project.settings, withSettings({ ...usual, ...project.settings }, stated), 'read'))
    return { recipe: { ...recipe, ...reading, ...('files' in usual.input && suited) }, origin, kept, remarks };
  const { input, method, threads } = recipe;
  return { recipe: withSettings({ input, kind: 'contour', method, threads }, project.settings), origin, project, kept };
}

/** Opens data, a project, or both. `gather` lists a folder or downloads links. */
export async function openFiles(
  name: string,
  gather: (signal: AbortSignal) => Promise<GivenFile[]>,
  options: () => Settings = standingSettings,
): Promise<void> {
  if (!mayLeave()) return;
  return start(name, async (signal) => {
    const found = await findProject(await gather(signal));
    const { view, pendingProject } = useStore.getState();
    const { files, project = pendingProject } = found;
    if (!files.length && !found.project) throw new Error(`${name}: it holds no files. Choose another folder.`);
    if (!project) return firstPlan(usualRecipe({ files }), options(), signal);

    const sample = project.sample && { example: project.sample as Example['id'] };
    const areFrames = files.length > 1 && project.series?.frames !== undefined && !project.settings.axes;
    const input = files.length ? { files, ...(areFrames && { areFrames }) } : sample || view?.work.recipe.input;
    if (!files.length) useStore.setState({ pendingProject: project });
    return input && { project, recipe: withSettings(usualRecipe(input), project.settings), mayWait: !files.length };
  });
}

export async function openExample({ id, kind, settings }: Example): Promise<void> {
  const usual = { ...usualRecipe({ example: id }), kind, ...settings };
  if (mayLeave()) return start(nameOf(usual.input), (signal) => firstPlan(usual, {}, signal));
}

/** Forgets the work on the input, and opens it as if for the first time. */
export function startAfresh(): Promise<void> {
  const { origin, work } = currentView();
  const { input, dims, type, offset, bigEndian, memory, kind } = work.recipe;
  forgetWork(origin);
  const example = 'example' in input && EXAMPLES.find(({ id }) => id === input.example);
  if (example) return openExample(example);
  // Without these the input could not be opened at all.
  const needed = { dims, type, offset, bigEndian, ...(memory !== undefined && { memory, kind }) };
  return start(nameOf(input), (signal) => firstPlan(usualRecipe({ ...input }), needed, signal));
}

const carry = (plan: Intent): Promise<void> => start(nameOf(plan.recipe.input), async () => plan, plan);

/** Shows an earlier state of the input on screen. */
export function openProject(project: Project): Promise<void> {
  const { input, memory } = currentView().work.recipe;
  return carry({ recipe: withSettings({ ...usualRecipe(input), memory }, project.settings), project, isSilent: true });
}

/** Computes what the controls need and the work on screen lacks. */
export function extendWork(): Promise<void> {
  const { work, asked } = currentView();
  return carry({ recipe: { ...work.recipe, regions: asked.regions }, isSilent: true });
}

/** The settings that a contour tree cannot have go with it, and come back with a kind that had them. */
function impliedBy(kind: Recipe['kind'], recipe: Recipe): Settings {
  if (kind === 'contour')
    return { connectivity: undefined, islandsFrom: undefined, periodic: undefined, regions: undefined };
  const { view } = useStore.getState();
  if (recipe.kind !== 'contour' || view?.work.recipe.input !== recipe.input) return {};
  const own =
    view.work.recipe.kind === kind
      ? view.work.recipe
      : view.others.find((sheet) => sheet.settings.kind === kind)?.settings;
  const { connectivity, islandsFrom, periodic } = own ?? { periodic: view.work.dataset.periodic };
  return { connectivity, islandsFrom, periodic, regions: undefined };
}

/** Computes again with other settings. Only the steps that they affect run again. */
export function reopen(recipe: Recipe, change: Partial<Recipe>): Promise<void> {
  const { view } = useStore.getState();
  const changed = { ...recipe, ...(change.kind && impliedBy(change.kind, recipe)), ...change };
  // An input that could not be opened is opened now for the first time.
  if (view?.work.recipe.input !== recipe.input) {
    const { input, kind, ...stated } = changed;
    const named = kind === 'contour' && !change.kind ? stated : { ...stated, kind };
    return start(nameOf(input), (signal) => firstPlan(usualRecipe(input), named, signal), { recipe: changed });
  }
  const isMove = (['array', 'frame', 'series'] as const).some((name) => changed[name] !== recipe[name]);
  const back = Object.entries(isMove ? view.aside : {}).filter(
    ([name]) => !(name in change) && recipe[name as keyof Settings] === undefined,
  );
  return carry({ recipe: { ...changed, ...Object.fromEntries(back) }, moved: isMove ? change : undefined });
}

/** Amends what is being computed, or else what is on screen. Undefined unsets a setting. */
export const changeSettings = (change: Partial<Recipe>): Promise<void> => reopen(currentRecipe(), change);

/** The levels of a pyramid show one thing, so a crop and a spacing are scaled to the new one. Another series is read afresh. */
export function chooseSeries(series: string): Promise<void> {
  const { recipe, dataset } = currentView().work;
  const { areLevels, all = [], chosen } = dataset.choices.series ?? {};
  if (!areLevels) return changeSettings({ ...Object.fromEntries(optionsOf('read').map(({ name }) => [name])), series });
  const [from, to] = [chosen, series].map((level) => sizeIn(all.find(({ id }) => id === level)?.label));
  const ratio = (axis: number): number => to[axis] / from[axis] || 1;
  const crop = recipe.crop?.map(([start, end], axis) => [
    Math.floor(start * ratio(axis)),
    Math.ceil(end * ratio(axis)),
  ]);
  const spacing = recipe.spacing?.map((step, axis) => step / ratio(axis));
  return reopen(recipe, { series, crop, spacing } as Settings);
}

/** The size that a level's label gives, such as 512x512x40. */
const sizeIn = (label = ''): number[] => /\d+(?: ?[x×] ?\d+)+/.exec(label)?.[0].split(/[x×]/).map(Number) ?? [];

const nameOf = (input: Input): string =>
  'files' in input ? describeFiles(input.files) : `The ${input.example} sample`;

export const describeFiles = (files: readonly { name: string }[]): string =>
  files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
