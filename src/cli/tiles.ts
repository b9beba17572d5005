// What the command has to say of a field that is taken block by block.
import { createHash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { OpenGrid } from '../io/read.ts';
import { USUAL_MEMORY } from '../pipeline/tiles/budget.ts';
import { type Folder, folderStore } from '../pipeline/tiles/folder.ts';
import type { PlanRequest } from '../pipeline/tiles/plan.ts';
import type { Call } from './call.ts';
import type { DiskFile } from './files.ts';
import { notesOnReading } from './read.ts';
import { checkNotInputs } from './targets.ts';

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
export async function requestFor(
  call: Call,
  reader: OpenGrid,
  notes: string[],
): Promise<PlanRequest & { store: Folder }> {
  const { options, files, targets } = call;
  await checkNotInputs(targets, files);
  notes.push(...notesOnReading(reader, options));
  return {
    reader,
    settings: options,
    store: folderStore(options.work),
    fingerprint: options.work === undefined ? '' : await fingerprintOf(files),
    onStart(_, resumption) {
      if (resumption === 'resumed') notes.push(`The job went on from what ${options.work} held of it.`);
      if (resumption === 'changed')
        notes.push(`The input or the options have changed since ${options.work} was used, so the job began again.`);
    },
  };
}
