const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Cleans up if a signal or an uncaught error ends the process. The result cleans up at once, and stops watching. */
export function untilStopped(cleanUp: () => void): () => void {
  const end = (): void => {
    cleanUp();
    process.off('exit', cleanUp);
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  };
  // Without a listener, the same signal ends the process as if it had never been caught.
  const stop = (signal: NodeJS.Signals): void => {
    end();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  process.on('exit', cleanUp);
  return end;
}
