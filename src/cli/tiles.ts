// `tree` for a field that is taken block by block.
import { createHash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { volumeNotes } from '../export/volume-formats.ts';
import { countOf } from '../io/arrays/crop.ts';
import type { OpenGrid } from '../io/read.ts';
import { USUAL_MEMORY } from '../pipeline/tiles/budget.ts';
import { folderStore } from '../pipeline/tiles/folder.ts';
import type { PlanRequest } from '../pipeline/tiles/plan.ts';
import type { Output } from '../pipeline/tiles/records.ts';
import { runStages } from '../pipeline/tiles/run.ts';
import { encodeOutput, type Finished, isVolume, typeOf } from '../pipeline/tiles/write.ts';
import { type Call, type Outcome, printOutcome } from './call.ts';
import type { DiskFile } from './files.ts';
import { notesOnMissing, notesOnReading } from './read.ts';
import { saveAll } from './save.ts';
import { untilStopped } from './signals.ts';
import { checkNotInputs } from './targets.ts';
import { longProgress, printNotes } from './terminal.ts';

/** What a job takes of a machine's memory, in whole mebibytes. */
export const shareOf = (machine: number): number => Math.min(USUAL_MEMORY, 2 ** 20 * Math.floor(machine / 2 ** 21));

/** The names, sizes and times of the files, and of a Zarr store's chunks. */
export async function fingerprintOf(files: DiskFile[]): Promise<string> {
  const hash = createHash('sha256');
  for (const [name, { store }] of new Map(files.map((file) => [resolve(file.name), file]))) {
    const within = store ? await readdir(dirname(name), { recursive: true }) : [];
    for (const path of [name, ...within.sort().map((entry) => join(dirname(name), entry))]) {
      const stats = await stat(path, { bigint: true });
      if (stats.isFile()) hash.update(`${path} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}\n`);
    }
  }
  return hash.digest('hex');
}

/** `notes` is told how the job stands to an earlier one. */
export async function requestFor(call: Call, reader: OpenGrid, notes: string[]): Promise<PlanRequest> {
  const { options, files, targets } = call;
  await checkNotInputs(targets, files);
  notes.push(...notesOnReading(reader, options));
  return {
    reader,
    settings: options,
    fingerprint: options.work === undefined ? '' : await fingerprintOf(files),
    onStart(_, resumption) {
      if (resumption === 'resumed') notes.push(`The job went on from what ${options.work} held of it.`);
      if (resumption === 'changed')
        notes.push(`The input or the options have changed since ${options.work} was used, so the job began again.`);
    },
  };
}

export function notesOnResults({ job, tallied }: Finished, outputs: Output[]): string[] {
  const { grid, sizes } = tallied;
  const samples = countOf(grid.dims);
  return [
    ...notesOnMissing(grid, samples - sizes.reduce((sum, size) => sum + size, 0), samples),
    ...outputs.filter(isVolume).flatMap(({ output, name }) => volumeNotes(name, grid, typeOf(job, output))),
  ];
}

export function outcomeOf({ job, result }: Finished): Outcome {
  const { reading, surveying, writing, ...phases } = job.meter.phases;
  return {
    vertices: countOf(job.plan.grid.dims),
    arcs: result.simplified.arcDown.length,
    threads: job.engine.threads,
    memoryBytes: job.memoryBytes,
    phases,
    seconds: Object.values(phases).reduce((sum, seconds) => sum + seconds, 0),
    blocks: job.top.count,
  };
}

export async function treeInTiles(call: Call, reader: OpenGrid): Promise<void> {
  const { options, outputs, targets, engine } = call;
  const store = folderStore(options.work);
  const close = untilStopped(store.close);
  try {
    const notes: string[] = [];
    const request = await requestFor(call, reader, notes);
    const finished = await runStages(request, outputs, { engine, store, onProgress: longProgress() });
    await saveAll(outputs.map((output, i) => ({ target: targets[i], encode: () => encodeOutput(finished, output) })));
    printNotes([...notes, ...notesOnResults(finished, outputs)]);
    printOutcome(call, outcomeOf(finished));
  } finally {
    engine.close();
    close();
  }
}
