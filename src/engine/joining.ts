// The calling thread as the first of a job's threads, for a caller that may block. That spares a worker.
import type { Answer, Job } from './job.ts';
import type { Progress } from './types.ts';
import { finish, work } from './work.ts';

/** It goes on once the samples are `ready`, so until then it is free to read them. */
export async function join(
  module: WebAssembly.Module,
  job: Job,
  ready: Promise<unknown>,
  onProgress?: (progress: Progress) => void,
): Promise<Answer> {
  const steps = work(module, job, 0, onProgress);
  const first = steps.next();
  if (first.done) return first.value;
  await ready;
  return finish(steps);
}
