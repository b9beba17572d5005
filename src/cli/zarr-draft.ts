// A Zarr output that several processes write grows in its draft, a hidden folder beside it. The draft holds the output
// as `zarr`, and in `done` a file for each tile whose chunks are all there. It is only ever taken away whole.
import { constants, existsSync, renameSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { encodeContent, type Output } from '../export/outputs.ts';
import { volumeNotes } from '../export/volume-formats.ts';
import { type Volume, zarrLayout } from '../export/volumes.ts';
import type { FolderFile } from '../io/writers/parts.ts';
import type { Result } from '../pipeline/segmentation.ts';
import { discard } from '../pipeline/tiles/folder.ts';
import { eachTile, type TileJob, type TileRange } from '../pipeline/tiles/job.ts';
import { ownMark, removeAbandoned, shortHash, tryToRemove } from '../pipeline/tiles/owners.ts';
import { systemCause } from './files.ts';
import { untilStopped } from './signals.ts';
import { cannotWrite, type Target } from './targets.ts';
import { replaceFolder } from './zarr-folders.ts';

export interface DraftedOutput extends Output {
  draft: string;
}

const PREFIX = '.treeline-blocks-';

export const drafted = ({ output, name }: Output, { folder }: Target, identity: string): DraftedOutput => ({
  output,
  name,
  draft: join(folder, PREFIX + shortHash(`${identity} ${output} ${name}`, 12)),
});

/** A name beside a draft that no other process uses. */
const ownName = (draft: string): string => join(dirname(draft), PREFIX + ownMark());

export const dropDraft = (draft: string): void => discard(draft, ownName(draft));

const isGone = (error: unknown): boolean => Object(error).code === 'ENOENT';

/** Gives the system's failures the output's name. */
const writing = <T>(name: string, work: () => Promise<T>): Promise<T> =>
  work().catch((error) => {
    throw Object(error).syscall ? cannotWrite(name, systemCause(error)) : error;
  });

/** A file is never cut short first, so two processes that write the same bytes to it do no harm. */
async function putFiles(folder: string, files: Iterable<FolderFile> | AsyncIterable<FolderFile>): Promise<void> {
  for await (const { path, bytes } of files) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), bytes, { flag: constants.O_WRONLY | constants.O_CREAT });
  }
}

async function putTiles(job: TileJob, name: string, volume: Volume, draft: string, range?: TileRange) {
  const layout = zarrLayout(name, volume);
  for (const { first } of eachTile(job, range)) {
    const done = `done/${first}`;
    if (existsSync(join(draft, done))) continue;
    // If the draft is taken away meanwhile, this file goes with it, and the rest of the tile never passes for all of it.
    const begun = `${done}.${ownMark()}`;
    await putFiles(draft, [{ path: begun, bytes: new Uint8Array() }]);
    await putFiles(join(draft, 'zarr'), volume.samples.zarrChunks?.([first, first + 1], layout) ?? []);
    renameSync(join(draft, begun), join(draft, done));
  }
}

/** Writes the chunks that the draft lacks, unless another process takes it. That one then writes them. */
export async function fillDraft(job: TileJob, result: Result, output: DraftedOutput, range?: TileRange): Promise<void> {
  const { name, draft } = output;
  const volume = (await result.content(output.output, name)) as Volume;
  await writing(name, () =>
    putTiles(job, name, volume, draft, range).catch((error) => {
      if (!isGone(error) || !existsSync(dirname(draft))) throw error;
      dropDraft(draft);
    }),
  );
}

/** Takes the draft for this process alone, completes it, and gives it the output's name. Returns the format's warnings. */
export async function publishDraft(job: TileJob, result: Result, output: DraftedOutput, target: Target) {
  const { name, draft } = output;
  const volume = (await result.content(output.output, name)) as Volume;
  const own = ownName(draft);
  removeAbandoned(dirname(draft), PREFIX);
  const cleanUp = untilStopped(() => tryToRemove(own));
  await writing(name, async () => {
    try {
      renameSync(draft, own);
    } catch (error) {
      if (!isGone(error)) throw error;
    }
    await putTiles(job, name, volume, own);
    const chunkless = encodeContent(name, { ...volume, samples: { ...volume.samples, async *zarrChunks() {} } });
    await putFiles(join(own, 'zarr'), 'files' in chunkless ? chunkless.files : []);
    replaceFolder(join(own, 'zarr'), target.path);
  }).finally(cleanUp);
  return volumeNotes(name, job.plan.grid, volume.samples.type);
}
