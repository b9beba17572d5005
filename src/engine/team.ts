// Runs one job on its threads: workers of the pool, and before them perhaps the calling thread.
import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import type { Answer, Job, Report } from './job.ts';
import { limitOf } from './orders.ts';
import type { Pool } from './pool.ts';
import { outOfMemory } from './refusals.ts';

/** The calling thread's part in a job. */
export type OwnPart = (job: Job, ready: Promise<unknown>) => Promise<Answer>;

/** Gives the threads' reports if all finished it. The samples are there once `ready`. */
export async function runOnTeam(
  pool: Pool,
  field: Field,
  job: Job,
  signal: AbortSignal,
  ownPart?: OwnPart,
  ready?: Promise<void>,
): Promise<Report[]> {
  const [isWatched, first] = [Boolean(pool.onProgress), ownPart ? 1 : 0];
  const calls = pool.workers.slice(0, job.threads - first).map((worker, i) => worker.run(job, first + i, isWatched));
  const others = pool.answer(Promise.all(calls));
  // The samples of a job that has been stopped may never come.
  const own = ownPart?.(job, Promise.race([ready, calls.length > 0 ? others : aborted(signal)]));
  const [mine, theirs] = await Promise.all([own, others, ready && Promise.race([ready, others])]);
  signal.throwIfAborted();
  const answers = mine ? [mine, ...theirs] : theirs;
  const told = answers.filter((answer) => typeof answer !== 'string');
  for (const answer of told)
    if ('refusal' in answer) throw Object.assign(new InputError(field.name, '', ''), answer.refusal);
  if (told.length < answers.length) throw outOfMemory(field, job, limitOf(job));
  return told as Report[];
}

const aborted = (signal: AbortSignal): Promise<unknown> =>
  new Promise((resolve) => signal.addEventListener('abort', resolve));
