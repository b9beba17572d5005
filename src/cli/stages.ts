// The stages of a job that goes block by block, one to a process. They talk only through the work folder.
import { createHash } from 'node:crypto';
import { constants, existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { createEngine } from '../engine/engine.ts';
import { isVolume, isZarr, type Output } from '../export/outputs.ts';
import { volumeNotes } from '../export/volume-formats.ts';
import type { Volume } from '../export/volumes.ts';
import { InputError } from '../field/errors.ts';
import { type OpenGrid, openGrid } from '../io/read.ts';
import type { FolderFile } from '../io/writers/parts.ts';
import { zarrMetadata } from '../io/writers/zarr.ts';
import { type Result, segmentationOf } from '../pipeline/segmentation.ts';
import { parseOptions, type Settings, settingsFor } from '../pipeline/settings.ts';
import { simplificationOf } from '../pipeline/steps/simplify.ts';
import { once } from '../pipeline/steps/step.ts';
import { build, merge } from '../pipeline/tiles/build.ts';
import { folderStore } from '../pipeline/tiles/folder.ts';
import {
  needed,
  PLAN,
  type Plan,
  samplesIn,
  startJob,
  type TileJob,
  type TileRange,
  tilesIn,
} from '../pipeline/tiles/job.ts';
import { label } from '../pipeline/tiles/label.ts';
import { plan } from '../pipeline/tiles/plan.ts';
import { checkTiledOutput } from '../pipeline/tiles/provider.ts';
import { recorder, recordsFor } from '../pipeline/tiles/records.ts';
import { loadSmallTree } from '../pipeline/tiles/small-tree.ts';
import { finish } from '../pipeline/tiles/stages.ts';
import { load, save } from '../pipeline/tiles/store.ts';
import { checkCall, type TreeOptions } from './call.ts';
import { type DiskFile, listFiles, systemCause } from './files.ts';
import { notesOnMissing, sidecarsFor } from './read.ts';
import { replaceFolder } from './save.ts';
import { cannotWrite, findTargets } from './targets.ts';
import { longProgress, printJson, printNotes, printRows } from './terminal.ts';
import { fingerprintOf, requestFor } from './tiles.ts';
import { saveResult } from './tree.ts';
import type { Share } from './usage.ts';

export type Stage = 'build' | 'merge' | 'label' | 'write' | 'finish';

/** The call of the first stage, with paths that hold from any folder. */
interface Order {
  paths: string[];
  fingerprint: string;
  threads: number;
  /** A Zarr output grows in its `draft`, a hidden folder beside it. */
  outputs: (Output & { draft: string })[];
}

const ORDER = 'order';

async function open(files: DiskFile[], settings: Settings): Promise<OpenGrid> {
  const reader = await openGrid([...files], { ...settingsFor(settings, 'read'), findSidecar: sidecarsFor(files) });
  if (reader) return reader;
  throw new InputError(
    files[0].name,
    'it is a mesh, and only a grid can be taken block by block',
    'Use "treeline tree"',
  );
}

export async function planStage(paths: string[], options: TreeOptions & { work: string }): Promise<void> {
  const call = await checkCall(paths, options);
  const { engine, targets } = call;
  const reader = await open(call.files, options);
  for (const output of call.outputs) checkTiledOutput(reader.grid, output);
  const notes: string[] = [];
  const request = await requestFor(call, reader, notes);
  const { store } = request;
  const earlier = await load<Order>(store, ORDER);
  const job = await plan(request, { engine, onProgress: longProgress() }).finally(() => engine.close());

  const outputs = call.outputs.map(({ output }, i) => {
    const name = join(dirname(targets[i].path), basename(targets[i].name));
    const hash = createHash('sha256').update(`${job.plan.identity} ${output} ${name}`).digest('hex');
    return { output, name, draft: join(dirname(name), `.treeline-${hash.slice(0, 12)}`) };
  });
  for (const { draft } of earlier?.outputs ?? [])
    if (!outputs.some((output) => output.draft === draft)) await rm(draft, { recursive: true, force: true });
  const { fingerprint } = request;
  const order: Order = { paths: paths.map((path) => resolve(path)), fingerprint, threads: engine.threads, outputs };
  await save(store, ORDER, order);
  printNotes(notes);
  const {
    plan: { grid, sides },
    top,
  } = job;
  if (options.json) printJson({ blocks: top.count, block: sides, dims: grid.dims });
  else
    printRows([
      ['blocks', top.count],
      ['block', sides.join('x')],
    ]);
}

export async function runStage(
  stage: Stage,
  options: { work: string; threads?: number },
  share?: Share,
): Promise<void> {
  const store = folderStore(options.work);
  const [order, planned] = [await needed<Order>({ store }, ORDER), await needed<Plan>({ store }, PLAN)];
  const engine = createEngine({ threads: options.threads ?? order.threads });
  const files = once(() => listFiles(order.paths));
  const reader = once(async () => open(await files(), parseOptions(planned.options)));
  const job = startJob(planned, { engine, store, reader, onProgress: longProgress() });
  const range = share?.(job.top.count);
  const { outputs } = order;
  try {
    if (stage === 'build') {
      job.meter.expect('building', samplesIn(job, range));
      return await build(job, range);
    }
    if (stage === 'merge') return await merge(job);
    if (stage === 'label') {
      const small = await loadSmallTree(job);
      job.meter.expect('labelling', samplesIn(job, range));
      return await label(job, small, recorder(job, small, recordsFor(outputs, job.settings)), range);
    }
    const { provider } = await finish(job, outputs);
    const result = segmentationOf(provider).at(simplificationOf(job.settings));
    job.meter.expect('writing', samplesIn(job, range) * outputs.filter(stage === 'write' ? isZarr : isVolume).length);
    for (const output of outputs.filter(isZarr)) await writeChunks(job, result, output, range);
    if (stage === 'write') return;
    if (!planned.isCopied) await reader().then(async () => checkUnchanged(job, order, await files()));
    const warnings = await publish(job, result, outputs);
    printNotes([...notesOnMissing(provider.vertices.geometry, provider.missing()), ...warnings]);
  } finally {
    engine.close();
    printNotes([]);
  }
}

async function checkUnchanged({ plan: { grid } }: TileJob, { fingerprint }: Order, files: DiskFile[]): Promise<void> {
  if ((await fingerprintOf(files)) === fingerprint) return;
  throw new InputError(grid.name, 'it has changed since the job was planned', 'Run the stages again, from "plan"');
}

/** A file is never cut short first, so two processes that write the same bytes to it do no harm. */
async function putFiles(name: string, folder: string, files: Iterable<FolderFile> | AsyncIterable<FolderFile>) {
  for await (const { path, bytes } of files)
    try {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), bytes, { flag: constants.O_WRONLY | constants.O_CREAT });
    } catch (error) {
      throw cannotWrite(name, systemCause(error));
    }
}

async function writeChunks(
  job: TileJob,
  result: Result,
  { output, name, draft }: Order['outputs'][0],
  range?: TileRange,
) {
  const { samples } = (await result.content(output, name)) as Volume;
  for (const { first } of tilesIn(job, range)) {
    const done = `done/${first}`;
    if (existsSync(join(draft, done))) continue;
    await putFiles(name, join(draft, 'zarr'), samples.zarrChunks?.([first, first + 1]) ?? []);
    await putFiles(name, draft, [{ path: done, bytes: new Uint8Array() }]);
  }
}

/** Returns the warnings about the outputs' formats. */
async function publish({ plan: { grid } }: TileJob, result: Result, outputs: Order['outputs']): Promise<string[]> {
  const targets = await findTargets(outputs.map(({ name }) => name));
  const all = outputs.map((output, i) => ({ ...output, target: targets[i] }));
  const others = all.filter((output) => !isZarr(output));
  const warnings = await saveResult(
    result,
    others,
    others.map(({ target }) => target),
  );
  for (const { output, name, draft, target } of all.filter(isZarr)) {
    const { kind, samples } = (await result.content(output, name)) as Volume;
    warnings.push(...volumeNotes(name, grid, samples.type));
    await putFiles(name, join(draft, 'zarr'), zarrMetadata(grid, samples.type, kind));
    // If this is stopped now, the chunks are written again.
    await rm(join(draft, 'done'), { recursive: true });
    replaceFolder(join(draft, 'zarr'), target.path);
    await rm(draft, { recursive: true });
  }
  return warnings;
}
