import type { Engine, Progress } from '../../engine/types.ts';

/** What a face lends to the steps that take long. */
export interface Context {
  engine: Engine;
  /** Rejects the step with the signal's reason. */
  signal?: AbortSignal;
  /** The fraction is of the step that is running. */
  onProgress?: (progress: Progress) => void;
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
