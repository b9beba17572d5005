// What the command has to say of a field that is taken block by block.
import { opendir, realpath } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { OpenGrid } from '../io/read.ts';
import { USUAL_MEMORY } from '../pipeline/tiles/budget.ts';
import { type Folder, folderStore } from '../pipeline/tiles/folder.ts';
import { shortHash } from '../pipeline/tiles/owners.ts';
import type { PlanRequest } from '../pipeline/tiles/plan.ts';
import type { Call } from './call.ts';
import { type DiskFile, identityOf, liesIn, statOrNothing } from './files.ts';
import { notesOnReading } from './read.ts';
import { checkNotInputs } from './targets.ts';
import { UsageError } from './usage.ts';

/** What a job takes of a machine's memory, in whole mebibytes. */
export const shareOf = (machine: number): number => Math.min(USUAL_MEMORY, 2 ** 20 * Math.floor(machine / 2 ** 21));

/**
 * The names, sizes and times of the files, and of a Zarr store's chunks, of which there can be too many to list.
 * Outputs can go among a store's labels, so those count only if the `array` that is read is one of them.
 */
export async function fingerprintOf(files: DiskFile[], array = ''): Promise<string> {
  const counts = (name: string): boolean =>
    !name.startsWith('.treeline-') && (name !== 'labels' || array.split('/').includes(name));
  let sum = 0n;
  async function add(path: string, above: string[]): Promise<void> {
    const stats = await statOrNothing(path);
    if (stats?.isFile()) sum += BigInt(`0x${shortHash(`${path} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`, 32)}`);
    // A link can lead round in a circle.
    if (!stats?.isDirectory() || above.includes(identityOf(stats))) return;
    for await (const { name } of await opendir(path))
      if (counts(name)) await add(join(path, name), [...above, identityOf(stats)]);
  }
  for (const path of new Set(files.map(({ name, store }) => resolve(store ? dirname(name) : name))))
    await add(path, []);
  return sum.toString(16);
}

/** The scratch folder is Treeline's to empty, so nothing of the user's may lie in it. */
async function checkApart({ path }: Folder, { files, targets }: Call): Promise<void> {
  const scratch = await realpath(path).catch(() => undefined);
  if (!scratch) return;
  const inputs = await Promise.all(files.map(async ({ name }) => ({ name, path: await realpath(name) })));
  const inside = [...inputs, ...targets].find((file) => liesIn(scratch, file.path));
  if (inside) throw new UsageError(`${inside.name}: it lies among the scratch files. Move it, or give another --work.`);
}

/** `notes` is told how the job stands to an earlier one. */
export async function requestFor(
  call: Call,
  reader: OpenGrid,
  notes: string[],
): Promise<PlanRequest & { store: Folder }> {
  const { options, files, targets } = call;
  await checkNotInputs(targets, files, [reader.grid.array]);
  const store = folderStore(options.work);
  await checkApart(store, call);
  notes.push(...notesOnReading(reader, options));
  return {
    reader,
    settings: options,
    store,
    fingerprint: options.work === undefined ? '' : await fingerprintOf(files, reader.grid.array),
    onStart(_, resumption) {
      if (resumption === 'resumed') notes.push(`The job went on from what ${options.work} held of it.`);
      if (resumption === 'changed')
        notes.push(`The input or the options have changed since ${options.work} was used, so the job began again.`);
    },
  };
}
