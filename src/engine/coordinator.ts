// Queues jobs, hands each to every worker of the pool, and cleans up after those that fail.
import { SHARED_WASM, UNSHARED_WASM } from '../../build/engine-code.ts';
import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import { isOutOfMemory, MEMORY_LIMIT } from '../field/limits.ts';
import { canShareMemory } from '../field/samples.ts';
import { fromBase64 } from '../workers/platform.ts';
import { createQueue } from '../workers/queue.ts';
import type { Job, Report } from './job.ts';
import { Memories } from './memories.ts';
import { limitOf, type Order } from './orders.ts';
import { Pool } from './pool.ts';
import { outOfMemory, workerFailed } from './refusals.ts';
import type { Watch } from './types.ts';
import type { work } from './work.ts';

/** How long cancelled workers have to leave a job. Only those that cannot see the stop word take longer. */
const GRACE_MILLISECONDS = 150;

/** Safari can trap when one thread touches memory that another has just grown. The engine then goes on with one. */
const SAFARI_TRAP = /Out of bounds memory access/;

let compiled: Promise<WebAssembly.Module> | undefined;

function compile(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compile(fromBase64(canShareMemory ? SHARED_WASM : UNSHARED_WASM));
  return compiled;
}

/** One thread is done with a grid of so many samples before workers could have started and shared it out. */
const FEW_SAMPLES = 2 ** 19;

/** Makes a job for so many threads when its turn has come, and has them `run` it. */
type Computation<T> = (run: (job: Job) => Promise<Report[]>, threads: number) => Promise<T>;

export class Coordinator {
  readonly memories = new Memories();
  private pool?: Pool;
  private readonly queue = createQueue();
  private closing = new AbortController();

  constructor(
    public threads: number,
    private readonly workHere?: typeof work,
  ) {
    if (workHere) compile().catch(() => {});
  }

  async start(): Promise<void> {
    await this.startedPool();
  }

  async chore(name: string, input: unknown): Promise<unknown> {
    return (await this.startedPool()).chore(name, input);
  }

  /** `order` is for the words of an error. */
  enqueue<T>(field: Field, order: Partial<Order>, options: Watch, compute: Computation<T>): Promise<T> {
    const signals = options.signal ? [options.signal, this.closing.signal] : [this.closing.signal];
    const either = new AbortController();
    const { signal } = either;
    const follow = (): void => either.abort(signals.find(({ aborted }) => aborted)?.reason);
    return new Promise<T>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      for (const source of signals) source.addEventListener('abort', follow);
      if (options.signal?.aborted) follow();
      const tell: Watch['onProgress'] = (progress) => {
        try {
          options.onProgress?.(progress);
        } catch (error) {
          either.abort(error);
        }
      };
      const onProgress = options.onProgress && tell;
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
    this.pool = undefined;
    this.memories.giveUpAll();
  }

  private async startedPool(): Promise<Pool> {
    if (!this.pool || this.pool.failure) {
      this.pool = new Pool(this.threads);
      // Workers that are being terminated may still be writing to the old one.
      this.memories.giveUpCurrent();
    }
    const { pool } = this;
    await pool.answer(compile().then((module) => pool.load(module)));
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
      this.memories.stopJob();
      grace = setTimeout(() => pool?.close(signal.reason), GRACE_MILLISECONDS);
    };
    signal.addEventListener('abort', cancel);
    try {
      const { workHere } = this;
      // Workers that have been started are there to be used, and to be warmed up.
      if (workHere && !this.pool && field.kind === 'grid' && field.values.length <= FEW_SAMPLES) {
        const module = await compile();
        return await compute(async (job) => reportsIn([workHere(module, job, 0, onProgress)], field, job), 1);
      }
      const started = await this.startedPool();
      pool = started;
      pool.onProgress = onProgress && ((progress) => signal.aborted || onProgress(progress));
      signal.throwIfAborted();
      return await compute((job) => run(started, field, job, signal), this.threads);
    } catch (error) {
      if (signal.aborted) throw error;
      this.memories.stopJob();
      this.memories.giveUpCurrent();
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
}

/** Hands a job to every worker, and gives their reports if all finished it. */
async function run(pool: Pool, field: Field, job: Job, signal: AbortSignal): Promise<Report[]> {
  const isWatched = Boolean(pool.onProgress);
  const answers = await pool.answer(
    Promise.all(pool.workers.map((worker, index) => worker.run(job, index, isWatched))),
  );
  signal.throwIfAborted();
  return reportsIn(answers, field, job);
}

function reportsIn(answers: ReturnType<typeof work>[], field: Field, job: Job): Report[] {
  const told = answers.filter((answer) => typeof answer !== 'string');
  for (const answer of told)
    if ('refusal' in answer) throw Object.assign(new InputError(field.name, '', ''), answer.refusal);
  if (told.length < answers.length) throw outOfMemory(field, job, limitOf(job));
  return told as Report[];
}
