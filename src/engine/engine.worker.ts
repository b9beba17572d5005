// A worker's entry point. scripts/build-engine.ts bundles it into a string.
import { expose } from 'comlink';
import { InputError } from '../field/errors.ts';
import type { Mesh } from '../field/field.ts';
import { meshGraph } from '../field/mesh/graph.ts';
import { checkSimplyConnected } from '../field/mesh/topology.ts';
import type { TreeKind } from '../field/tree.ts';
import { promptCollection } from '../workers/garbage.ts';
import { parentEndpoint } from '../workers/platform.ts';
import type { Connected, Interruption, Job, Report } from './job.ts';
import { checkCells } from './refusals.ts';
import { work } from './work.ts';

const parent = parentEndpoint();

const api = {
  ready(): void {},

  connect(mesh: Mesh, kind: TreeKind): Connected {
    try {
      checkCells(mesh);
      const graph = meshGraph(mesh);
      if (kind === 'contour') checkSimplyConnected(mesh, graph);
      return { graph };
    } catch (error) {
      if (error instanceof InputError) return { refusal: { message: error.message, remedy: error.remedy } };
      throw error;
    }
  },

  run(module: WebAssembly.Module, job: Job, worker: number): Report | Interruption {
    // By then nothing here refers to the job's buffers.
    setTimeout(promptCollection, 50, 8 * job.values.length);
    return work(module, job, worker, (progress) => parent.postMessage({ progress }));
  },
};

export type WorkerApi = typeof api;

expose(api, parent);
