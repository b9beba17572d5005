// One worker's part in a job.
import { InputError } from '../field/errors.ts';
import { allocateBuffer, SAMPLE_TYPES, sampleType } from '../field/samples.ts';
import { CONNECTIVITIES, type Presimplified, TREE_KINDS } from '../field/tree.ts';
import { waitFor } from './arrival.ts';
import { Interrupted } from './host.ts';
import { type Answer, clock, type EndedTasks, type Job, type Report } from './job.ts';
import { instantiate, type Kernels, vectorAt } from './kernels.ts';
import { createMemory, isStopped, stopJob } from './memory.ts';
import { type Phase, phasesOf } from './phases.ts';
import { simplifyingFor } from './simplifying.ts';
import { roomFor } from './transforms.ts';
import type { Progress, Span } from './types.ts';

function describeJob(kernels: Kernels, job: Job, worker: number): void {
  kernels.joinTeam(worker, job.threads, job.tuning.grain ?? 2 ** 31 - 1);
  kernels.openArena(job.limitPages);
  kernels.setJob(
    TREE_KINDS.indexOf(job.kind),
    CONNECTIVITIES.indexOf(job.connectivity),
    job.method === 'reduced',
    job.values.length,
  );
  const { samples, hasFloor, hasCeiling } = job.missing;
  kernels.setSamples(SAMPLE_TYPES.indexOf(sampleType(job.values)), samples.length, hasFloor, hasCeiling);
  kernels.setGrid(...job.dims);
  kernels.setPeriodic(job.periodicAxes);
}

/** The least step of the progress bar that is worth a message. */
const PROGRESS_STEP = 0.02;

/** Tells of each phase as it begins, and of the progress within those that report it. */
class Reporter {
  private phase = '';
  private done = 0;
  private share = 0;
  private told = 0;

  constructor(private readonly onProgress?: (progress: Progress) => void) {}

  begin(phase: string, share: number): void {
    this.done += this.share;
    Object.assign(this, { phase, share, told: -1 });
    this.advanced(0);
  }

  advanced = (part: number): void => {
    const fraction = this.done + part * this.share;
    if (fraction < this.told + PROGRESS_STEP) return;
    this.told = fraction;
    this.onProgress?.({ phase: this.phase, fraction });
  };
}

/** Holds a worker back until the samples that it needs have been read. */
class Gate {
  waited = 0;
  /** A little work that needs no samples. It says whether there is more. */
  meanwhile = (): boolean => false;
  private known: number;

  constructor(
    private readonly job: Job,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.known = job.arrival ? 0 : Infinity;
  }

  needs = (samples: number): void => {
    const { job } = this;
    if (samples <= this.known || !job.arrival) return;
    const began = clock();
    waitFor(job.arrival, samples, () => {
      if (isStopped(this.memory)) throw new Interrupted('stopped');
      return this.meanwhile();
    });
    this.waited += clock() - began;
    this.known = samples;
    if (samples < job.values.length || !job.from) return;
    const [lowest, highest] = job.arrival.range;
    job.simplify = simplifyingFor([lowest, highest], job.from);
  };
}

function runPhases(kernels: Kernels, job: Job, worker: number, reporter: Reporter, gate: Gate): Span[] {
  let phases = phasesOf(job);
  const total = phases.reduce((sum, { weight }) => sum + weight, 0);
  const runPhase = ({ name, weight, run }: Phase): Span => {
    reporter.begin(name, weight / total);
    const start = clock() - job.began;
    const busyBefore = kernels.busyMilliseconds();
    run(kernels, job);
    gate.needs(job.values.length);
    const busy = (kernels.busyMilliseconds() - busyBefore) / 1000;
    return { worker, phase: name, start, end: clock() - job.began, busy };
  };
  const first = runPhase(phases[0]);
  // A percentage of a range that has turned out to be 0 simplifies nothing.
  if (job.arrival) phases = phasesOf(job);
  return [first, ...phases.slice(1).map(runPhase)];
}

function describeSimplifying(kernels: Kernels, { simplify }: Job): Presimplified | undefined {
  return (
    simplify && {
      below: kernels.prunedBelow.value,
      range: simplify.range,
      unsimplifiedArcs: kernels.unsimplifiedArcs.value,
    }
  );
}

function copyOf(vector: Int32Array): Int32Array {
  const copy = new Int32Array(allocateBuffer(vector.byteLength));
  copy.set(vector);
  return copy;
}

function collect(kernels: Kernels, memory: WebAssembly.Memory, job: Job): Report['result'] {
  const take = (index: number, isLent = job.recycle): Int32Array => {
    const vector = vectorAt(memory, kernels.result(index));
    return isLent && job.memory ? vector : copyOf(vector);
  };
  const labels = (job.output as Int32Array | undefined) ?? take(3, true);
  return {
    tree: {
      kind: job.kind,
      connectivity: job.connectivity,
      nodeVertex: take(0),
      arcDown: take(1),
      arcUp: take(2),
      labels,
      presimplified: describeSimplifying(kernels, job),
    },
    trunkShare: {
      join: job.kind === 'split' ? undefined : kernels.trunkShare(0),
      split: job.kind === 'join' ? undefined : kernels.trunkShare(1),
    },
  };
}

function collectTransformed(
  kernels: Kernels,
  memory: WebAssembly.Memory,
  { transform, output }: Job,
): Report['transformed'] {
  if (transform?.name !== 'basins') return output && { output };
  const [labels, passes] = [0, 1].map((index) => vectorAt(memory, kernels.basinsResult(index)));
  return { output: output ?? labels, passes: passes.slice() };
}

/** Pauses once, before it needs any sample. The other threads can go on meanwhile. */
export function* work(
  module: WebAssembly.Module,
  job: Job,
  worker: number,
  onProgress?: (progress: Progress) => void,
): Generator<void, Answer> {
  const memory = job.memory ?? createMemory(false);
  try {
    if (job.transform && !job.memory) job.output = roomFor(job.transform, job.values);
    const ended: EndedTasks[] = [];
    const reporter = new Reporter(worker === 0 ? onProgress : undefined);
    const gate = new Gate(job, memory);
    const kernels = instantiate(module, memory, job, {
      needs: gate.needs,
      advanced: reporter.advanced,
      tasksEnded: (tasks) => ended.push(tasks),
    });
    // More workers would take the core from the reading.
    if (worker === job.threads - 1) gate.meanwhile = kernels.touchArena;
    describeJob(kernels, job, worker);
    const start = clock();
    if (job.blocks) kernels.openBlocks(...job.blocks);
    const paused = clock();
    yield;
    if (job.arrival) gate.waited += clock() - paused;
    const spans = runPhases(kernels, job, worker, reporter, gate);
    spans[0].start = start - job.began;
    const report = {
      spans,
      ended,
      waited: gate.waited,
      peakPages: kernels.peakPages(),
      longestTask: kernels.longestTask.value / 1000,
    };
    if (worker > 0) return report;
    if (job.transform) return { ...report, transformed: collectTransformed(kernels, memory, job) };
    return { ...report, result: collect(kernels, memory, job) };
  } catch (error) {
    // The others would wait for this worker for ever.
    stopJob(memory);
    if (error instanceof Interrupted) return error.why;
    if (error instanceof InputError) return { refusal: { message: error.message, remedy: error.remedy } };
    throw error;
  }
}

export function finish(steps: Generator<void, Answer>): Answer {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}
