// The coordinator: queues jobs, hands each to every worker of the pool, and cleans up after those that fail.
import { SHARED_WASM, UNSHARED_WASM } from '../../build/engine-code.ts';
import { InputError } from '../field/errors.ts';
import { type Field, type Grid, isPeriodic, type Vec3 } from '../field/field.ts';
import { isOutOfMemory, leastMemory, MEMORY_LIMIT } from '../field/limits.ts';
import { allocateSamples, canShareMemory, type Samples, shareSamples } from '../field/samples.ts';
import { finiteRange, percentOf } from '../field/summary.ts';
import type { Threshold, Tree } from '../field/tree.ts';
import { coreCount } from '../workers/platform.ts';
import { createQueue } from '../workers/queue.ts';
import { blocksAlong } from './blocks.ts';
import { cellsOf } from './cells.ts';
import { clock, type Job, type Report } from './job.ts';
import { createMemory, PAGE_BYTES, resetControl, stopJob } from './memory.ts';
import { missingSamples } from './missing.ts';
import { Pool } from './pool.ts';
import {
  checkArcsFit,
  checkBuild,
  checkConnectivity,
  checkField,
  checkMarkers,
  checkPeriodic,
  outOfMemory,
  workerFailed,
} from './refusals.ts';
import { rehearsal } from './rehearsal.ts';
import { describeRun } from './run.ts';
import { passesIn, roomFor, standUpright, type Transform, WIDEST_SIGMA } from './transforms.ts';
import type {
  BasinOptions,
  Basins,
  BuildOptions,
  Built,
  DepthOptions,
  Engine,
  TransformOptions,
  Watch,
} from './types.ts';

/** Beyond this, more threads mostly wait for memory. More can be asked for. */
const MOST_THREADS_UNASKED = 16;
const MOST_THREADS = 256;
/** How long cancelled workers have to leave a job. Only those that cannot see the stop word take longer. */
const GRACE_MILLISECONDS = 150;
/** A memory this much larger than a job is likely to need is dropped, since it cannot shrink. */
const SPARE_MEMORY = 2 ** 28;

/** Safari can trap when one thread touches memory that another has just grown. The engine then goes on with one. */
const SAFARI_TRAP = /Out of bounds memory access/;

let compiled: Promise<WebAssembly.Module> | undefined;

function compile(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compile(
    Uint8Array.from(atob(canShareMemory ? SHARED_WASM : UNSHARED_WASM), (character) => character.charCodeAt(0)),
  );
  return compiled;
}

/** What a job is asked to do. The rest of it follows from the field and the pool. */
type Order = Pick<Job, 'kind' | 'method'> & Partial<Job>;

type Computation<T> = (pool: Pool, signal: AbortSignal) => Promise<T>;
type Transformed = NonNullable<Report['transformed']>;

class Coordinator implements Engine {
  private pool?: Pool;
  private memory?: WebAssembly.Memory;
  /** Whether `memory` holds borrowed labels. Transforms then take the other memory, and this one is set aside. */
  private isLent = false;
  private setAside?: WebAssembly.Memory;
  private readonly queue = createQueue();
  private closing = new AbortController();

  constructor(public threads: number) {}

  async start(): Promise<void> {
    await this.startedPool();
  }

  async warmUp(): Promise<void> {
    await this.build(rehearsal(), { from: { keep: 1 }, borrowLabels: true });
  }

  async build(field: Field, options: BuildOptions = {}): Promise<Built> {
    const { kind = 'contour', method = 'reduced', connectivity, labelMissing, recycle, tuning } = options;
    checkBuild(kind, method);
    checkField(field);
    checkConnectivity(field, kind, connectivity);
    checkPeriodic(field, kind);
    const { length } = field.values;
    return this.enqueue(field, { method }, options, async (pool, signal) => {
      const began = clock();
      if (field.kind === 'grid') checkArcsFit(field, kind, connectivity ?? 'triangulation', limitOf(options));
      const borrows = Boolean(options.borrowLabels || recycle);
      const job = this.jobFor(field, began, {
        ...{ kind, connectivity, labelMissing, recycle, tuning },
        // A lone vertex has no edge to make a block of.
        method: length === 1 ? 'direct' : method,
        blocks:
          field.kind === 'grid' && method === 'reduced' && length > 1
            ? blocksAlong(field.dims, tuning?.block)
            : undefined,
        simplify: options.from && simplifyingFor(field, options.from),
        output: canShareMemory && !borrows ? allocateSamples('int32', length) : undefined,
      });
      this.isLent = borrows;
      if (!borrows) this.setAside = undefined;
      const reports = await run(pool, field, job, signal);
      return { tree: reports[0].result?.tree as Tree, run: describeRun({ ...job, method }, reports) };
    });
  }

  async smooth(grid: Grid, sigmas: Vec3, options: TransformOptions = {}): Promise<Samples> {
    if (!sigmas.every((sigma) => sigma >= 0 && sigma <= WIDEST_SIGMA))
      throw new RangeError(`A sigma must be from 0 to ${WIDEST_SIGMA}.`);
    return (await this.transform(grid, { name: 'smoothing', sigmas }, options)).output;
  }

  async distance(grid: Grid, options: TransformOptions<Float32Array> = {}): Promise<Float32Array> {
    checkField(grid);
    const upright = standUpright(grid);
    return (await this.transform(upright, { name: 'distance', spacing: upright.spacing }, options))
      .output as Float32Array;
  }

  async plateauDepths(field: Field, options: DepthOptions): Promise<Uint8Array> {
    const { kind, connectivity } = options;
    checkConnectivity(field, kind, connectivity);
    return (await this.transform(field, { name: 'plateaus' }, options, { kind, connectivity })).output as Uint8Array;
  }

  async basins(field: Field, options: BasinOptions): Promise<Basins> {
    const { kind, connectivity, markers } = options;
    checkConnectivity(field, kind, connectivity);
    checkMarkers(field, options);
    const depths = options.depths && shareSamples(options.depths);
    const { output, passes } = await this.transform(field, { name: 'basins', markers, depths }, options, {
      kind,
      connectivity,
    });
    return { markers, labels: output as Int32Array, passes: passesIn(passes as Int32Array) };
  }

  private transform(
    field: Field,
    transform: Transform,
    options: TransformOptions & Pick<BasinOptions, 'inPlace'>,
    order?: Partial<Order>,
  ): Promise<Transformed> {
    checkField(field);
    return this.enqueue(field, { transform }, options, async (pool, signal) => {
      if (this.isLent) [this.memory, this.setAside, this.isLent] = [this.setAside, this.memory, false];
      const { into, inPlace, tuning } = options;
      const output = canShareMemory && !inPlace ? roomFor(transform, field.values, into) : undefined;
      const job = this.jobFor(field, clock(), {
        kind: 'split',
        method: 'reduced',
        ...order,
        transform,
        tuning,
        output,
      });
      const [{ transformed }] = await run(pool, field, job, signal);
      if (inPlace) this.memory = undefined;
      return transformed as Transformed;
    });
  }

  /** `order` is for the words of an error. */
  private enqueue<T>(field: Field, order: Partial<Order>, options: Watch, compute: Computation<T>): Promise<T> {
    const signals = options.signal ? [options.signal, this.closing.signal] : [this.closing.signal];
    const either = new AbortController();
    const { signal } = either;
    const follow = (): void => either.abort(signals.find(({ aborted }) => aborted)?.reason);
    return new Promise<T>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      for (const source of signals) source.addEventListener('abort', follow);
      if (options.signal?.aborted) follow();
      const onProgress: Watch['onProgress'] = (progress) => {
        try {
          options.onProgress?.(progress);
        } catch (error) {
          either.abort(error);
        }
      };
      this.queue(() => this.attempt(field, order, { signal, onProgress }, compute)).then(resolve, reject);
    }).finally(() => {
      for (const source of signals) source.removeEventListener('abort', follow);
    });
  }

  close(): void {
    const reason = new DOMException('The engine was closed.', 'AbortError');
    this.closing.abort(reason);
    this.closing = new AbortController();
    this.pool?.close(reason);
    this.pool = this.memory = this.setAside = undefined;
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

  private async attempt<T>(
    field: Field,
    order: Partial<Order>,
    { signal, onProgress }: Watch & { signal: AbortSignal },
    compute: Computation<T>,
  ): Promise<T> {
    signal.throwIfAborted();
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
      signal.throwIfAborted();
      return await compute(pool, signal);
    } catch (error) {
      if (signal.aborted) throw error;
      if (this.memory) stopJob(this.memory);
      this.memory = undefined;
      if (error instanceof InputError) throw error;
      pool?.close(error as Error);
      if (!SAFARI_TRAP.test(String(error)) || this.threads === 1)
        throw isOutOfMemory(error) ? outOfMemory(field, order, MEMORY_LIMIT) : workerFailed(field, error);
    } finally {
      clearTimeout(grace);
      signal.removeEventListener('abort', cancel);
    }
    this.threads = 1;
    return this.attempt(field, order, { signal, onProgress }, compute);
  }

  private memoryFor(field: Field, recycle = false): WebAssembly.Memory | undefined {
    if (!canShareMemory) return undefined;
    const ample = recycle ? MEMORY_LIMIT : 6 * leastMemory(field.values.length) + SPARE_MEMORY;
    if (!this.memory || this.memory.buffer.byteLength > ample) this.memory = createMemory(true);
    resetControl(this.memory);
    return this.memory;
  }

  private jobFor(field: Field, began: number, order: Order): Job {
    const { values, missingValues, floor, ceiling } = field;
    return {
      ...order,
      connectivity: order.connectivity ?? 'triangulation',
      labelMissing: order.labelMissing ?? false,
      tuning: order.tuning ?? {},
      ...{ values: shareSamples(values), missingValues, floor, ceiling },
      missing: missingSamples(field),
      dims: field.kind === 'grid' ? field.dims : [1, 1, 1],
      periodicAxes: [0, 1, 2].reduce((axes, axis) => axes | (Number(isPeriodic(field, axis)) << axis), 0),
      cells: field.kind === 'mesh' ? cellsOf(field) : undefined,
      threads: this.threads,
      memory: this.memoryFor(field, order.recycle),
      // The last page stays free, so that the address after any array has 32 bits.
      limitPages: Math.floor(limitOf(order) / PAGE_BYTES) - 1,
      began,
    };
  }
}

const limitOf = ({ tuning }: Pick<BuildOptions, 'tuning'>): number =>
  Math.min(tuning?.memoryLimit ?? MEMORY_LIMIT, MEMORY_LIMIT);

/** Hands a job to every worker, and gives their reports if all finished it. */
async function run(pool: Pool, field: Field, job: Job, signal: AbortSignal): Promise<Report[]> {
  const module = await compile();
  const answers = await pool.answer(Promise.all(pool.workers.map((worker, index) => worker.run(module, job, index))));
  signal.throwIfAborted();
  const told = answers.filter((answer) => typeof answer !== 'string');
  for (const answer of told)
    if ('refusal' in answer) throw Object.assign(new InputError(field.name, '', ''), answer.refusal);
  if (told.length < answers.length) throw outOfMemory(field, job, limitOf(job));
  return told as Report[];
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
