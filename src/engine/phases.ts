// The order of the phases. Every worker runs every one of them.
import type { TreeKind } from '../field/tree.ts';
import type { Kernels } from './kernels.ts';
import type { Method, Tuning } from './types.ts';

export interface Phase {
  name: string;
  /** Its rough share of the time under each method, for the progress bar. With 0 the method leaves it out. */
  weight: Record<Method, number>;
  run(kernels: Kernels, tuning: Tuning): void;
}

const PHASES: readonly Phase[] = [
  { name: 'load', weight: { reduced: 8, direct: 1 }, run: (kernels) => kernels.loadField() },
  { name: 'basins', weight: { reduced: 20, direct: 0 }, run: (kernels) => kernels.findBasins() },
  { name: 'reduction', weight: { reduced: 15, direct: 0 }, run: (kernels) => kernels.reduce() },
  { name: 'sort', weight: { reduced: 3, direct: 10 }, run: (kernels) => kernels.rankVertices() },
  { name: 'leaf search', weight: { reduced: 2, direct: 8 }, run: (kernels) => kernels.searchLeaves() },
  {
    name: 'arc growth',
    weight: { reduced: 12, direct: 55 },
    run: (kernels, { overlap = true, holdDeepest = true }) => kernels.growArcs(overlap, holdDeepest),
  },
  { name: 'trunk', weight: { reduced: 2, direct: 3 }, run: (kernels) => kernels.growTrunks() },
  { name: 'insertion', weight: { reduced: 3, direct: 2 }, run: (kernels) => kernels.insertNodes() },
  { name: 'combination', weight: { reduced: 3, direct: 1 }, run: (kernels) => kernels.combine() },
  { name: 'numbering', weight: { reduced: 2, direct: 1 }, run: (kernels) => kernels.number() },
  { name: 'labels', weight: { reduced: 30, direct: 19 }, run: (kernels) => kernels.label() },
];

export function phasesOf(kind: TreeKind, method: Method): Phase[] {
  return PHASES.filter(({ name, weight }) => weight[method] > 0 && (kind === 'contour' || name !== 'combination'));
}
