// Every stage in turn, on one machine.
import { countOf } from '../../io/arrays/crop.ts';
import { simplificationOf } from '../steps/simplify.ts';
import { build, merge } from './build.ts';
import type { Job, Means } from './job.ts';
import { label } from './label.ts';
import { type PlanRequest, plan } from './plan.ts';
import { type Output, recorder, recordsFor } from './records.ts';
import { gather, resultAt } from './results.ts';
import { loadSmallTree, type SmallTree } from './small-tree.ts';
import { checkTiledOutput, type Finished, isVolume } from './write.ts';

/** Gathers what the labelling of every tile has left. */
export async function finish(job: Job, small: SmallTree, outputs: Output[]): Promise<Finished> {
  const tallied = await gather(job, small, recordsFor(outputs, job.settings.regions));
  return { job, tallied, result: resultAt(tallied, simplificationOf(job.settings)) };
}

/** Plans, builds and merges. The meter expects one labelling, and the writing of `outputs`. */
export async function runToSmallTree(request: PlanRequest, means: Omit<Means, 'reader'>, outputs: Output[] = []) {
  const { grid } = request.reader;
  const samples = countOf(grid.dims);
  for (const output of outputs) checkTiledOutput(grid, output);
  const onStart: PlanRequest['onStart'] = (job, resumption) => {
    job.meter.expect('building', samples);
    job.meter.expect('labelling', samples);
    job.meter.expect('writing', samples * outputs.filter(isVolume).length);
    request.onStart?.(job, resumption);
  };
  const job = await plan({ ...request, onStart }, means);
  await build(job);
  await merge(job);
  return { job, small: await loadSmallTree(job) };
}

/** Does all but encode the outputs. */
export async function runStages(
  request: PlanRequest,
  outputs: Output[],
  means: Omit<Means, 'reader'>,
): Promise<Finished> {
  const { job, small } = await runToSmallTree(request, means, outputs);
  await label(job, small, recorder(job, small, recordsFor(outputs, job.settings.regions)));
  return finish(job, small, outputs);
}
