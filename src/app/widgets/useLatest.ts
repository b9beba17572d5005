import { useEffect, useState } from 'react';
import { createQueue } from '../../workers/queue.ts';

/** The last result of `load`, which runs whenever its identity changes: one call at a time, skipping those overtaken. */
export function useLatest<T>(load: () => Promise<T | undefined>, onError?: (error: unknown) => void): T | undefined {
  const [result, setResult] = useState<T>();
  const [inTurn] = useState(createQueue);
  useEffect(() => {
    let overtaken = false;
    void inTurn(async () => {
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
  }, [load, onError, inTurn]);
  return result;
}
