import type { Engine, Watch } from '../../engine/types.ts';

/** What a face lends to the steps that take long. Progress starts from 0 again in each of the engine's jobs. */
export interface Context extends Watch {
  engine: Engine;
}

export function once<T>(compute: () => T): () => T {
  let known: T | undefined;
  return () => (known ??= compute());
}

/** Remembers the answer for the last plain data that it was asked about. */
export function remembered<Question, Answer>(compute: (question: Question) => Answer): (question: Question) => Answer {
  let last: { key: string; answer: Answer } | undefined;
  return (question) => {
    const key = JSON.stringify(question);
    if (last?.key !== key) last = { key, answer: compute(question) };
    return last.answer;
  };
}
