import { EXTREMES_BYTES, extremesIn } from './extremes.ts';
import { type Field, type FieldValues, limitAmong, namesMissing, valueAt } from './field.ts';
import { inShortRuns } from './short-runs.ts';
import type { TreeKind } from './tree.ts';

export interface Summary {
  /** The range of the values that are not missing; NaN if all are. */
  min: number;
  max: number;
  /** The range of the finite values; 0 if there is none. */
  lowest: number;
  highest: number;
  /** The count of missing samples. */
  missing: number;
}

const summaries = new WeakMap<Field, Summary>();

export function summarise(field: Field): Summary {
  const summary = summaries.get(field) ?? scan(field);
  summaries.set(field, summary);
  return summary;
}

export function finiteRange(field: Field): readonly [number, number] {
  const { lowest, highest } = summarise(field);
  return [lowest, highest];
}

/** Dividing last keeps round figures exact: 7% of 100 is 7, and 0.07 * 100 is not. */
export const percentOf = ([lowest, highest]: readonly [number, number], percent: number): number =>
  percent && ((highest - lowest) * percent) / 100;

const emptySummary = (): Summary => ({
  min: Infinity,
  max: -Infinity,
  lowest: Infinity,
  highest: -Infinity,
  missing: 0,
});

function scan(field: Field): Summary {
  const summary = emptySummary();
  includeSamples(summary, field, 0, field.values.length);
  return finished(summary, field);
}

/** Summarises a field while its samples are read. */
export function summariser(field: Field) {
  const summary = emptySummary();
  let done = 0;
  return {
    /** The first `count` samples are there. */
    reach(count: number): void {
      includeSamples(summary, field, done, count);
      done = count;
    },
    /** All are. `same` has the same samples and the same ones missing, and is spared its own scan. */
    finish(same: Field): void {
      this.reach(field.values.length);
      summaries.set(same, finished(summary, field));
    },
  };
}

function includeSamples(summary: Summary, field: Field, first: number, end: number): void {
  const { values } = field;
  const named = (field.missingValues ?? []).map(Number);
  const [floor, ceiling] = [limitAmong(values, field.floor), limitAmong(values, field.ceiling)];
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    inShortRuns(first, end, (start, stop) => {
      const run = Float64Array.from({ length: stop - start }, (_, i) => valueAt(field, start + i));
      include(summary, run, []);
    });
    return;
  }
  // Two samples stand in for all between them, unless one of those may be missing or infinite.
  const standIn = ([least, most]: Float64Array): boolean =>
    Number.isFinite(most - least) &&
    !(least <= floor || most >= ceiling || named.some((value) => least <= value && value <= most));
  const length = EXTREMES_BYTES / values.BYTES_PER_ELEMENT;
  const extremesFrom = end - first >= length ? extremesIn(values) : undefined;
  for (let start = first; start < end; start += length) {
    const stop = Math.min(start + length, end);
    const extremes = stop - start === length ? extremesFrom?.(start) : undefined;
    include(summary, extremes && standIn(extremes) ? extremes : values.subarray(start, stop), named, floor, ceiling);
  }
}

function finished(summary: Summary, { values }: Field): Summary {
  const { missing } = summary;
  // Adding 0 makes 0 of -0, so that the order of the samples does not choose between them.
  const [lowest, highest] = [summary.lowest + 0, summary.highest + 0];
  const [min, max] =
    missing === values.length ? [NaN, NaN] : [Math.min(lowest, summary.min), Math.max(highest, summary.max)];
  return lowest <= highest ? { min, max, lowest, highest, missing } : { min, max, lowest: 0, highest: 0, missing };
}

/** Widens a summary to take in a run of values. Its `min` and `max` take in only the infinite ones. */
function include(
  summary: Summary,
  run: ArrayLike<number>,
  missingValues: number[],
  floor = Number.NaN,
  ceiling = Number.NaN,
): void {
  let { lowest, highest, missing } = summary;
  const isPlain = missingValues.length === 0;
  for (let i = 0; i < run.length; i++) {
    const value = run[i];
    if (value <= floor || value >= ceiling) missing++;
    else if (isPlain && value >= lowest && value <= highest) continue;
    else if (Number.isNaN(value) || isAmong(value, missingValues)) missing++;
    else if (!Number.isFinite(value)) {
      summary.min = Math.min(summary.min, value);
      summary.max = Math.max(summary.max, value);
    } else if (value < lowest || value > highest) {
      lowest = Math.min(lowest, value);
      highest = Math.max(highest, value);
    }
  }
  summary.lowest = lowest;
  summary.highest = highest;
  summary.missing = missing;
}

/** Several times as fast as `includes`, for a list of one or two. */
function isAmong(value: number, list: number[]): boolean {
  for (let i = 0; i < list.length; i++) if (list[i] === value) return true;
  return false;
}

const CUSTOMARY_FILLS = /^(-9{3,}(\.9+)?|9{4,}(\.9+)?|-3276[78]|-214748364[78])$/;

/**
 * An extreme value that probably stands for "no sample": one that is astronomically large, or a customary fill
 * such as -9999, and that lies well apart from all the other values.
 */
export function likelyFillValue(field: Field): number | undefined {
  const { lowest, highest } = summarise(field);
  const isHuge = (value: number): boolean => Math.abs(value) >= 1e19;
  const suspects = [lowest, highest].filter(
    (value) => isHuge(value) || CUSTOMARY_FILLS.test(String(Number.isInteger(value) ? value : +value.toPrecision(7))),
  );
  if (suspects.length === 0) return undefined;
  const rest = summarise({ ...field, missingValues: [...(field.missingValues ?? []), ...suspects] });
  if (Number.isNaN(rest.min)) return undefined;
  const range = rest.highest - rest.lowest;
  return suspects.find((value) => {
    const gap = Math.max(rest.lowest - value, value - rest.highest);
    return gap > (isHuge(value) ? 1000 * Math.max(-rest.lowest, rest.highest) : range / 10);
  });
}

/** What a missing sample counts as in heights. `range` is that of the field's finite values. */
export function backgroundValue(
  { floor, ceiling }: Pick<Field, 'floor' | 'ceiling'>,
  kind: TreeKind,
  [lowest, highest]: readonly [number, number],
): number {
  return (kind === 'join' ? (ceiling ?? highest) : (floor ?? lowest)) + 0;
}

/**
 * Writes the values that heights are measured between, for every `stride`-th of the vertices listed.
 * Infinite samples count as an end of `range`, the field's finite values.
 */
export function heightValues(
  field: FieldValues,
  kind: TreeKind,
  range: readonly [number, number],
  vertices: Int32Array,
  into: Float64Array,
  stride = 1,
): void {
  const { values } = field;
  const [lowest, highest] = range;
  const background = backgroundValue(field, kind, range);
  const isPlain = !namesMissing(field);
  for (let i = 0; i < into.length; i++) {
    const value = isPlain ? Number(values[vertices[stride * i]]) : valueAt(field, vertices[stride * i]);
    if (value >= lowest && value <= highest) into[i] = value;
    else into[i] = value > highest ? highest : value < lowest ? lowest : background;
  }
}
