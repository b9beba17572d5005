// A worker's entry point. scripts/build-engine.ts bundles it into a string.
import { expose } from 'comlink';
import { promptCollection } from '../workers/garbage.ts';
import { parentEndpoint } from '../workers/platform.ts';
import type { Interruption, Job, Refusal, Report } from './job.ts';
import { work } from './work.ts';

const parent = parentEndpoint();

/** The bytes of shared buffers that jobs have left, and how many are worth a collection. */
let dropped = 0;
const MOST_DROPPED = 2 ** 22;

const api = {
  ready(): void {},

  run(module: WebAssembly.Module, job: Job, worker: number, isWatched: boolean): Report | Interruption | Refusal {
    dropped += 8 * job.values.length;
    if (dropped >= MOST_DROPPED) {
      // By then nothing here refers to the job's buffers.
      setTimeout(promptCollection, 50, dropped);
      dropped = 0;
    }
    return work(module, job, worker, (progress) => isWatched && parent.postMessage({ progress }));
  },
};

export type WorkerApi = typeof api;

expose(api, parent);
