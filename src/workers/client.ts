// The one way to start, call, cancel and replace a worker of the page.
import { type Remote, wrap } from 'comlink';

/** A worker that takes longer than this to heed a cancel is inside one long call, such as inflating a file. */
const GRACE_MILLISECONDS = 250;
const REPLACED = Symbol('replaced');

/** `given` is for the caller to note what this worker has been sent. It is empty in a new worker. */
type Use<Api, Result> = (remote: Remote<Api>, given: Map<unknown, unknown>) => Promise<Result>;

export interface Cancelling<Api> {
  signal: AbortSignal;
  /** Asks the worker to end the call. One that does not do so in time is replaced. */
  request(remote: Remote<Api>): void;
}

interface Link<Api> {
  worker: Worker;
  remote: Remote<Api>;
  given: Map<unknown, unknown>;
  /** Rejects each unanswered call. */
  waiting: Set<(reason: unknown) => void>;
}

/** A worker that starts with the first call, and again with the first after it has failed or been ended. */
export class WorkerClient<Api> {
  private link?: Link<Api>;
  private hasFailed = false;

  constructor(private readonly start: () => Worker) {}

  /** Rejects if the worker dies. If it is replaced meanwhile, `use` runs again on the next one. */
  async call<Result>(use: Use<Api, Result>, cancelling?: Cancelling<Api>): Promise<Result> {
    for (;;) {
      cancelling?.signal.throwIfAborted();
      try {
        return await this.attempt(this.connect(), use, cancelling);
      } catch (error) {
        if (error !== REPLACED) throw error;
      }
    }
  }

  /** For work that the caller's own thread can do too, and does from the first failure on. */
  async callOr<Result>(use: Use<Api, Result>, inPlace: () => Result): Promise<Result> {
    if (this.hasFailed) return inPlace();
    try {
      return await this.call(use);
    } catch (error) {
      if ((error as Error).name === 'AbortError') throw error;
      this.hasFailed = true;
      this.replace();
      return inPlace();
    }
  }

  /** Sends a message that only matters to a worker that is running, and waits for no answer. */
  tell(use: Use<Api, unknown>): void {
    if (this.link) use(this.link.remote, this.link.given).catch(() => {});
  }

  /** Ends a worker that is no longer trusted. Its unanswered calls go to the next. */
  replace(): void {
    if (this.link) this.end(this.link, REPLACED);
  }

  /** Ends the worker, and rejects its unanswered calls with an AbortError. */
  close(): void {
    if (this.link) this.end(this.link, new DOMException('The worker was closed.', 'AbortError'));
  }

  private connect(): Link<Api> {
    if (this.link) return this.link;
    const worker = this.start();
    const link: Link<Api> = { worker, remote: wrap(worker), given: new Map(), waiting: new Set() };
    worker.onerror = (event): void => {
      event.preventDefault();
      this.end(link, new Error(event.message || 'a background worker could not start'));
    };
    worker.onmessageerror = (): void => this.end(link, new Error("a background worker's answer could not be read"));
    this.link = link;
    return link;
  }

  private attempt<Result>(link: Link<Api>, use: Use<Api, Result>, cancelling?: Cancelling<Api>): Promise<Result> {
    let grace: ReturnType<typeof setTimeout> | undefined;
    let fail: (reason: unknown) => void;
    const cancel = (): void => {
      cancelling?.request(link.remote);
      grace = setTimeout(() => this.end(link, REPLACED), GRACE_MILLISECONDS);
    };
    cancelling?.signal.addEventListener('abort', cancel);
    return new Promise<Result>((resolve, reject) => {
      fail = reject;
      link.waiting.add(fail);
      use(link.remote, link.given).then(resolve, reject);
    }).finally(() => {
      link.waiting.delete(fail);
      clearTimeout(grace);
      cancelling?.signal.removeEventListener('abort', cancel);
    });
  }

  private end(link: Link<Api>, reason: unknown): void {
    link.worker.terminate();
    if (this.link === link) this.link = undefined;
    for (const reject of link.waiting) reject(reason);
  }
}
