// Every stage in turn, on one machine.

import type { Run } from '../../engine/types.ts';
import { isVolume, type Output } from '../../export/outputs.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { ChannelOpener, Provider } from '../provider.ts';
import type { Context } from '../steps/step.ts';
import { build, merge } from './build.ts';
import { Crowded } from './build-tiles.ts';
import { planChannels } from './channels.ts';
import { type Gathered, gather } from './gather.ts';
import type { TileJob } from './job.ts';
import { type LabelledTile, label } from './label.ts';
import { type PlanRequest, plan } from './plan.ts';
import { checkTiledOutput, tiledProvider } from './provider.ts';
import { recorder, recordsFor } from './records.ts';
import { loadSmallTree } from './small-tree.ts';

export interface TileRequest extends PlanRequest {
  /** The tiles keep what these need, and no more. */
  outputs: Output[];
  /** For the settings' `measure`. */
  openChannel?: ChannelOpener;
  /** Shown each tile as it is labelled. */
  onTile?(labelled: LabelledTile): void;
}

export interface Tiled {
  job: TileJob;
  gathered: Gathered;
  run: Run;
}

function runOf({ meter, settings, engine, memoryBytes }: TileJob): Run {
  const { reading, surveying, writing, ...phases } = meter.phases;
  const seconds = Object.values(phases).reduce((sum, own) => sum + own, 0);
  const details = { longestTask: 0, timeline: [], arcTasks: [], remaining: [], trunkShare: {} };
  return { method: settings.method ?? 'reduced', threads: engine.threads, seconds, phases, memoryBytes, ...details };
}

/** Gathers what the labelling of every tile has left for these outputs. */
export async function finish(job: TileJob, outputs: Output[]): Promise<Tiled & { provider: Provider }> {
  const gathered = await gather(job, await loadSmallTree(job), recordsFor(outputs, job.settings));
  return { job, gathered, run: runOf(job), provider: tiledProvider(gathered, job) };
}

/** Labels the tiles that lack a record for these outputs, and gathers. */
export async function labelFor(
  job: TileJob,
  outputs: Output[],
  { onTile, openChannel }: Pick<TileRequest, 'onTile' | 'openChannel'> = {},
): ReturnType<typeof finish> {
  const small = await loadSmallTree(job);
  await label(job, small, { ...recorder(job, small, recordsFor(outputs, job.settings), openChannel), onTile });
  return finish(job, outputs);
}

/** Does all but encode the outputs. */
export async function runStages(request: TileRequest, context: Context): ReturnType<typeof finish> {
  const { outputs } = request;
  const { grid } = request.reader;
  const samples = countOf(grid.dims);
  for (const output of outputs) checkTiledOutput(grid, output);
  // If they do not start, the first build says so.
  context.engine.start(true).catch(() => {});
  const onStart: PlanRequest['onStart'] = (job, resumption) => {
    job.meter.expect('building', samples);
    job.meter.expect('labelling', samples);
    job.meter.expect('writing', samples * outputs.filter(isVolume).length);
    request.onStart?.(job, resumption);
  };
  const job = await plan({ ...request, onStart }, context, true);
  try {
    await planChannels(job, request.openChannel);
    await build(job);
    await job.copy?.finished;
  } catch (error) {
    await job.copy?.stop();
    if (!(error instanceof Crowded)) throw error;
    return runStages(request, context);
  }
  await merge(job);
  return labelFor(job, outputs, request);
}
