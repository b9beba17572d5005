// The library's view of a series.
import { createEngine } from '../../engine/engine.ts';
import type { Watch } from '../../engine/types.ts';
import { type Content, encodeContent } from '../../export/outputs.ts';
import type { InputError } from '../../field/errors.ts';
import { type OpenFrames, openFrames } from '../../io/frames.ts';
import { openAny } from '../../io/read.ts';
import type { Source } from '../../io/types.ts';
import type { PartStream } from '../../io/writers/parts.ts';
import { node } from '../../workers/platform.ts';
import type { ChannelOpener } from '../provider.ts';
import { checkedSettings } from '../recipe.ts';
import { runPlan } from '../series.ts';
import { type Settings, settingsFor } from '../settings.ts';
import { folderStore } from '../tiles/folder.ts';
import { blobStore } from '../tiles/store.ts';
import { type PlannedSet, planSeries } from './plan.ts';
import type { SeriesOutputKind } from './request.ts';

/** What became of one field. */
export interface SeriesRow {
  /** The name of its data set. */
  file: string;
  /** With `frames`. A time is an ISO date where the file gives one. */
  frame?: number;
  time?: string | number;
  /** As they were given, or worked out. */
  floor?: number;
  ceiling?: number;
  features: number;
  /** Why it has no result. */
  error?: InputError;
}

export interface SeriesOptions extends Settings, Watch {
  /** Run the job on each data set among the files. */
  each?: boolean;
  /** A file name for each output, in which `{name}` and `{frame}` make a file for each. */
  outputs?: Partial<Record<SeriesOutputKind, string>>;
  /** Takes each file's bytes as they are made, several files at once. Zarr comes as a zip. If `parts` throws, drop the file. */
  save?(fileName: string, parts: AsyncIterable<Uint8Array<ArrayBuffer>>): Promise<unknown>;
  /** Told of each field in turn. */
  onField?(row: SeriesRow): void;
}

async function* partsOf(fileName: string, content: Content): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const { parts } = encodeContent(fileName, content) as { parts: PartStream };
  for await (const part of parts) yield new Uint8Array(part);
}

/** Opens a data set's other arrays. A value that stands for no sample in one array is a true one in another. */
export function arraysOf({ sources }: PlannedSet, settings: Settings): (frame?: number) => ChannelOpener {
  const opened = new Map<string, OpenFrames>();
  return (frame) => async (array) => {
    const options = { ...settingsFor(settings, 'read'), missing: undefined, array };
    if (frame === undefined) return openAny([...sources], options);
    const frames = opened.get(array) ?? (await openFrames([...sources], options));
    opened.set(array, frames);
    return frames.open(frames.count > 1 ? frame : 0);
  };
}

export async function seriesOf(sources: Source[], options: SeriesOptions): Promise<SeriesRow[]> {
  const { each, outputs: names = {}, save, onField, signal, onProgress, ...given } = options;
  const settings = checkedSettings(given);
  const outputs = Object.entries(names).flatMap(([output, name]) =>
    name === undefined ? [] : { output: output as SeriesOutputKind, name: name.replace(/(\.zarr)\/*$/i, '$1.zip') },
  );
  if (!each && !settings.frames) throw new TypeError('A series needs `each`, `frames` or both.');
  if (outputs.length > 0 && !save) throw new TypeError('`outputs` need `save`, which is given their bytes.');
  const plan = await planSeries(sources[0].name, sources, { settings, each, outputs }, { signal });
  const engine = createEngine({ threads: settings.threads });
  const rows: SeriesRow[] = [];
  await runPlan(plan, {
    ...{ engine, signal, onProgress },
    channelsOf: (set) => arraysOf(set, settings),
    scratch: () => (node ? folderStore() : { ...blobStore(), close() {} }),
    save: async (name, content) => void (await save?.(name, partsOf(name, content))),
    onField({ planned: { set, frame, time }, limits, count, error }) {
      rows.push({ file: set.name, frame, time, ...limits, features: count, error });
      onField?.(rows[rows.length - 1]);
    },
  }).finally(() => engine.close());
  return rows;
}
