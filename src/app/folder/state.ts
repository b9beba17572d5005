/** The list of many files, which stays while one after another is opened. */
import { proxy } from 'comlink';
import { create } from 'zustand';
import type { VolumeFormat } from '../../export/volume-formats.ts';
import { folderOf } from '../../io/sources/paths.ts';
import { isStoreFile } from '../../io/sources/store.ts';
import { type Settings, without } from '../../pipeline/settings.ts';
import { WorkerClient } from '../../workers/client.ts';
import { ask } from '../session/client.ts';
import type { Session } from '../session/session.worker.ts';
import type { GivenFile } from '../session/types.ts';
import { openFiles } from '../state/opening.ts';
import { settingsOf } from '../state/record.ts';
import { settledView } from '../state/simplifying.ts';
import { showError, useStore, type View } from '../state/store.ts';
import type { FolderJob, FolderResult, FolderRow, ListedSet } from './types.ts';

export interface FolderRun {
  job: FolderJob;
  rows: ReadonlyMap<string, FolderRow>;
  /** Set until it ends. */
  controller?: AbortController;
  result?: FolderResult;
  /** Why it ended without a result, unless it was cancelled. */
  failure?: string;
}

interface FolderState {
  /** Unset while there is no list. */
  files?: GivenFile[];
  /** Unset while they are being found. */
  sets?: ListedSet[];
  /** Data sets whose names hold this are left out. */
  skip: string;
  /** Unset takes that of the file on screen. */
  maskFormat?: VolumeFormat | 'none';
  run?: FolderRun;
}

export const useFolder = create<FolderState>(() => ({ skip: '' }));

/** A second copy of the session worker, so that files can be looked at during a run. */
const runner = new WorkerClient<Session>(
  () => new Worker(new URL('../session/session.worker.ts', import.meta.url), { type: 'module' }),
);

/** The settings on screen that mean something for another file: not this input's own series, nor a file measured in it. */
export function settingsOnScreen({ work, asked }: View): Settings {
  const settings = without(settingsOf(work, asked), 'series');
  const { series, arrays } = work.dataset.choices;
  const measure = settings.measure?.filter((name) => arrays?.all.includes(name));
  return {
    ...settings,
    series: series?.areLevels ? settings.series : undefined,
    measure: measure?.length ? measure : undefined,
  };
}

export const isSkipped = (name: string, skip: string): boolean =>
  skip !== '' && name.toLowerCase().includes(skip.toLowerCase());

/** What the names of the saved files begin with. */
export function folderName(files: GivenFile[]): string {
  const [top, ...others] = new Set(files.map(({ name }) => name.split('/')[0]));
  return others.length > 0 || !top ? 'files' : top.replace(/\.zip$/i, '');
}

export const listSets = (files: GivenFile[], settings: Settings = {}): Promise<ListedSet[]> =>
  ask(undefined, (remote) => remote.listSets(files, settings));

export const cancelRun = (): void => useFolder.getState().run?.controller?.abort();

export function closeFolder(): void {
  cancelRun();
  runner.close();
  useFolder.setState({ skip: '' }, true);
}

/** Resolves to undefined if the list has been closed or replaced meanwhile, or cannot be made. */
async function showList(files: GivenFile[], settings?: Settings): Promise<ListedSet[] | undefined> {
  cancelRun();
  useFolder.setState({ files, skip: '' }, true);
  const sets = await listSets(files, settings).catch(showError);
  if (useFolder.getState().files !== files) return undefined;
  useFolder.setState(sets ? { sets } : { files: undefined });
  return sets ?? undefined;
}

/** Lists the files, and runs the settings on screen on them. */
export async function runOnMore(files: GivenFile[]): Promise<void> {
  if (await showList(files, settingsOnScreen(await settledView()))) await runFolder();
}

/** Lists files that were given as one input, and opens the first, on which to find the settings. */
export async function takeOneByOne(files: GivenFile[]): Promise<void> {
  const sets = await showList(files);
  if (sets) await openSet(sets[0], {});
}

/** What the page suggested for one file, it suggests afresh for the next. */
function chosenOnScreen(): Settings {
  const { view } = useStore.getState();
  if (!view) return {};
  return view.suggested === 'both' ? without(settingsOnScreen(view), 'simplify') : settingsOnScreen(view);
}

/** Opens it with the settings of its row, or while it has none with those on screen. */
export function openSet({ name, members }: ListedSet, stated?: Settings): Promise<void> {
  const { files = [], run } = useFolder.getState();
  const settings = stated ?? (run?.rows.has(name) ? run.job.settings : chosenOnScreen());
  const [paths, stores] = [new Set(members), members.filter(isStoreFile).map(folderOf)];
  const own = files.filter((file) => paths.has(file.name) || stores.some((store) => file.name.startsWith(store)));
  const gather = async (): Promise<GivenFile[]> =>
    own.length >= paths.size ? own : ask(undefined, (remote) => remote.unpackSet(files, settings, name));
  return openFiles(name, gather, () => settings);
}

async function jobFor(view: View): Promise<FolderJob> {
  const { maskFormatsFor } = await import('./masks.ts');
  const { files = [], sets = [], skip, maskFormat = maskFormatsFor(view)[0] } = useFolder.getState();
  const stem = folderName(files);
  return {
    files,
    skipped: sets.flatMap(({ name }) => (isSkipped(name, skip) ? [name] : [])),
    settings: settingsOnScreen(view),
    outputs: {
      features: `${stem}-features.csv`,
      summary: `${stem}-summary.csv`,
      ...(maskFormat !== 'none' && { mask: `${stem}-masks/{name}${maskFormat}` }),
    },
  };
}

export async function runFolder(): Promise<void> {
  const { files } = useFolder.getState();
  const job = await jobFor(await settledView());
  if (job.files !== files) return;
  cancelRun();
  const controller = new AbortController();
  const { signal } = controller;
  useFolder.setState({ run: { job, controller, rows: new Map() } });
  const update = (change: (run: FolderRun) => Partial<FolderRun>): void =>
    useFolder.setState(({ run }) => (run?.controller === controller ? { run: { ...run, ...change(run) } } : {}));
  const onRow = (row: FolderRow): void => update(({ rows }) => ({ rows: new Map(rows).set(row.name, row) }));
  try {
    const result = await runner.call((remote) => remote.runFolder(job, proxy(onRow)), {
      signal,
      request: (remote) => void remote.cancelFolder(),
    });
    update(() => ({ controller: undefined, result, rows: new Map(result.rows.map((row) => [row.name, row])) }));
  } catch (error) {
    update(() => ({ controller: undefined, failure: signal.aborted ? undefined : (error as Error).message }));
  }
}
