/** A multiple of 8, for loops that take several items in a step. */
const RUN = 2 ** 16;

/** Parts a long loop into calls, so that V8 compiles it once, whole, and not while it is running. */
export function inShortRuns(first: number, end: number, visit: (from: number, to: number) => void): void {
  for (let from = first; from < end; from += RUN) visit(from, Math.min(from + RUN, end));
}
