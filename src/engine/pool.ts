// A set of workers that live and die together.
import { type Remote, wrap } from 'comlink';
import { WORKER_SCRIPT } from '../../build/engine-code.ts';
import { startThread, type Thread } from '../workers/platform.ts';
import type { WorkerApi } from './serve.ts';
import type { Progress } from './types.ts';

export class Pool {
  readonly workers: Remote<WorkerApi>[] = [];
  onProgress?: (progress: Progress) => void;
  /** Set once a worker has died or the pool has been closed. Such a pool is of no more use. */
  failure?: Error;

  private readonly threads: Thread[] = [];
  private readonly waiting = new Set<(error: Error) => void>();
  private readonly idle: Remote<WorkerApi>[] = [];
  private readonly queued: ((worker: Remote<WorkerApi>) => void)[] = [];
  private readonly loading: Promise<unknown>[] = [];

  /** Starts as many more as it takes. */
  growTo(size: number): void {
    try {
      while (!this.failure && this.threads.length < size) this.addWorker();
    } catch (error) {
      this.close(error as Error);
    }
  }

  private addWorker(): void {
    const thread = startThread(WORKER_SCRIPT, (error) => this.close(error));
    thread.endpoint.addEventListener('message', (event) => {
      const { progress } = (event as MessageEvent).data;
      if (progress) this.onProgress?.(progress);
    });
    const worker = wrap<WorkerApi>(thread.endpoint);
    this.workers.push(worker);
    this.idle.push(worker);
    this.threads.push(thread);
    thread.hold(false);
  }

  load(module: WebAssembly.Module): Promise<unknown> {
    this.loading.push(...this.workers.slice(this.loading.length).map((worker) => worker.load(module)));
    return Promise.all(this.loading);
  }

  /** Has the first worker that is free of other chores do one. */
  async chore(name: string, input: unknown): Promise<unknown> {
    const worker = this.idle.pop() ?? (await new Promise<Remote<WorkerApi>>((resolve) => this.queued.push(resolve)));
    try {
      return await this.answer(worker.chore(name, input));
    } finally {
      const next = this.queued.shift();
      if (next) next(worker);
      else this.idle.push(worker);
    }
  }

  /** Waits for calls to the workers, which would never answer if the pool failed meanwhile. */
  async answer<T>(calls: Promise<T>): Promise<T> {
    let fail!: (error: Error) => void;
    const failed = new Promise<never>((_, reject) => {
      fail = reject;
    });
    if (this.failure) fail(this.failure);
    this.waiting.add(fail);
    for (const thread of this.threads) thread.hold(true);
    try {
      return await Promise.race([failed, calls]);
    } finally {
      this.waiting.delete(fail);
      for (const thread of this.threads) thread.hold(this.waiting.size > 0);
    }
  }

  close(cause: Error): void {
    this.failure ??= cause;
    for (const thread of this.threads.splice(0)) thread.terminate();
    for (const fail of this.waiting) fail(this.failure);
  }
}
