/** The page's side of the session worker. A worker that fails or stops answering is replaced, and nothing is lost. */
import { proxy, type Remote } from 'comlink';
import { without } from '../../pipeline/settings.ts';
import { type Cancelling, WorkerClient } from '../../workers/client.ts';
import { rehearse } from './rehearsal.ts';
import type { Session } from './session.worker.ts';
import type { Activity, Failure, Input, Look, Recipe, Request, Work } from './types.ts';

const session = new WorkerClient<Session>(
  () => new Worker(new URL('./session.worker.ts', import.meta.url), { type: 'module' }),
);

let lastId = 0;

/** Runs a call on the worker, once that has `work`. */
export function ask<T>(
  work: Work | undefined,
  call: (remote: Remote<Session>) => Promise<T>,
  cancelling?: Cancelling<Session>,
): Promise<T> {
  return session.call((remote, given) => {
    if (work && !given.has(work.id)) {
      given.set(work.id, true);
      remote.hold(work).catch(() => given.delete(work.id));
    }
    return call(remote);
  }, cancelling);
}

/** Starts the workers while a file is still being picked. A failure shows when a file needs them. */
export function warmUp(): void {
  ask(undefined, (remote) => remote.warmUp())
    .then(() => lastId === 0 && rehearse())
    .catch(() => {});
}

export function release(id: number): void {
  session.tell((remote, given) => {
    given.delete(id);
    return remote.release(id);
  });
}

const numbers = new WeakMap<Input, number>();

function numberOf(input: Input): number {
  if (!numbers.has(input)) numbers.set(input, ++lastId);
  return numbers.get(input) as number;
}

/** Reads an input, and keeps it for `compute`. Resolves to undefined if that fails or is cancelled. */
export function look(
  recipe: Recipe,
  suitsKind: boolean,
  { signal, onActivity }: ComputeOptions,
): Promise<Look | undefined> {
  const request = { id: ++lastId, recipe, suitsKind, input: numberOf(recipe.input) };
  const cancelling = { signal, request: (remote: Remote<Session>) => void remote.cancel(request.id) };
  return ask(undefined, (remote) => remote.look(request, proxy(onActivity)), cancelling).catch(() => undefined);
}

export interface ComputeOptions extends Pick<Request, 'whole' | 'among' | 'mayBeEmpty'> {
  /** Work on the same input, whose steps need not run again. */
  base?: Work;
  signal: AbortSignal;
  onActivity: (activity: Activity) => void;
}

/** Resolves to undefined if cancelled. */
export async function compute(recipe: Recipe, options: ComputeOptions): Promise<Work | Failure | undefined> {
  const { base, signal, onActivity, ...asked } = options;
  const id = ++lastId;
  try {
    const outcome = await ask(
      base,
      (remote) =>
        remote.run({ id, recipe, base: base?.id, ...asked, input: numberOf(recipe.input) }, proxy(onActivity)),
      { signal, request: (remote) => void remote.cancel(id) },
    );
    if (signal.aborted) return void release(id);
    if (outcome.failure) {
      if (outcome.failure.unexpected) session.replace();
      return outcome.failure;
    }
    session.tell(async (_, given) => given.set(id, true));
    return { ...base, ...outcome, id, recipe: without(recipe, 'simplify', 'measure') } as Work;
  } catch (error) {
    return signal.aborted ? undefined : { message: (error as Error).message, unexpected: true };
  }
}
