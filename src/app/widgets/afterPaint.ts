/** A hidden tab gets no frames. */
const LONGEST_MILLISECONDS = 100;

/** Runs `work` once the next frame has been painted. Returns what cancels it. */
export function afterPaint(work: () => void): () => void {
  const cancel = (): void => {
    cancelAnimationFrame(frame);
    clearTimeout(timer);
  };
  const run = (): void => {
    cancel();
    work();
  };
  let timer = setTimeout(run, LONGEST_MILLISECONDS);
  const frame = requestAnimationFrame(() => {
    clearTimeout(timer);
    timer = setTimeout(run);
  });
  return cancel;
}
