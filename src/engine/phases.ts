// The order of the phases. Every worker runs every one of them.
import type { Job } from './job.ts';
import type { Kernels } from './kernels.ts';
import { reachOf, type Transform } from './transforms.ts';

export interface Phase {
  name: string;
  /** Its rough share of the time, for the progress bar. */
  weight: number;
  run(kernels: Kernels, job: Job): void;
}

type Plan = Pick<Job, 'kind' | 'method' | 'blocks' | 'cells' | 'simplify' | 'transform'>;

/** How the graph that FTC runs on is made. */
function firstPhases({ method, blocks, cells }: Pick<Plan, 'method' | 'blocks' | 'cells'>): Phase[] {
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
      ? { name: 'blocks', weight: 55, run: (kernels) => kernels.summariseBlocks() }
      : { name: 'basins', weight: 45, run: (kernels) => kernels.summariseMesh() },
    { name: 'skeleton', weight: 2, run: (kernels) => kernels.buildSkeleton() },
  ];
}

function transformPhases(transform: Transform, { cells }: Plan): Phase[] {
  const { name } = transform;
  if (name === 'smoothing') {
    const run = (kernels: Kernels): void => {
      for (const [axis, reach] of reachOf(transform.sigmas).entries())
        kernels.setGaussian(axis, transform.sigmas[axis], reach);
      kernels.smooth();
    };
    return [{ name, weight: 1, run }];
  }
  if (name === 'distance') {
    return [
      { name, weight: 1, run: (kernels) => kernels.sweepDistances() },
      { name, weight: 5, run: (kernels) => kernels.finishDistances(...transform.spacing) },
    ];
  }
  const connecting = cells ? firstPhases({ method: 'direct', cells }) : [];
  if (name === 'plateaus') {
    return [
      ...connecting,
      { name, weight: 10, run: (kernels) => kernels.findDepths(false) },
      { name, weight: 1, run: (kernels) => kernels.giveDepths() },
    ];
  }
  return [
    ...connecting,
    { name, weight: 10, run: (kernels) => kernels.findDepths(Boolean(transform.depths)) },
    { name, weight: 50, run: (kernels) => kernels.findCatchments(transform.markers.length) },
    { name, weight: 40, run: (kernels) => kernels.uniteCatchments() },
    { name, weight: 10, run: (kernels) => kernels.labelBasins() },
  ];
}

export function phasesOf(plan: Plan): Phase[] {
  if (plan.transform) return transformPhases(plan.transform, plan);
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
