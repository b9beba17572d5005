/** In the tracking worker: the command's run over all frames. */
import { createEngine } from '../../engine/engine.ts';
import { contentBytes } from '../../export/outputs.ts';
import { InputError } from '../../field/errors.ts';
import { planSeries } from '../../pipeline/series/plan.ts';
import type { SeriesOutput } from '../../pipeline/series/request.ts';
import { gatherRows, type HeldRows } from '../../pipeline/series/tables.ts';
import { runPlan, type SeriesContext } from '../../pipeline/series.ts';
import { type Settings, settingsFor } from '../../pipeline/settings.ts';
import { blobStore } from '../../pipeline/tiles/store.ts';
import { channelsOf } from './channels.ts';
import { framesOfInput } from './frames.ts';
import { sourcesOf } from './read.ts';
import type { Tracked, TrackSpan } from './tracked.ts';
import type { Activity, Input, Recipe } from './types.ts';

export interface TrackJob {
  name: string;
  input: Input;
  settings: Settings;
  /** How many frames the page knows of. */
  count: number;
}

type Report = (activity: Activity) => void;

/** Resolves to a file for each output. */
async function run(
  { name, input, settings, count }: TrackJob,
  outputs: SeriesOutput[],
  report: Report,
  listeners?: Pick<SeriesContext, 'onField' | 'onTracks'>,
): Promise<Blob[]> {
  const { sources } = sourcesOf('files' in input ? input.files : []);
  const opened = await framesOfInput(input, settingsFor(settings, 'read'));
  if (opened.count !== count) {
    const cause = `the files have ${opened.count} frames in all, and ${count} of them are open`;
    throw new InputError(name, cause, 'Open only the file that you want tracked');
  }
  const plan = await planSeries(name, sources, { settings, outputs }, { opened });
  const engine = createEngine({ threads: settings.threads });
  const files = new Map<string, Blob>();
  const total = plan.sets[0].fields.length;
  await runPlan(plan, {
    ...{ engine, ...listeners },
    channelsOf: () => (frame) => channelsOf({ ...settings, input, frame } as Recipe),
    scratch: () => ({ ...blobStore(), close() {} }),
    save: async (file, content) => void files.set(file, new Blob(await contentBytes(file, content))),
    onProgress: ({ fraction }) => report({ phase: `${Math.round(fraction * total)} of ${total} frames`, fraction }),
  }).finally(() => engine.close());
  return outputs.map((output) => {
    const file = files.get(output.name);
    if (!file) throw new InputError(name, 'none of these frames has any samples', 'Choose other frames');
    return file;
  });
}

const TABLES: SeriesOutput[] = [
  { output: 'features', name: 'features.csv' },
  { output: 'tracks', name: 'tracks.csv' },
];

export async function trackFrames(job: TrackJob, report: Report): Promise<Tracked> {
  const [frames, starts, slot, track]: number[][] = [[], [0], [], []];
  const [parts, failures]: [HeldRows[], string[]] = [[], []];
  let spans: TrackSpan[] = [];
  const [features, tracks] = await run(job, TABLES, report, {
    onField({ planned, rows: [rows], error }, links) {
      if (error) failures.push(error.message);
      if (rows) parts.push(rows);
      for (const number of links?.track ?? []) {
        slot.push(frames.length);
        track.push(number);
      }
      frames.push(planned.frame ?? 0);
      starts.push(track.length);
    },
    onTracks(_, all) {
      spans = all.map(({ first, last, splitsFrom, mergesInto }) => ({ first, last, splitsFrom, mergesInto, rows: [] }));
    },
  }).catch((error) => {
    // Where every frame fails, the first says why.
    throw failures.length > 0 && failures.length === frames.length ? new Error(failures[0]) : error;
  });
  for (const [row, number] of track.entries()) spans[number - 1].rows.push(row);
  const table = gatherRows(parts.map((part) => [{}, part]));
  const columns: Tracked['columns'] = {};
  for (const [name, cell] of Object.entries(table.columns))
    columns[name] = new Float64Array(table.rows).map((_, row) => Number(cell(row)));
  return { frames, starts, slot, track, columns, spans, failures, tables: { features, tracks } };
}

/** No mask is kept, so this runs over the frames again. */
export const writeTrackMask = async (job: TrackJob, name: string, report: Report): Promise<Blob> =>
  (await run(job, [{ output: 'mask', name }], report))[0];
