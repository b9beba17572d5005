import { useCallback } from 'react';
import type { Heading } from '../../features/columns.ts';
import type { Measurable } from '../session/channels.ts';
import { ask } from '../session/client.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import type { ColumnValues } from '../session/table-calls.ts';
import { currentView, showError, useView } from '../state/store.ts';
import { useLatest } from '../widgets/useLatest.ts';

/** Changes whenever the table does, but for its conditions. */
const useUnchosenKey = (): string =>
  useView(({ work, pruning }) => JSON.stringify([work.id, { ...pruning, where: 0 }]));

/** Every heading that can be had. */
export function useHeadings(): Heading[] | undefined {
  const key = useUnchosenKey();
  // biome-ignore lint/correctness/useExhaustiveDependencies: the key stands for what is read.
  const load = useCallback(() => {
    const { work, pruning } = currentView();
    return ask(work, (remote) => remote.headings(work.id, pruning));
  }, [key]);
  return useLatest(load, showError);
}

/** A column with the rows that conditions leave out. */
export function useUnchosenColumn(column: string): ColumnValues | undefined {
  const key = useUnchosenKey();
  // biome-ignore lint/correctness/useExhaustiveDependencies: the key stands for what is read.
  const load = useCallback(() => {
    const { work, pruning } = currentView();
    return ask(work, (remote) => remote.column(work.id, pruning, column, true));
  }, [key, column]);
  const found = useLatest(load, showError);
  return found?.key === column ? found : undefined;
}

/** Two columns, of all rows and of those that are chosen. The rows are those of `simplified`, which trails the view's. */
export interface ColumnPair {
  simplified: ShownTree;
  all: (ColumnValues | undefined)[];
  chosen: (ColumnValues | undefined)[];
}

export function useColumnPair(keys: readonly string[]): ColumnPair | undefined {
  const simplified = useView((view) => view.simplified);
  const load = useCallback(async () => {
    const { work, pruning, simplified: latest } = currentView();
    if (latest !== simplified) return undefined;
    const both = (isUnchosen: boolean) =>
      Promise.all(keys.map((key) => ask(work, (remote) => remote.column(work.id, pruning, key, isUnchosen))));
    const [chosen, all] = await Promise.all([both(false), simplified.leftOut && both(true)]);
    return { simplified, chosen, all: all ?? chosen };
  }, [simplified, keys]);
  return useLatest(load, showError);
}

/** The other arrays of the input, and the files that have been given to measure. */
export function useChannelNames(): string[] {
  const { dataset, recipe } = useView((view) => view.work);
  const measure = useView((view) => view.asked.measure) ?? [];
  const { all = [], chosen } = dataset.choices.arrays ?? {};
  const files = (recipe.input as Measurable).toMeasure ?? [];
  return [...new Set([...all.filter((name) => name !== chosen), ...files.map(({ name }) => name), ...measure])];
}
