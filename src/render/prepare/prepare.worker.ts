import { expose, transfer } from 'comlink';
import type { Regions } from '../regions.ts';
import { type PrepareTask, perform, type TaskResult, type TaskSubject } from './tasks.ts';

let known: Pick<Regions, 'simplified' | 'objects'>;

/** `tree` is left out while it stays the same. */
function serve(
  task: PrepareTask,
  subject: TaskSubject<PrepareTask>,
  selections: Pick<Regions, 'selected' | 'hidden'>,
  tree = known,
): TaskResult<PrepareTask> {
  known = tree;
  const result = perform(task, subject, { ...selections, ...tree });
  const arrays = result instanceof ImageData ? [result.data] : Object.values(result);
  return transfer(
    result,
    arrays.map(({ buffer }) => buffer),
  );
}

export type Serve = typeof serve;

expose(serve);
