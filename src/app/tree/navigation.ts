import type { DrawnArc } from './plot.ts';

/** The arc that an arrow key leads to: up and down along a branch, left and right to the next branch. */
export function stepFrom(arcs: readonly DrawnArc[], from: number, key: string): number | undefined {
  const { branch, x, top, bottom } = arcs[from];
  if (key === 'Home') return 0;
  if (key === 'End') return arcs.length - 1;
  if (key === 'ArrowUp' || key === 'ArrowDown') {
    const next = from + (key === 'ArrowUp' ? -1 : 1);
    return arcs[next]?.branch === branch ? next : from;
  }
  if (key !== 'ArrowLeft' && key !== 'ArrowRight') return undefined;
  // Branches in one column follow each other by rank, so that every one is reached.
  const sign = key === 'ArrowRight' ? 1 : -1;
  const ahead = (a: DrawnArc, b: Pick<DrawnArc, 'x' | 'branch'>): number => sign * (a.x - b.x || a.branch - b.branch);
  const offLevel = (arc: DrawnArc): number => Math.abs(arc.top + arc.bottom - top - bottom);
  let best = from;
  arcs.forEach((arc, index) => {
    if (ahead(arc, { x, branch }) <= 0) return;
    if (best === from || (ahead(arc, arcs[best]) || offLevel(arc) - offLevel(arcs[best])) < 0) best = index;
  });
  return best;
}
