// A worker's entry point. scripts/build-engine.ts bundles it into a string.
import { expose } from 'comlink';
import { promptCollection } from '../workers/garbage.ts';
import { parentEndpoint } from '../workers/platform.ts';
import type { Interruption, Job, Refusal, Report } from './job.ts';
import { work } from './work.ts';

const parent = parentEndpoint();

const api = {
  ready(): void {},

  run(module: WebAssembly.Module, job: Job, worker: number): Report | Interruption | Refusal {
    // By then nothing here refers to the job's buffers.
    setTimeout(promptCollection, 50, 8 * job.values.length);
    return work(module, job, worker, (progress) => parent.postMessage({ progress }));
  },
};

export type WorkerApi = typeof api;

expose(api, parent);
