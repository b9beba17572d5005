import { type Field, valueAt } from './field.ts';
import { finiteRange } from './summary.ts';

/** How the finite values are spread, in equal bins over `range`. */
export interface Histogram {
  range: readonly [number, number];
  counts: Uint32Array;
}

const MOST_BINS = 1024;
/** A larger field is judged by this many of its samples. */
const MOST_SAMPLES = 2 ** 18;
/** Steps of the golden ratio visit a field evenly, whatever the length of its rows. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

const known = new WeakMap<Field, Histogram>();

export function histogram(field: Field): Histogram {
  if (!known.has(field)) known.set(field, countValues(field));
  return known.get(field) as Histogram;
}

function countValues(field: Field): Histogram {
  const range = finiteRange(field);
  const [lowest, highest] = range;
  const { values } = field;
  const whole = !(values instanceof Float32Array || values instanceof Float64Array);
  // A bin for each whole number, where there are few: otherwise the empty bins between them would draw a comb.
  const counts = new Uint32Array(whole ? Math.min(highest - lowest + 1, MOST_BINS) : MOST_BINS);
  const every = values.length <= MOST_SAMPLES;
  for (let i = 0; i < Math.min(values.length, MOST_SAMPLES); i++) {
    const turns = i * GOLDEN;
    const value = valueAt(field, every ? i : Math.floor((turns - Math.floor(turns)) * values.length));
    if (!Number.isFinite(value)) continue;
    const place = (value / 2 - lowest / 2) / (highest / 2 - lowest / 2) || 0;
    counts[Math.min(Math.floor(place * counts.length), counts.length - 1)]++;
  }
  return { range, counts };
}

/** The value that best parts the samples into a low and a high class, by Otsu's rule. */
export function partingValue({ range: [lowest, highest], counts }: Histogram): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const moment = counts.reduce((sum, count, bin) => sum + count * bin, 0);
  let best = { score: 0, first: 0, last: 0 };
  for (let bin = 0, below = 0, momentBelow = 0; bin < counts.length - 1; bin++) {
    below += counts[bin];
    momentBelow += counts[bin] * bin;
    const score = (moment * below - momentBelow * total) ** 2 / (below * (total - below));
    if (score > best.score) best = { score, first: bin, last: bin };
    else if (score === best.score) best.last = bin;
  }
  const place = ((best.first + best.last) / 2 + 1) / counts.length;
  return lowest * (1 - place) + highest * place;
}
