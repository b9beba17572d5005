import { expose, transfer } from 'comlink';
import { type Chore, perform, type Result, type Subject } from './chores.ts';
import type { Regions } from './regions.ts';

let known: Regions['simplified'];

/** `simplified` is left out while it stays the same. */
function serve(
  chore: Chore,
  subject: Subject<Chore>,
  marks: Omit<Regions, 'simplified'>,
  simplified = known,
): Result<Chore> {
  known = simplified;
  const result = perform(chore, subject, { ...marks, simplified });
  const arrays = result instanceof ImageData ? [result.data] : Object.values(result);
  return transfer(
    result,
    arrays.map(({ buffer }) => buffer),
  );
}

export type Serve = typeof serve;

expose(serve);
