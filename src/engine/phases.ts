// The order of the phases. Every worker runs every one of them.
import type { Job } from './job.ts';
import type { Kernels } from './kernels.ts';

export interface Phase {
  name: string;
  /** Its rough share of the time, for the progress bar. */
  weight: number;
  run(kernels: Kernels, job: Job): void;
}

type Plan = Pick<Job, 'kind' | 'method' | 'blocks' | 'simplify'>;

/** How the graph that FTC runs on is made. */
function firstPhases({ method, blocks }: Plan): Phase[] {
  const load: Phase = { name: 'load', weight: 2, run: (kernels) => kernels.loadField() };
  if (method === 'direct') return [load];
  if (!blocks)
    return [
      load,
      { name: 'basins', weight: 15, run: (kernels) => kernels.findBasins() },
      { name: 'reduction', weight: 30, run: (kernels) => kernels.reduce() },
    ];
  return [
    { name: 'blocks', weight: 55, run: (kernels) => kernels.summariseBlocks(...blocks) },
    { name: 'skeleton', weight: 2, run: (kernels) => kernels.buildSkeleton() },
  ];
}

export function phasesOf(plan: Plan): Phase[] {
  const { kind, method, simplify } = plan;
  const scale = method === 'direct' ? 10 : 1;
  const phases: (Phase | false)[] = [
    ...firstPhases(plan),
    { name: 'sort', weight: scale, run: (kernels) => kernels.sort() },
    { name: 'leaf search', weight: scale, run: (kernels) => kernels.searchLeaves() },
    {
      name: 'arc growth',
      weight: 5 * scale,
      run: (kernels, { tuning: { overlap = true, holdDeepest = true } }) => kernels.growArcs(overlap, holdDeepest),
    },
    { name: 'trunk', weight: 1, run: (kernels) => kernels.trunk() },
    { name: 'insertion', weight: 1, run: (kernels) => kernels.insertNodes() },
    kind === 'contour' && { name: 'combination', weight: 1, run: (kernels) => kernels.combine() },
    simplify
      ? { name: 'simplifying', weight: 12, run: (kernels) => kernels.simplify(simplify.persistence, simplify.keep) }
      : { name: 'numbering', weight: 12, run: (kernels) => kernels.number() },
    { name: 'labels', weight: 20, run: (kernels) => kernels.label() },
  ];
  return phases.filter((phase) => phase !== false);
}
