/** The page's side of the session worker. A worker that fails or stops answering is replaced, and nothing is lost. */
import { proxy, type Remote, wrap } from 'comlink';
import type { Fingerprint } from './fingerprint.ts';
import type { Session } from './session.worker.ts';
import type { Failure, Recipe, Step, Work } from './types.ts';

interface Link {
  worker: Worker;
  remote: Remote<Session>;
  /** The work that this worker has. */
  held: Set<number>;
  /** Rejects each unanswered call. */
  waiting: Set<(reason: unknown) => void>;
}

/** A worker that takes longer than this to heed a cancel is inside one long call, such as inflating a file. */
const CANCEL_GRACE_MS = 250;
const REPLACED = Symbol('replaced');

let link: Link | undefined;
let lastJob = 0;
let listener: { job: number; onStep: (step: Step) => void } | undefined;

function connect(): Link {
  if (link) return link;
  const worker = new Worker(new URL('./session.worker.ts', import.meta.url), { type: 'module' });
  const fresh: Link = { worker, remote: wrap(worker), held: new Set(), waiting: new Set() };
  worker.onerror = (event): void => {
    event.preventDefault();
    end(fresh, new Error(event.message || 'a background worker could not start'));
  };
  void fresh.remote.listen(proxy((job: number, step: Step) => void (job === listener?.job && listener.onStep(step))));
  link = fresh;
  return fresh;
}

function end(old: Link, reason: unknown): void {
  old.worker.terminate();
  if (link === old) link = undefined;
  for (const reject of old.waiting) reject(reason);
}

/** Runs a call on the worker, once that has `work`. If the worker is replaced meanwhile, the next one runs it. */
export async function ask<T>(work: Work | undefined, call: (remote: Remote<Session>) => Promise<T>): Promise<T> {
  for (;;) {
    const { remote, held, waiting } = connect();
    if (work && !held.has(work.id)) {
      held.add(work.id);
      remote.hold(work.id, work.dataset.field, work.analysis.tree, work.analysis.ranking).catch(() => {
        held.delete(work.id);
      });
    }
    try {
      return await new Promise<T>((resolve, reject) => {
        waiting.add(reject);
        void call(remote)
          .then(resolve, reject)
          .finally(() => waiting.delete(reject));
      });
    } catch (error) {
      if (error !== REPLACED) throw error;
    }
  }
}

/** Starts the workers while a file is still being picked. A failure shows when a file needs them. */
export function warmUp(): void {
  ask(undefined, (remote) => remote.warmUp()).catch(() => {});
}

export function release(id: number): void {
  link?.held.delete(id);
  void link?.remote.release(id);
}

interface ComputeOptions {
  /** The work whose field is used again. */
  base?: Work;
  expected?: Fingerprint;
  signal: AbortSignal;
  onStep: (step: Step) => void;
}

/** Resolves to undefined if cancelled. */
export async function compute(recipe: Recipe, options: ComputeOptions): Promise<Work | Failure | undefined> {
  const { base, expected, signal, onStep } = options;
  const id = ++lastJob;
  listener = { job: id, onStep };
  let patience: ReturnType<typeof setTimeout> | undefined;
  const cancel = (): void => {
    const asked = link;
    if (!asked) return;
    void asked.remote.cancel(id);
    patience = setTimeout(() => end(asked, REPLACED), CANCEL_GRACE_MS);
  };
  signal.addEventListener('abort', cancel);
  try {
    const job = { id, recipe, base: base?.id, expected };
    const outcome = await ask(base, async (remote) => (signal.aborted ? undefined : remote.run(job)));
    if (!outcome || signal.aborted) return void release(id);
    if ('failure' in outcome) {
      if (outcome.failure.unexpected && link) end(link, REPLACED);
      return outcome.failure;
    }
    link?.held.add(id);
    const { run, dataset = base?.dataset, analysis = base?.analysis } = outcome;
    return { id, recipe, run, dataset, analysis } as Work;
  } catch (error) {
    return signal.aborted ? undefined : { message: (error as Error).message, unexpected: true };
  } finally {
    clearTimeout(patience);
    signal.removeEventListener('abort', cancel);
  }
}
