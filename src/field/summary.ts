import { type Field, valueAt } from './field.ts';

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

function scan(field: Field): Summary {
  const { values } = field;
  const plain = !field.missingValues?.length && typeof values[0] === 'number';
  let [lowest, highest] = [Infinity, -Infinity];
  let [leastInfinite, mostInfinite] = [Infinity, -Infinity];
  let missing = 0;
  for (let vertex = 0; vertex < values.length; vertex++) {
    const value = plain ? (values[vertex] as number) : valueAt(field, vertex);
    if (value >= lowest && value <= highest) continue;
    if (Number.isFinite(value)) {
      lowest = Math.min(lowest, value);
      highest = Math.max(highest, value);
    } else if (Number.isNaN(value)) {
      missing++;
    } else {
      leastInfinite = Math.min(leastInfinite, value);
      mostInfinite = Math.max(mostInfinite, value);
    }
  }
  const [min, max] =
    missing === values.length ? [NaN, NaN] : [Math.min(lowest, leastInfinite), Math.max(highest, mostInfinite)];
  return lowest <= highest ? { min, max, lowest, highest, missing } : { min, max, lowest: 0, highest: 0, missing };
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
    return gap > (isHuge(value) ? 1000 * range : range / 10);
  });
}
