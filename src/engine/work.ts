// One worker's part in a job.
import { allocateBuffer, SAMPLE_TYPES, sampleType } from '../field/samples.ts';
import { TREE_KINDS } from '../field/tree.ts';
import { clock, type EndedTasks, type Interruption, type Job, type Report } from './job.ts';
import { Interrupted, instantiate, type Kernels, resultVector } from './kernels.ts';
import { createMemory, stopJob } from './memory.ts';
import { phasesOf } from './phases.ts';
import type { Progress, Span } from './types.ts';

function describeJob(kernels: Kernels, job: Job, worker: number): void {
  kernels.joinTeam(worker, job.threads, job.tuning.grain ?? 2 ** 31 - 1);
  kernels.openArena(job.limitPages);
  kernels.setJob(TREE_KINDS.indexOf(job.kind), job.method === 'reduced', job.values.length);
  kernels.setSamples(SAMPLE_TYPES.indexOf(sampleType(job.values)), job.missingValues.length);
  kernels.setMesh(job.graph?.pieces ?? 0);
  kernels.setGrid(...job.dims);
}

function runPhases(kernels: Kernels, job: Job, worker: number, onProgress: (progress: Progress) => void): Span[] {
  const phases = phasesOf(job.kind, job.method);
  const total = phases.reduce((sum, { weight }) => sum + weight[job.method], 0);
  let done = 0;
  return phases.map(({ name, weight, run }) => {
    if (worker === 0) onProgress({ phase: name, fraction: done / total });
    done += weight[job.method];
    const start = clock() - job.began;
    const busyBefore = kernels.busyMilliseconds();
    run(kernels, job.tuning);
    const busy = (kernels.busyMilliseconds() - busyBefore) / 1000;
    return { worker, phase: name, start, end: clock() - job.began, busy };
  });
}

function collect(kernels: Kernels, memory: WebAssembly.Memory, job: Job): Report['result'] {
  const copyOf = (index: number): Int32Array => {
    const vector = resultVector(kernels, memory, index);
    const copy = new Int32Array(allocateBuffer(vector.byteLength));
    copy.set(vector);
    return copy;
  };
  const labels = job.memory ? (job.labels ?? resultVector(kernels, memory, 3)) : copyOf(3);
  return {
    tree: { kind: job.kind, nodeVertex: copyOf(0), arcDown: copyOf(1), arcUp: copyOf(2), labels },
    trunkShare: {
      join: job.kind === 'split' ? undefined : kernels.trunkShare(0),
      split: job.kind === 'join' ? undefined : kernels.trunkShare(1),
    },
  };
}

export function work(
  module: WebAssembly.Module,
  job: Job,
  worker: number,
  onProgress: (progress: Progress) => void,
): Report | Interruption {
  const memory = job.memory ?? createMemory(false);
  try {
    const ended: EndedTasks[] = [];
    const kernels = instantiate(module, memory, job, ended);
    describeJob(kernels, job, worker);
    const spans = runPhases(kernels, job, worker, onProgress);
    const result = worker === 0 ? collect(kernels, memory, job) : undefined;
    return { spans, ended, peakPages: kernels.peakPages(), result };
  } catch (error) {
    // The others would wait for this worker for ever.
    stopJob(memory);
    if (error instanceof Interrupted) return error.why;
    throw error;
  }
}
