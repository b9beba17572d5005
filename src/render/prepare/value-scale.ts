import { type Field, valueAt } from '../../field/field.ts';
import { summarise } from '../../field/summary.ts';

/**
 * Pictures are drawn from intensities: values scaled to run from 0 to 1 over the bulk of the data, with outliers
 * squeezed in on either side. They keep the values' order, and suit single precision whatever the values were.
 */
export interface ValueScale {
  low: number;
  high: number;
  /** The intensity of the median sample. */
  median: number;
  /** The intensity that all but a few samples are under, in fiftieths, and so a good white. */
  brightest: number;
  /** The two intensities that best part the samples into dark, middling and bright. */
  partings: [number, number];
  /** Whether the dark and the bright samples are few enough to be things in the field, not its background. */
  standsOut: [boolean, boolean];
}

/** The intensity of a missing sample and of space outside the domain. It swamps any that it is blended with. */
export const NO_INTENSITY = -60_000;

const PROBES = 32_768;
const BINS = 128;
/** The bins that a parting may move to halve its contour's area. */
const SLIDE = 12;
/** An extreme this many times further out than the bulk is wide is an outlier. */
const OUTLIER = 12;
const BACKGROUND_SHARE = 0.4;

export function intensityOf({ low, high }: Pick<ValueScale, 'low' | 'high'>, value: number): number {
  const intensity = (value / 2 - low / 2) / (high / 2 - low / 2);
  if (intensity >= 0) return intensity <= 1 ? intensity : 3 - 4 / (1 + intensity);
  return intensity < 0 ? 4 / (2 - intensity) - 2 : NO_INTENSITY;
}

/** Samples beyond a floor or a ceiling belong to no region, but are still there to be seen. */
const withoutCutOffs = (field: Field): Field =>
  field.floor === undefined && field.ceiling === undefined ? field : { ...field, floor: undefined, ceiling: undefined };

/** Reads a vertex's value, NaN where it is missing for any other reason than a floor or a ceiling. */
export function valueReader(field: Field): (vertex: number) => number {
  const { values, missingValues } = field;
  const whole = withoutCutOffs(field);
  if (missingValues?.length || typeof values[0] === 'bigint') return (vertex) => valueAt(whole, vertex);
  return (vertex) => values[vertex] as number;
}

/** Vertices spread evenly over a field, in step with no row or slice. */
export function probeVertices(vertices: number, most = PROBES): Int32Array {
  const golden = (Math.sqrt(5) - 1) / 2;
  const probes = new Int32Array(Math.min(vertices, most));
  return probes.map((_, i) => (vertices <= most ? i : ((i + ((i * golden) % 1)) * vertices) / most));
}

export function valueScale(field: Field): ValueScale {
  const values = Float64Array.from(probeVertices(field.values.length), valueReader(field))
    .filter(Number.isFinite)
    .sort();
  const quantile = (share: number): number => values[Math.round(share * (values.length - 1))] ?? 0;
  let { lowest: low, highest: high } = summarise(withoutCutOffs(field));
  const tail = [0.02, 0.001].find((share) => high - low > 1e6 * (quantile(1 - share) - quantile(share))) ?? 0.001;
  const [from, to] = [quantile(tail), quantile(1 - tail)];
  if (to > from && from - low > OUTLIER * (to - from)) low = from;
  if (to > from && high - to > OUTLIER * (to - from)) high = to;
  if (low === high) [low, high] = [low - (Math.abs(low) || 1), high + (Math.abs(high) || 1)];

  const binOf = (value: number): number =>
    Math.min(BINS - 1, Math.max(0, Math.floor(intensityOf({ low, high }, value) * BINS)));
  const counts = new Float64Array(BINS);
  for (const value of values) counts[binOf(value)]++;
  const areas = contourAreas(field, binOf);
  const [first, second] = partInThree(counts);
  const between = Math.ceil((first + second) / 2);
  // Under the background's noise a contour has hardly any area, but it parts nothing.
  const darkCount = counts.subarray(0, first).reduce((a, b) => a + b, 0);
  const dark = smoothestNear(first, areas.subarray(0, between), binOf(values[darkCount >> 1] ?? low) + 1);
  const bright = Math.max(between, smoothestNear(second, areas.subarray(0, second + SLIDE / 2)));
  const isFew = (bins: Float64Array): boolean => bins.reduce((a, b) => a + b, 0) < BACKGROUND_SHARE * values.length;
  // Where nearly all is background, it is the few other samples that are to be told apart.
  const above = values.length - values.findLastIndex((value) => value <= quantile(0.5)) - 1;
  const white = quantile(1 - (0.004 * above) / values.length);
  return {
    low,
    high,
    median: intensityOf({ low, high }, quantile(0.5)),
    brightest: white > quantile(0.5) ? Math.min(1, Math.ceil(50 * intensityOf({ low, high }, white)) / 50) : 1,
    partings: [dark / BINS, bright / BINS],
    standsOut: [isFew(counts.subarray(0, dark)), isFew(counts.subarray(bright))],
  };
}

/** Otsu's method: the first bins of the second and third class that leave the least variance within classes. */
function partInThree(counts: Float64Array): [number, number] {
  const [weight, moment] = [[0], [0]];
  for (const [bin, count] of counts.entries()) {
    weight.push(weight[bin] + count);
    moment.push(moment[bin] + count * bin);
  }
  const spread = (from: number, to: number): number =>
    (moment[to] - moment[from]) ** 2 / (weight[to] - weight[from] || 1);
  // Of equally good partings, as between the two values of a mask, the most even one wins.
  const unevenness = (a: number, b: number): number => 1e-6 * (a * a + (b - a) ** 2 + (BINS - b) ** 2);
  let best = { score: -Infinity, dark: 1, bright: 2 };
  for (let dark = 1; dark < BINS; dark++)
    for (let bright = dark + 1; bright < BINS; bright++) {
      const score = spread(0, dark) + spread(dark, bright) + spread(bright, BINS) - unevenness(dark, bright);
      if (score > best.score) best = { score, dark, bright };
    }
  return [best.dark, best.bright];
}

/** For each bin of a grid, how often a step along x crosses its lower edge: a measure of that contour's area. */
function contourAreas(field: Field, binOf: (value: number) => number): Float64Array {
  const areas = new Float64Array(BINS);
  if (field.kind === 'mesh') return areas;
  const read = valueReader(field);
  for (const vertex of probeVertices(field.values.length - 1)) {
    const [here, next] = [binOf(read(vertex)), binOf(read(vertex + 1))];
    for (let bin = Math.min(here, next) + 1; bin <= Math.max(here, next); bin++) areas[bin]++;
  }
  return areas;
}

/** A contour that runs through the noise of an even material is a froth. One a little way off has far less area. */
function smoothestNear(bin: number, areas: Float64Array, least = 1): number {
  const cost = (other: number): number => (areas[other] + 20) * (1 + ((other - bin) / SLIDE) ** 2);
  let best = bin;
  for (let other = least; other < areas.length; other++) if (cost(other) < cost(best) && areas[other] > 0) best = other;
  return best;
}
