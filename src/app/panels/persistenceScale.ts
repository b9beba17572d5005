import { countBelow } from '../../tree/nodes.ts';

/** Maps between thresholds and places on the slider, from 0 to 1. */
export interface PersistenceScale {
  threshold(place: number): number;
  place(threshold: number): number;
}

/** The part of the slider that runs evenly from 0 up to where the logarithmic part begins. */
const LEAD_IN = 0.04;
/** No gap between levels is drawn wider than this ratio, so an outlier cannot squeeze the rest. */
const WIDEST_GAP = 10;

/** Thresholds that keep thousands of branches look alike, so they get less of the slider. */
const roomAt = (kept: number): number => Math.max(0.2, 1 / (1 + Math.sqrt(kept / 1000)));

/** A logarithmic scale over the rising levels at which branches are pruned. Its end prunes them all. */
export function persistenceScale(levels: Float64Array, valueRange: number): PersistenceScale {
  const positive = levels.subarray(countBelow(levels, Number.MIN_VALUE), countBelow(levels, Number.MAX_VALUE / 2));
  // Rounding noise can stretch the lowest levels over many decades.
  const skipped = positive.length > 100 ? Math.floor(positive.length / 10) : 0;
  const falling: number[] = [];
  for (let rank = 1; rank < positive.length - skipped; rank = Math.ceil(rank * 1.02))
    falling.push(positive[positive.length - rank]);
  falling.push(positive[skipped] ?? (Math.min(valueRange, 1e300) || 1));
  const knots = [...new Set([falling[0] * 1.5, ...falling, falling[falling.length - 1] / 2])].reverse();

  let length = 0;
  const distances = knots.map((knot, i) => {
    const gap = i && Math.log(Math.min(knot / knots[i - 1], WIDEST_GAP));
    length += gap * roomAt(levels.length - countBelow(levels, knot));
    return length;
  });
  const places = distances.map((distance) => LEAD_IN + ((1 - LEAD_IN) * distance) / length);
  const logs = knots.map(Math.log);
  return {
    threshold: (place) => (place < LEAD_IN ? (knots[0] * place) / LEAD_IN : Math.exp(interpolate(places, logs, place))),
    place: (threshold) =>
      threshold < knots[0] ? (LEAD_IN * threshold) / knots[0] : interpolate(logs, places, Math.log(threshold)),
  };
}

function interpolate(from: number[], to: number[], at: number): number {
  const above = Math.max(countBelow(from, at), 1);
  if (above === from.length) return to[above - 1];
  return to[above - 1] + ((to[above] - to[above - 1]) * (at - from[above - 1])) / (from[above] - from[above - 1]);
}
