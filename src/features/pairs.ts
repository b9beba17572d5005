// Counts of pairs: how many samples two masks of one field have in common, number by number.
import { runsOf, type SampleRuns } from '../io/writers/runs.ts';

/** An entry for each two numbers above 0 that share samples, by rising `first` and then `second`. */
export interface Overlaps {
  first: Int32Array;
  second: Int32Array;
  samples: Float64Array;
}

const RUN = 2 ** 18;

export async function countOverlaps(one: SampleRuns, other: SampleRuns): Promise<Overlaps> {
  const counts = new Map<number, Map<number, number>>();
  const others = runsOf(RUN, other);
  for await (const run of runsOf(RUN, one))
    addPairs(run as Int32Array, (await others.next()).value as Int32Array, counts);
  const byKey = <Value>(map: Map<number, Value>): [number, Value][] => [...map].sort(([a], [b]) => a - b);
  const pairs = byKey(counts).flatMap(([a, row]) => byKey(row).map(([b, samples]) => [a, b, samples]));
  return {
    first: Int32Array.from(pairs, ([a]) => a),
    second: Int32Array.from(pairs, ([, b]) => b),
    samples: Float64Array.from(pairs, ([, , samples]) => samples),
  };
}

function addPairs(one: Int32Array, other: Int32Array, counts: Map<number, Map<number, number>>): void {
  for (let at = 0; at < one.length; ) {
    const [a, b, start] = [one[at], other[at], at];
    while (++at < one.length && one[at] === a && other[at] === b);
    if (a <= 0 || b <= 0) continue;
    const row = counts.get(a) ?? new Map<number, number>();
    counts.set(a, row.set(b, (row.get(b) ?? 0) + at - start));
  }
}
