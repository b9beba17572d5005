/** What the user asks of the table: more columns, other channels, and colours from a column. */
import { SHAPE_KEYS } from '../../features/columns/needs.ts';
import type { Heading } from '../../features/columns.ts';
import type { Simplification } from '../../features/features.ts';
import { parseCondition } from '../../features/where.ts';
import type { Measurable } from '../session/channels.ts';
import { ask } from '../session/client.ts';
import type { GivenFile } from '../session/types.ts';
import { useColumns } from './columns.ts';
import { changeSettings } from './opening.ts';
import { recolour, setPruning } from './simplifying.ts';
import { currentView, showError, useStore } from './store.ts';

/** Block by block, the samples have to be gone through again. */
function measureMore(change: Pick<Simplification, 'shape' | 'measure'>): Promise<void> {
  return currentView().work.analysis.tiled ? changeSettings(change) : setPruning(change);
}

/** Resolves once the table has this column. */
export async function provideColumn(key: string): Promise<void> {
  if (SHAPE_KEYS.includes(key) && !currentView().asked.shape) await measureMore({ shape: true });
}

export const isShown = ({ keys, isUsual }: Heading, shown: Readonly<Record<string, boolean>>): boolean =>
  shown[keys[0]] ?? isUsual ?? false;

/** Those of `all` that are shown now stay so, whatever becomes usual. */
export function showColumn({ keys: [key] }: Heading, isWanted: boolean, all: Heading[]): Promise<void> | undefined {
  const { shown } = useColumns.getState();
  const present = Object.fromEntries(all.map((heading) => [heading.keys[0], isShown(heading, shown)]));
  useColumns.setState({ shown: { ...shown, ...present, [key]: isWanted } });
  return isWanted ? provideColumn(key) : undefined;
}

export function colourBy(key?: string): Promise<void> {
  useColumns.setState({ colourBy: key });
  return recolour();
}

export function plotColumns(across: string, up: string): void {
  useColumns.setState({ plotted: [across, up] });
  useStore.setState({ detail: 'Diagram' });
}

/** Says why, and changes nothing, if it cannot be measured. Resolves to whether it can. */
async function check(name: string): Promise<boolean> {
  const { work } = currentView();
  useStore.setState({ failure: undefined });
  try {
    if (!work.analysis.tiled) await ask(work, (remote) => remote.checkChannel(work.id, name));
    return currentView().work.recipe.input === work.recipe.input;
  } catch (error) {
    showError(error);
    return false;
  }
}

export async function measureChannel(name: string): Promise<void> {
  if (await check(name)) await measureMore({ measure: [...new Set([...(currentView().asked.measure ?? []), name])] });
}

/** The conditions on its columns go with it. */
export async function stopMeasuring(name: string): Promise<void> {
  const { work, asked, pruning } = currentView();
  const left = asked.measure?.filter((other) => other !== name);
  const measure = left?.length ? left : undefined;
  const headings = await ask(work, (remote) => remote.headings(work.id, { ...pruning, measure, where: undefined }));
  const where = asked.where?.filter((text) => headings.some(({ keys }) => keys.includes(parseCondition(text).column)));
  await setPruning({ measure, where: where?.length ? where : undefined });
}

/** The files stay with the input, so that Undo, another frame and a new worker all find them. */
export async function measureFiles(files: GivenFile[]): Promise<void> {
  const input: Measurable = currentView().work.recipe.input;
  const give = (toMeasure?: GivenFile[]): Promise<void> => {
    const { work } = currentView();
    input.toMeasure = toMeasure;
    // The worker forgets what it has read and measured, which may be of an earlier file of this name.
    return ask(undefined, (remote) => remote.hold({ ...work, dataset: { ...work.dataset } }));
  };
  for (const file of files) {
    const before = input.toMeasure;
    await give([...(before ?? []).filter(({ name }) => name !== file.name), file]);
    if (!(await check(file.name))) return give(before);
    await (currentView().asked.measure?.includes(file.name) ? recolour() : measureChannel(file.name));
  }
}
