import { type Dispatch, type SetStateAction, useLayoutEffect, useState } from 'react';

const onScreen = new Map<string, unknown>();

/**
 * Like `useState`, but a component that replaces another in one render takes over its state of the same name.
 * Panels start afresh with each result, and a result can arrive at any moment.
 */
export function useSurviving<T>(name: string, initial: T): [T, Dispatch<SetStateAction<T>>] {
  const [state, setState] = useState(() => (onScreen.has(name) ? (onScreen.get(name) as T) : initial));
  useLayoutEffect(() => {
    onScreen.set(name, state);
    return () => void onScreen.delete(name);
  }, [name, state]);
  return [state, setState];
}
