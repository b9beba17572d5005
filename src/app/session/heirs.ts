/** In the session worker: which feature of a new tree each of an old one's has become. */
import { countOverlaps } from '../../features/pairs.ts';
import type { Result } from '../../pipeline/segmentation.ts';
import type { Heir, Heirs } from '../state/marks.ts';

/** Each one's heir is the feature that overlaps it most. Of those with one heir, the main one shares most with it. */
export async function findHeirs(from: Result, to: Result): Promise<Heirs> {
  const { first, second, samples } = await countOverlaps(await from.mask(), await to.mask());
  const [old, now] = [(await from.segments()).features, (await to.segments()).features];
  const heirs = new Map<number, Heir>();
  const taken = new Set<number>();
  const inherit = (feature: number, heir: number): void => {
    if (heirs.has(feature)) return;
    heirs.set(feature, { feature: heir, isMain: !taken.has(heir) });
    taken.add(heir);
  };
  for (const pair of [...samples.keys()].sort((a, b) => samples[b] - samples[a]))
    inherit(old.extremum[first[pair] - 1], now.extremum[second[pair] - 1]);
  return heirs;
}
