/** Runs a step once all those that were given before it have ended, however they did. */
export type Queue = <T>(step: () => T | Promise<T>) => Promise<T>;

export function createQueue(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (step) => {
    const result = last.then(step);
    last = result.then(
      () => {},
      () => {},
    );
    return result;
  };
}

/** Lets timers, messages and drawing that are waiting go first. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** The same for messages and signals alone, which in Node spares a timer's millisecond. */
export const letMessagesIn = (): Promise<void> =>
  typeof setImmediate === 'function' ? new Promise((resolve) => setImmediate(resolve)) : nextTurn();
