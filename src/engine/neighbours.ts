import { LATER_NEIGHBOURS } from '../field/grid/triangulation.ts';
import type { Connectivity } from '../field/tree.ts';

/** Half of a grid vertex's neighbours, as steps along x, y and z: those with a larger id. */
export function laterSteps(connectivity: Connectivity): (readonly number[])[] {
  if (connectivity === 'triangulation') return [...LATER_NEIGHBOURS];
  const all = Array.from({ length: 13 }, (_, i) => [1, 3, 9].map((place) => (Math.floor((14 + i) / place) % 3) - 1));
  return connectivity === 'full' ? all : all.filter((step) => step.filter(Boolean).length === 1);
}
