// The coordinator: queues builds, hands each to every worker of the pool, and cleans up after those that fail.
import { SHARED_WASM, UNSHARED_WASM } from '../../build/engine-code.ts';
import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import { leastMemory, MEMORY_LIMIT } from '../field/limits.ts';
import { allocateBuffer, canShareMemory, shareSamples } from '../field/samples.ts';
import { finiteRange, percentOf } from '../field/summary.ts';
import type { Threshold } from '../field/tree.ts';
import { coreCount } from '../workers/platform.ts';
import { blocksAlong } from './blocks.ts';
import { cellsOf } from './cells.ts';
import { clock, type Job, type Report } from './job.ts';
import { createMemory, PAGE_BYTES, resetControl, stopJob } from './memory.ts';
import { missingSamples } from './missing.ts';
import { Pool } from './pool.ts';
import { checkArcsFit, checkBuild, checkConnectivity, outOfMemory, workerFailed } from './refusals.ts';
import { rehearsal } from './rehearsal.ts';
import { describeRun } from './run.ts';
import type { BuildOptions, Built, Engine } from './types.ts';

/** Beyond this, more threads mostly wait for memory. More can be asked for. */
const MOST_THREADS_UNASKED = 16;
const MOST_THREADS = 256;
/** How long cancelled workers have to leave a job. Only those that cannot see the stop word take longer. */
const GRACE_MILLISECONDS = 150;
/** A memory this much larger than a job is likely to need is dropped, since it cannot shrink. */
const SPARE_MEMORY = 2 ** 28;

let compiled: Promise<WebAssembly.Module> | undefined;

function compile(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compile(
    Uint8Array.from(atob(canShareMemory ? SHARED_WASM : UNSHARED_WASM), (character) => character.charCodeAt(0)),
  );
  return compiled;
}

class Coordinator implements Engine {
  private pool?: Pool;
  private memory?: WebAssembly.Memory;
  private queue: Promise<unknown> = Promise.resolve();
  private closing = new AbortController();

  constructor(readonly threads: number) {}

  async start(): Promise<void> {
    await this.startedPool();
  }

  async warmUp(): Promise<void> {
    await this.build(rehearsal(), { from: { keep: 1 }, borrowLabels: true });
  }

  build(field: Field, options: BuildOptions = {}): Promise<Built> {
    const signals = options.signal ? [options.signal, this.closing.signal] : [this.closing.signal];
    const either = new AbortController();
    const { signal } = either;
    const follow = (): void => either.abort(signals.find(({ aborted }) => aborted)?.reason);
    return new Promise<Built>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      for (const source of signals) source.addEventListener('abort', follow);
      if (options.signal?.aborted) follow();
      this.queue = this.queue.then(() => this.attempt(field, { ...options, signal })).then(resolve, reject);
    }).finally(() => {
      for (const source of signals) source.removeEventListener('abort', follow);
    });
  }

  close(): void {
    const reason = new DOMException('The engine was closed.', 'AbortError');
    this.closing.abort(reason);
    this.closing = new AbortController();
    this.pool?.close(reason);
    this.pool = this.memory = undefined;
  }

  private async startedPool(): Promise<Pool> {
    if (!this.pool || this.pool.failure) {
      this.pool = new Pool(this.threads);
      // Workers that are being terminated may still be writing to the old one.
      this.memory = undefined;
    }
    const { pool } = this;
    await pool.answer(Promise.all([compile(), ...pool.workers.map((worker) => worker.ready())]));
    return pool;
  }

  private async attempt(field: Field, options: BuildOptions & { signal: AbortSignal }): Promise<Built> {
    const { kind = 'contour', method = 'reduced', signal, onProgress } = options;
    signal.throwIfAborted();
    checkBuild(field, kind, method);
    checkConnectivity(field, kind, options.connectivity);
    let grace: ReturnType<typeof setTimeout> | undefined;
    let pool: Pool | undefined;
    const cancel = (): void => {
      if (this.memory) stopJob(this.memory);
      grace = setTimeout(() => pool?.close(signal.reason), GRACE_MILLISECONDS);
    };
    signal.addEventListener('abort', cancel);
    try {
      pool = await this.startedPool();
      pool.onProgress = (progress) => signal.aborted || onProgress?.(progress);
      return await this.compute(pool, field, { ...options, kind, method });
    } catch (error) {
      if (signal.aborted) throw error;
      if (this.memory) stopJob(this.memory);
      this.memory = undefined;
      if (error instanceof InputError) throw error;
      pool?.close(error as Error);
      throw /alloc/i.test(String(error)) ? outOfMemory(field, method, MEMORY_LIMIT) : workerFailed(field, error);
    } finally {
      clearTimeout(grace);
      signal.removeEventListener('abort', cancel);
    }
  }

  private memoryFor(field: Field): WebAssembly.Memory | undefined {
    if (!canShareMemory) return undefined;
    const ample = 6 * leastMemory(field.values.length) + SPARE_MEMORY;
    if (!this.memory || this.memory.buffer.byteLength > ample) this.memory = createMemory(true);
    resetControl(this.memory);
    return this.memory;
  }

  private async compute(
    pool: Pool,
    field: Field,
    options: BuildOptions & Pick<Job, 'kind' | 'method'>,
  ): Promise<Built> {
    const { kind, method, connectivity = 'triangulation', labelMissing = false, tuning = {}, signal } = options;
    const module = await compile();
    const began = clock();
    signal?.throwIfAborted();
    const limit = Math.min(tuning.memoryLimit ?? MEMORY_LIMIT, MEMORY_LIMIT);
    if (field.kind === 'grid') checkArcsFit(field, kind, connectivity, limit);
    const inBlocks = field.kind === 'grid' && method === 'reduced' && field.values.length > 1;
    const job: Job = {
      kind,
      connectivity,
      labelMissing,
      // A lone vertex has no edge to make a block of.
      method: field.values.length === 1 ? 'direct' : method,
      values: shareSamples(field.values),
      missingValues: field.missingValues,
      floor: field.floor,
      ceiling: field.ceiling,
      missing: missingSamples(field),
      dims: field.kind === 'grid' ? field.dims : [1, 1, 1],
      cells: field.kind === 'mesh' ? cellsOf(field) : undefined,
      blocks: inBlocks ? blocksAlong(field.dims, tuning.block) : undefined,
      simplify: options.from && simplifyingFor(field, options.from),
      threads: this.threads,
      tuning,
      memory: this.memoryFor(field),
      // The last page stays free, so that the address after any array has 32 bits.
      limitPages: Math.floor(limit / PAGE_BYTES) - 1,
      began,
    };
    if (job.memory && !options.borrowLabels) job.labels = new Int32Array(allocateBuffer(4 * field.values.length));
    const answers = await pool.answer(Promise.all(pool.workers.map((worker, index) => worker.run(module, job, index))));
    signal?.throwIfAborted();
    const told = answers.filter((answer) => typeof answer !== 'string');
    for (const answer of told)
      if ('refusal' in answer) throw Object.assign(new InputError(field.name, '', ''), answer.refusal);
    const reports = told as Report[];
    const tree = reports[0]?.result?.tree;
    if (!tree || reports.length < answers.length) throw outOfMemory(field, method, limit);
    return { tree, run: describeRun({ ...job, method }, reports) };
  }
}

function simplifyingFor(field: Field, threshold: Threshold): Job['simplify'] {
  const range = finiteRange(field);
  if ('keep' in threshold) return { persistence: 0, keep: Math.floor(threshold.keep), range };
  const persistence = 'percent' in threshold ? percentOf(range, threshold.percent) : threshold.persistence;
  return persistence > 0 ? { persistence, keep: Number.POSITIVE_INFINITY, range } : undefined;
}

/** By default there is a thread for each core. The workers start with the first build, or with `start`. */
export function createEngine({ threads }: { threads?: number } = {}): Engine {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new RangeError(`The number of threads must be a whole number from 1 to ${MOST_THREADS}.`);
  }
  return new Coordinator(canShareMemory ? (threads ?? Math.min(coreCount(), MOST_THREADS_UNASKED)) : 1);
}
