/** In a worker: one job on each data set among many files, as `treeline tree --each` does it. */
import { createEngine } from '../../engine/engine.ts';
import { contentBytes } from '../../export/outputs.ts';
import { InputError } from '../../field/errors.ts';
import { dataSetsIn, type NamedSources } from '../../io/data-sets.ts';
import { inMemory, unshared } from '../../io/sources/source.ts';
import type { FolderFile } from '../../io/writers/parts.ts';
import { encodeZip } from '../../io/writers/zip.ts';
import { arraysOf } from '../../pipeline/series/library.ts';
import { planSeries } from '../../pipeline/series/plan.ts';
import type { SeriesOutput } from '../../pipeline/series/request.ts';
import { runPlan } from '../../pipeline/series.ts';
import { type Settings, settingsFor } from '../../pipeline/settings.ts';
import { blobStore } from '../../pipeline/tiles/store.ts';
import { nextTurn } from '../../workers/queue.ts';
import { sourcesOf } from '../session/read.ts';
import type { GivenFile } from '../session/types.ts';
import type { FolderJob, FolderResult, FolderRow } from './types.ts';

export function setsAmong(files: GivenFile[], settings: Settings, signal?: AbortSignal): Promise<NamedSources[]> {
  const { sources, findSidecar } = sourcesOf(files, signal);
  return dataSetsIn(sources, { ...settingsFor(settings, 'read'), signal, findSidecar });
}

/** The files of a data set that lies within an archive. A store cannot be taken out, so it gives all the files. */
export async function unpack(files: GivenFile[], settings: Settings, name: string): Promise<GivenFile[]> {
  const set = (await setsAmong(files, settings)).find((each) => each.name === name);
  if (!set || set.sources.some(({ store }) => store)) return files;
  const members: GivenFile[] = [];
  for (const source of set.sources) {
    const whole = await inMemory(source);
    members.push({ name: source.name, blob: new Blob([unshared(await whole.read(0, whole.size))]) });
  }
  return members;
}

/** The browser may keep blobs on disk, so only one file is in memory at a time. */
async function zipOf(files: Map<string, Blob>): Promise<Blob> {
  async function* entries(): AsyncGenerator<FolderFile> {
    for (const [path, blob] of files) yield { path, bytes: new Uint8Array(await blob.arrayBuffer()) };
  }
  const parts: Blob[] = [];
  for await (const part of encodeZip('The masks', entries())) parts.push(new Blob([unshared(part)]));
  return new Blob(parts, { type: 'application/zip' });
}

const TOO_MANY_MASKS = 'The masks do not fit in a zip of 4 GiB and 65,534 files. The command writes them.';

export async function runJob(
  { files, skipped, settings, outputs: names }: FolderJob,
  signal: AbortSignal,
  onRow: (row: FolderRow) => void,
): Promise<FolderResult> {
  const { sources: all, findSidecar } = sourcesOf(files, signal);
  const unwanted = new Set(skipped);
  const sets = unwanted.size > 0 ? await setsAmong(files, settings, signal) : undefined;
  const sources = sets ? [...new Set(sets.flatMap((set) => (unwanted.has(set.name) ? [] : set.sources)))] : all;
  const outputs = Object.entries(names).flatMap(([output, name]) => (name ? [{ output, name } as SeriesOutput] : []));
  const plan = await planSeries(files[0].name, sources, { settings, each: true, outputs }, { signal, findSidecar });

  const engine = createEngine({ threads: settings.threads });
  const saved = new Map<string, Blob>();
  const rows: FolderRow[] = [];
  const warnings = await runPlan(plan, {
    ...{ engine, signal },
    channelsOf: (set) => arraysOf(set, settings),
    scratch: () => ({ ...blobStore(), close() {} }),
    save: async (name, content) => void saved.set(name, new Blob(await contentBytes(name, content))),
    async onField({ planned, limits, count, error, about }) {
      const warning = about?.notes.find((note) => note.startsWith('Warning:'));
      rows.push({ name: planned.set.name, ...limits, count, error: error?.message, warning });
      onRow(rows[rows.length - 1]);
      // Lets a waiting cancel message in.
      await nextTurn();
    },
  }).finally(() => engine.close());

  const [features, summary] = [saved.get(names.features), saved.get(names.summary)];
  saved.delete(names.features);
  saved.delete(names.summary);
  try {
    return { rows, features, summary, masks: saved.size > 0 ? await zipOf(saved) : undefined, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { rows, features, summary, warnings: [...warnings, TOO_MANY_MASKS] };
  }
}
