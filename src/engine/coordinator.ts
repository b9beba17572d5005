// Queues jobs, gives each its threads, and cleans up after those that fail.
import { SHARED_WASM, UNSHARED_WASM } from '../../build/engine-code.ts';
import { fromBase64 } from '../field/base64.ts';
import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import { isOutOfMemory, MEMORY_LIMIT } from '../field/limits.ts';
import { canShareMemory } from '../field/samples.ts';
import { createQueue } from '../workers/queue.ts';
import type { Job, Report } from './job.ts';
import type { join } from './joining.ts';
import { Memories } from './memories.ts';
import type { Order } from './orders.ts';
import { Pool } from './pool.ts';
import { outOfMemory, workerFailed } from './refusals.ts';
import { type OwnPart, runOnTeam } from './team.ts';
import type { Watch } from './types.ts';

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

/** Makes a job for so many threads when its turn has come, and has them `run` it. Its samples are there once `ready`. */
type Computation<T> = (run: (job: Job, ready?: Promise<void>) => Promise<Report[]>, threads: number) => Promise<T>;

/** A rehearsal is for the workers alone. */
type Asked = Partial<Order> & { isRehearsal?: boolean };

export class Coordinator {
  readonly memories = new Memories();
  private pool?: Pool;
  private readonly queue = createQueue();
  private closing = new AbortController();

  constructor(
    public threads: number,
    private readonly joining?: typeof join,
  ) {
    if (joining) compile().catch(() => {});
  }

  /** Those that it takes beside a calling thread that joins in. */
  get workers(): number {
    return this.threads - Number(Boolean(this.joining));
  }

  async start(recycle = false): Promise<void> {
    await this.startedPool(recycle ? this.threads : this.workers);
  }

  async chore(name: string, input: unknown): Promise<unknown> {
    return (await this.startedPool(Math.max(1, this.workers))).chore(name, input);
  }

  /** `order` is for the choice of threads, and the words of an error. */
  enqueue<T>(field: Field, order: Asked, options: Watch, compute: Computation<T>): Promise<T> {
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

  private async startedPool(workers = this.workers): Promise<Pool> {
    if (!this.pool || this.pool.failure) {
      this.pool = new Pool();
      // Workers that are being terminated may still be writing to the old one.
      this.memories.giveUpCurrent();
    }
    const { pool } = this;
    pool.growTo(workers);
    await pool.answer(compile().then((module) => pool.load(module)));
    return pool;
  }

  private async attempt<T>(
    field: Field,
    order: Asked,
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
      // Beside a series of builds that recycle, the caller has work of its own.
      const joining = order.recycle || order.isRehearsal ? undefined : this.joining;
      const isAlone = joining && field.kind === 'grid' && field.values.length <= FEW_SAMPLES;
      const workers = isAlone ? 0 : order.recycle ? this.threads : this.workers;
      const [started, module] = await Promise.all([this.startedPool(workers), compile()]);
      pool = started;
      pool.onProgress = onProgress && ((progress) => signal.aborted || onProgress(progress));
      signal.throwIfAborted();
      const own: OwnPart | undefined = joining && ((job, ready) => joining(module, job, ready, onProgress));
      return await compute((job, ready) => runOnTeam(started, field, job, signal, own, ready), workers + (own ? 1 : 0));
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
