// The stages of a job that goes block by block, one to a process. They talk only through the work folder.
import { basename, dirname, join, resolve } from 'node:path';
import { createEngine } from '../engine/engine.ts';
import { isVolume, isZarr } from '../export/outputs.ts';
import { InputError } from '../field/errors.ts';
import { type OpenGrid, openGrid } from '../io/read.ts';
import { type Result, segmentationOf } from '../pipeline/segmentation.ts';
import { parseOptions, type Settings, settingsFor } from '../pipeline/settings.ts';
import { simplificationOf } from '../pipeline/steps/simplify.ts';
import { once } from '../pipeline/steps/step.ts';
import { build, merge } from '../pipeline/tiles/build.ts';
import { planChannels } from '../pipeline/tiles/channels.ts';
import { folderStore } from '../pipeline/tiles/folder.ts';
import { needed, PLAN, type Plan, samplesIn, startJob, type TileJob, type TileRange } from '../pipeline/tiles/job.ts';
import { label } from '../pipeline/tiles/label.ts';
import { plan } from '../pipeline/tiles/plan.ts';
import { checkTiledOutput } from '../pipeline/tiles/provider.ts';
import { recorder, recordsFor } from '../pipeline/tiles/records.ts';
import { loadSmallTree } from '../pipeline/tiles/small-tree.ts';
import { finish } from '../pipeline/tiles/stages.ts';
import { load, save } from '../pipeline/tiles/store.ts';
import { checkTablesFit } from '../pipeline/tiles/tables.ts';
import { checkVolumesFit } from '../pipeline/tiles/volumes.ts';
import { checkCall, type TreeOptions } from './call.ts';
import { channelOpener } from './channels.ts';
import { type DiskFile, listFiles } from './files.ts';
import { notesOnMissing, sidecarsFor } from './read.ts';
import { release, reserve } from './reservation.ts';
import { findTargets, type Target } from './targets.ts';
import { longProgress, printJson, printNotes, printRows } from './terminal.ts';
import { fingerprintOf, requestFor } from './tiles.ts';
import { saveResult } from './tree.ts';
import type { Share } from './usage.ts';
import { type DraftedOutput, drafted, dropDraft, fillDraft, publishDraft } from './zarr-draft.ts';

export type Stage = 'build' | 'merge' | 'label' | 'write' | 'finish';

/** The call of the first stage, with paths that hold from any folder. */
interface Order {
  paths: string[];
  /** All that the fingerprint is of, with the files that a header or an option names. */
  files: string[];
  fingerprint: string;
  /** Where the paths of `--measure` are from. */
  folder: string;
  threads: number;
  outputs: DraftedOutput[];
  /** The plan's. */
  identity: string;
}

/** It lies beside the jobs' folders, and says which of them the stages are for. */
const ORDER = 'stages';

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
  const openChannel = channelOpener([...call.files], call.files, options, targets);
  const reader = await open(call.files, options);
  // Their files count in the fingerprint.
  for (const name of options.measure ?? []) await openChannel(name);
  for (const output of call.outputs) checkTiledOutput(reader.grid, output);
  checkVolumesFit(reader.grid, call.outputs, options);
  const notes: string[] = [];
  const request = await requestFor(call, reader, notes);
  const { store } = request;
  const shared = folderStore(options.work);
  const earlier = await load<Order>(shared, ORDER);
  const names = targets.map(({ path, name }) => join(dirname(path), basename(name)));
  let undo = (): void => {};
  const onEnter = async (identity: string): Promise<void> => {
    undo = reserve(store, identity, names);
  };
  const job = await plan({ ...request, onEnter }, { engine, onProgress: longProgress() })
    .then((planned) => planChannels(planned, openChannel).then(() => planned))
    .catch((error) => {
      undo();
      throw error;
    })
    .finally(() => engine.close());

  const { identity } = job.plan;
  const outputs = call.outputs.map(({ output }, i) => drafted({ output, name: names[i] }, targets[i], identity));
  for (const { draft } of earlier?.outputs ?? [])
    if (!outputs.some((output) => output.draft === draft)) dropDraft(draft);
  const { fingerprint } = request;
  const inputs = paths.map((path) => resolve(path));
  const files = call.files.map(({ name }) => resolve(name));
  await save(shared, ORDER, {
    paths: inputs,
    files,
    fingerprint,
    folder: process.cwd(),
    threads: engine.threads,
    outputs,
    identity,
  } satisfies Order);
  printNotes([...notes, ...reader.notesOnSamples()]);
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
  const order = await needed<Order>({ store }, ORDER);
  await store.enter(order.identity);
  const planned = await needed<Plan>({ store }, PLAN);
  const engine = createEngine({ threads: options.threads ?? order.threads });
  let opened: OpenGrid | undefined;
  const reader = once(async () => {
    opened = await open(await listFiles(order.paths), parseOptions(planned.options));
    return opened;
  });
  const job = startJob(planned, { engine, store, reader, onProgress: longProgress() });
  try {
    const notes = await perform(stage, job, order, share?.(job.top.count));
    if (stage === 'finish') release(store, order.identity);
    printNotes([...(opened?.notesOnSamples() ?? []), ...notes]);
  } finally {
    engine.close();
  }
}

/** Returns the notes for the user. */
async function perform(stage: Stage, job: TileJob, order: Order, range?: TileRange): Promise<string[]> {
  const { outputs } = order;
  if (stage === 'build') {
    job.meter.expect('building', samplesIn(job, range));
    await build(job, range);
  } else if (stage === 'merge') await merge(job);
  else if (stage === 'label') {
    const small = await loadSmallTree(job);
    job.meter.expect('labelling', samplesIn(job, range));
    const inputs = await listFiles(job.settings.measure ? order.paths : []);
    const openChannel = channelOpener(inputs, [...inputs], job.settings, [], order.folder);
    await label(job, small, recorder(job, small, recordsFor(outputs, job.settings), openChannel), range);
  } else return write(job, order, stage === 'finish', range);
  return [];
}

async function write(job: TileJob, order: Order, finishes: boolean, range?: TileRange): Promise<string[]> {
  const { outputs } = order;
  const { provider } = await finish(job, outputs);
  const segmentation = segmentationOf(provider);
  checkTablesFit(segmentation, outputs, job.settings, job.engine.threads);
  const result = segmentation.at(simplificationOf(job.settings));
  job.meter.expect('writing', samplesIn(job, range) * outputs.filter(finishes ? isVolume : isZarr).length);
  for (const output of outputs.filter(isZarr)) await fillDraft(job, result, output, range);
  if (!finishes) return [];
  if (!job.plan.isCopied) await checkUnchanged(job, order);
  const warnings = await publish(job, result, outputs);
  return [...notesOnMissing(provider.vertices.geometry, provider.missing()), ...warnings];
}

async function checkUnchanged({ plan: { grid } }: TileJob, { paths, files, fingerprint }: Order): Promise<void> {
  if ((await fingerprintOf(await listFiles([...paths, ...files]), grid.array)) === fingerprint) return;
  throw new InputError(grid.name, 'it has changed since the job was planned', 'Run the stages again, from "plan"');
}

/** Returns the warnings about the outputs' formats. */
async function publish(job: TileJob, result: Result, outputs: DraftedOutput[]): Promise<string[]> {
  const others = outputs.filter((output) => !isZarr(output));
  const targets = await findTargets(outputs.map(({ name }) => name));
  const targetOf = (output: DraftedOutput): Target => targets[outputs.indexOf(output)];
  const warnings = await saveResult(result, others, others.map(targetOf));
  for (const output of outputs.filter(isZarr))
    warnings.push(...(await publishDraft(job, result, output, targetOf(output))));
  return warnings;
}
