import { expose, transfer } from 'comlink';
import type { Regions } from '../regions.ts';
import { type PrepareTask, perform, type Result, type Subject } from './tasks.ts';

let known: Regions['simplified'];

/** `simplified` is left out while it stays the same. */
function serve(
  task: PrepareTask,
  subject: Subject<PrepareTask>,
  selections: Omit<Regions, 'simplified'>,
  simplified = known,
): Result<PrepareTask> {
  known = simplified;
  const result = perform(task, subject, { ...selections, simplified });
  const arrays = result instanceof ImageData ? [result.data] : Object.values(result);
  return transfer(
    result,
    arrays.map(({ buffer }) => buffer),
  );
}

export type Serve = typeof serve;

expose(serve);
