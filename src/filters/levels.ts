// A floor or a ceiling that is worked out from the samples: Otsu's threshold, or Li's minimum cross-entropy.
import { InputError, NothingLeft } from '../field/errors.ts';
import type { Limits } from './cut-off.ts';

export const LEVEL_METHODS = ['otsu', 'li'] as const;
export type LevelMethod = (typeof LEVEL_METHODS)[number];

/** Each as a value, or as the way to find one. */
export type AskedLimits = { [Name in keyof Limits]?: number | LevelMethod };

const BINS = 2 ** 16;

export const areAutomatic = ({ floor, ceiling }: AskedLimits): boolean =>
  typeof floor === 'string' || typeof ceiling === 'string';

/** Those that are given as values. */
export const statedLimits = ({ floor, ceiling }: AskedLimits): Limits => ({
  floor: typeof floor === 'string' ? undefined : floor,
  ceiling: typeof ceiling === 'string' ? undefined : ceiling,
});

/** Counts in even bins over a field's finite range. Samples can be added a part at a time. */
export class LevelFinder {
  private readonly counts = new Float64Array(BINS);
  private readonly width: number;

  constructor(
    name: string,
    private readonly range: readonly [number, number],
    private readonly areWhole: boolean,
  ) {
    this.width = (range[1] - range[0]) / BINS;
    if (this.width > 0 && Number.isFinite(this.width)) return;
    const cause = `no floor or ceiling can be worked out, since ${this.width ? 'its range is too wide' : 'all its samples are equal'}`;
    throw new (this.width ? InputError : NothingLeft)(name, cause, 'Give the floor or the ceiling as a number');
  }

  /** NaN and infinite values are left out. */
  add(values: Float64Array): void {
    const { counts } = this;
    const [low, high] = this.range;
    const scale = 1 / this.width;
    for (let i = 0; i < values.length; i++)
      if (values[i] >= low && values[i] <= high) counts[Math.min(((values[i] - low) * scale) | 0, BINS - 1)]++;
  }

  resolve(asked: AskedLimits): Limits {
    const find = (limit?: number | LevelMethod, isCeiling = false): number | undefined =>
      limit === 'li' ? this.li() : limit === 'otsu' ? this.otsu(isCeiling) : limit;
    return { floor: find(asked.floor), ceiling: find(asked.ceiling, true) };
  }

  /** The count of the samples in the bins before each, and the sum of those bins' centres, in bins. */
  private running(): [Float64Array, Float64Array] {
    const [count, sum] = [0, 1].map(() => new Float64Array(BINS + 1));
    for (let bin = 0; bin < BINS; bin++) {
      count[bin + 1] = count[bin] + this.counts[bin];
      sum[bin + 1] = sum[bin] + this.counts[bin] * (bin + 0.5);
    }
    return [count, sum];
  }

  private otsu(isCeiling: boolean): number {
    const [count, sum] = this.running();
    let [best, most] = [1, -1];
    for (let end = 1; end < BINS; end++) {
      const above = count[BINS] - count[end];
      const variance = count[end] * above * (sum[end] / count[end] - (sum[BINS] - sum[end]) / above) ** 2;
      if (variance > most) [best, most] = [end, variance];
    }
    const centre = this.range[0] + (best - 0.5) * this.width;
    // The bin's own samples belong to the lower class, whichever side of its centre they lie on.
    if (this.areWhole && this.width < 1) return Math.round(centre) + (isCeiling ? 0.5 : 0);
    return centre;
  }

  private li(): number {
    const [count, sum] = this.running();
    let level = sum[BINS] / count[BINS];
    for (let round = 0, last = -1; round < BINS; round++) {
      const end = Math.floor(level + 0.5);
      if (count[end] === last) break;
      const [low, high] = [sum[end] / count[end], (sum[BINS] - sum[end]) / (count[BINS] - count[end])];
      [level, last] = [(high - low) / Math.log(high / low), count[end]];
    }
    return this.range[0] + level * this.width;
  }
}
