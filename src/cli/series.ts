// `tree` with `--each` or `--frames`.
import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createEngine } from '../engine/engine.ts';
import { encodeContent, OUTPUT_FORMATS, type OutputKind } from '../export/outputs.ts';
import { labelPlace } from '../export/volume-formats.ts';
import type { MadeField } from '../pipeline/series/field.ts';
import { checkSeries, planSeries, type SeriesPlan } from '../pipeline/series/plan.ts';
import { runPlan } from '../pipeline/series.ts';
import { threadsWithin } from '../pipeline/tiles/budget.ts';
import { type Folder, folderStore } from '../pipeline/tiles/folder.ts';
import { arraysIn, machineMemory, outputsIn, type TreeOptions } from './call.ts';
import { frameChannels } from './channels.ts';
import { type DiskFile, listFiles, systemCause } from './files.ts';
import { notesOnFlatFeatures, notesOnGlobe, notesOnReading, sidecarsFor } from './read.ts';
import { saveAll } from './save.ts';
import { untilStopped } from './signals.ts';
import { cannotWrite, checkNotInputs, findTargets, type Target } from './targets.ts';
import { longProgress, oneLine, printJson, printNotes, printRows, showProgress } from './terminal.ts';
import { shareOf } from './tiles.ts';
import { asUsage, UsageError } from './usage.ts';

/** Files that are alike have the same things said of them. */
const MOST_NOTES = 8;

/** A name that stands for many files has its folders made. An image's group of labels comes with its first. */
async function targetsOf({ files, outputs }: SeriesPlan): Promise<Map<string, Target>> {
  const byPath = new Map<string, Target>();
  for (const [name, { names }] of files) {
    if (/\{(name|frame)\}/.test(outputs[names.indexOf(name)].name) && !labelPlace(name))
      try {
        mkdirSync(dirname(name), { recursive: true });
      } catch (error) {
        throw cannotWrite(name, systemCause(error));
      }
    const [target] = await findTargets([name]);
    if (byPath.has(target.path))
      throw new UsageError(`${name}: two outputs would be written to it. Give each its own name.`);
    byPath.set(target.path, target);
  }
  return new Map([...byPath.values()].map((target) => [target.name, target]));
}

/** Its own folder, also within `work`, since several fields can be on the disk at once. */
function scratchIn(work?: string): Folder {
  const own = work === undefined ? undefined : join(work, `treeline-field-${randomBytes(4).toString('hex')}`);
  const store = folderStore(own);
  const close = (): void => {
    store.close();
    if (own) rmSync(own, { recursive: true, force: true });
  };
  return { ...store, close };
}

/** Counts the fields, names those that fail, and collects what is to be said of the others. */
class Report {
  readonly counts = { fields: 0, empty: 0, failed: 0, features: 0 };
  readonly notes = new Set<string>();
  private lastError?: string;

  constructor(private readonly options: TreeOptions) {}

  async add({ planned, error, count, about, geometry, result }: MadeField): Promise<void> {
    const { counts, options, notes } = this;
    counts.fields++;
    counts.features += count;
    if (error) {
      counts.failed++;
      showProgress();
      const { set, frame } = planned;
      const file = error.message.includes(set.name) || !options.each ? '' : `${set.name}: `;
      if (file + error.message !== this.lastError)
        console.error(oneLine(`treeline: ${file}${frame === undefined ? '' : `frame ${frame}: `}${error.message}`));
      this.lastError = file + error.message;
      return;
    }
    if (count === 0) counts.empty++;
    const { frame } = planned;
    const said = [
      ...(about ? notesOnReading(about, frame === undefined ? options : { ...options, frame }) : []),
      ...(geometry ? notesOnGlobe(geometry, options) : []),
    ];
    if (result && counts.features === count && (options.mask || options.features))
      said.push(...(await notesOnFlatFeatures(result)).map((note) => `In the first field with any, ${note}`));
    for (const note of said) if (notes.size < MOST_NOTES) notes.add(note);
  }
}

export async function series(paths: string[], options: TreeOptions): Promise<void> {
  const began = performance.now();
  const outputs = outputsIn(options, [...(Object.keys(OUTPUT_FORMATS) as OutputKind[]), 'summary', 'tracks']);
  const request = { settings: options, each: options.each, outputs };
  asUsage(() => checkSeries(paths[0], request));
  const engine = asUsage(() => createEngine({ threads: options.threads, mostThreads: threadsWithin(options.memory) }));
  const files = await listFiles(paths, true);
  showProgress('reading');
  const plan = await planSeries(paths[0], [...files], request, { findSidecar: sidecarsFor(files) });
  const targets = await targetsOf(plan);
  const allTargets = [...targets.values()];
  await checkNotInputs(allTargets, files, arraysIn(options));

  const stores = new Set<Folder>();
  const cleanUp = untilStopped(() => {
    for (const store of stores) store.close();
  });
  const report = new Report(options);
  if (options.resultOf) report.notes.add("A series takes a project's settings alone, and no names or edits.");
  let tracks = 0;
  const warnings = await runPlan(plan, {
    ...{ engine, machine: machineMemory(), tileMemory: shareOf(machineMemory()), onProgress: longProgress() },
    channelsOf: (set) => frameChannels(set.sources as DiskFile[], files, options, allTargets),
    scratch() {
      const store = scratchIn(options.work);
      stores.add(store);
      return store;
    },
    async save(name, content) {
      const target = targets.get(name) as Target;
      // Headers may have named more inputs by now.
      await checkNotInputs([target], files, [Array.isArray(content) ? undefined : content.field.array]);
      await saveAll([{ target, encode: () => encodeContent(name, content) }]);
    },
    onField: (made) => report.add(made),
    onTracks(_, found) {
      tracks += found.length;
    },
  }).finally(() => {
    engine.close();
    cleanUp();
  });

  const { fields, failed } = report.counts;
  if (failed < fields) printNotes([...report.notes, ...warnings]);
  const counts = { ...report.counts, ...(options.track && { tracks }) };
  const [seconds, { threads }] = [(performance.now() - began) / 1000, engine];
  if (failed > 0) process.exitCode = 1;
  if (options.json) return printJson({ ...counts, threads, seconds, kind: options.kind ?? 'contour' });
  const written = outputs.filter(({ output }) => failed < fields || output === 'summary');
  printRows([
    ...Object.entries(counts).filter(([name, count]) => count > 0 || name === 'features'),
    ['seconds', seconds.toFixed(3)],
    ['threads', threads],
    ...written.map(({ output, name }): [string, string] => [`--${output}`, name]),
  ]);
}
