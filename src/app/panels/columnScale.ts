/** Lays a column's values out from 0 to 1: for its histogram, a plot's axis, and colours. */
import { ticks } from '../numbers.ts';

export interface ColumnScale {
  /** The least and the greatest finite value. */
  low: number;
  high: number;
  isWhole: boolean;
  isLogarithmic: boolean;
  place(value: number): number;
  valueAt(place: number): number;
  /** About so many round values. */
  marks(count: number): number[];
}

/** A linear scale would crowd most values into this share of its length. */
const CROWDED = 0.05;

export function columnScale(values: Float64Array): ColumnScale {
  let [low, high, count, isWhole] = [Infinity, -Infinity, 0, true];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
    isWhole &&= Number.isInteger(value);
    count++;
  }
  if (!count) [low, high] = [0, 0];
  let crowd = 0;
  for (const value of values) if (value - low < CROWDED * (high - low)) crowd++;
  const isLogarithmic = low > 0 && high > 30 * low && crowd > count / 2;
  const warp = isLogarithmic ? Math.log10 : (value: number): number => value;
  const [from, span] = [warp(low), warp(high) - warp(low)];
  return {
    ...{ low, high, isWhole, isLogarithmic },
    place: (value) =>
      isLogarithmic && value <= 0 ? -Infinity : span ? (warp(value) - from) / span : 0.5 + value - low,
    valueAt: (place) => (isLogarithmic ? 10 ** (from + place * span) : from + place * span),
    marks(wanted) {
      if (!isLogarithmic) return ticks(low, high, wanted).filter((value) => !isWhole || Number.isInteger(value));
      const powers = ticks(from, from + span, Math.min(wanted, span)).filter(Number.isInteger);
      return powers.map((power) => Number(`1e${power}`));
    },
  };
}
