// What a worker of the pool answers to.
import { expose } from 'comlink';
import { promptCollection } from '../workers/garbage.ts';
import { parentEndpoint } from '../workers/platform.ts';
import type { Answer, Job } from './job.ts';
import { finish, work } from './work.ts';

export interface WorkerApi {
  /** Call it first. A module that is sent with each job would have its exports wrapped anew for each. */
  load(module: WebAssembly.Module): void;
  run(job: Job, worker: number, isWatched: boolean): Answer;
  /** See `Engine.chore`. */
  chore(name: string, input: unknown): unknown;
}

/** The bytes of shared buffers that are worth a collection. */
const MOST_DROPPED = 2 ** 22;
/** A job that recycles leaves only its instance behind. So many of those are worth one too. */
const RECYCLED_JOBS = 16;

export function serve(chores: Record<string, (input: never) => unknown>): void {
  const parent = parentEndpoint();
  let module: WebAssembly.Module;
  let dropped = 0;
  const api: WorkerApi = {
    load(given) {
      module = given;
    },
    run(job, worker, isWatched) {
      const answer = finish(work(module, job, worker, (progress) => isWatched && parent.postMessage({ progress })));
      dropped += job.recycle ? MOST_DROPPED / RECYCLED_JOBS : 8 * job.values.length;
      if (dropped >= MOST_DROPPED) {
        // By then nothing here refers to the job's buffers, and a command with one job has ended.
        setTimeout(promptCollection, 300, dropped);
        dropped = 0;
      }
      return answer;
    },
    chore: (name, input) => chores[name](input as never),
  };
  expose(api, parent);
}
