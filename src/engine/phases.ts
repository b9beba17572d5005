// The order of the phases. Every worker runs every one of them.
import type { Job } from './job.ts';
import type { Kernels } from './kernels.ts';

export interface Phase {
  name: string;
  /** Its rough share of the time, for the progress bar. */
  weight: number;
  run(kernels: Kernels, job: Job): void;
}

type Plan = Pick<Job, 'kind' | 'method' | 'blocks' | 'cells' | 'simplify'>;

/** How the graph that FTC runs on is made. */
function firstPhases({ method, blocks, cells }: Plan): Phase[] {
  const phases: Phase[] = [];
  if (cells) {
    const { tetrahedra, triangles, lines, layers } = cells;
    const run = (kernels: Kernels): void =>
      kernels.connectMesh(tetrahedra.length / 4, triangles.length / 3, lines.length / 2, Boolean(layers));
    phases.push({ name: 'adjacency', weight: 80, run });
  }
  if (method === 'direct') return [...phases, { name: 'load', weight: 2, run: (kernels) => kernels.loadField() }];
  return [
    ...phases,
    blocks
      ? { name: 'blocks', weight: 55, run: (kernels) => kernels.summariseBlocks(...blocks) }
      : { name: 'basins', weight: 45, run: (kernels) => kernels.summariseMesh() },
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
    { name: 'labels', weight: 20, run: (kernels, job) => kernels.label(job.labelMissing) },
  ];
  return phases.filter((phase) => phase !== false);
}
