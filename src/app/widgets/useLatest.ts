import { useEffect, useRef, useState } from 'react';

/** The last result of `load`, which runs whenever its identity changes: one call at a time, skipping those overtaken. */
export function useLatest<T>(load: () => Promise<T | undefined>, onError?: (error: unknown) => void): T | undefined {
  const [result, setResult] = useState<T>();
  const queue = useRef(Promise.resolve());
  useEffect(() => {
    let overtaken = false;
    queue.current = queue.current.then(async () => {
      try {
        const value = overtaken ? undefined : await load();
        if (value) setResult(value);
      } catch (error) {
        if (!overtaken) onError?.(error);
      }
    });
    return () => {
      overtaken = true;
    };
  }, [load, onError]);
  return result;
}
