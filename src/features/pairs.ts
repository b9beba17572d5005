// Counts of pairs: how many samples two masks of one field have in common, number by number.
import { runsOf, type SampleRuns } from '../io/writers/runs.ts';

/** An entry for each two numbers above 0 that share samples, by rising `first` and then `second`. */
export interface Overlaps {
  first: Int32Array;
  second: Int32Array;
  samples: Float64Array;
}

const RUN = 2 ** 18;

/** Two numbers make one exact key, since no mask that can be tracked has more features than this. */
const MOST = 2 ** 26;

export async function countOverlaps(one: SampleRuns, other: SampleRuns): Promise<Overlaps> {
  const counts = new Map<number, number>();
  const others = runsOf(RUN, other);
  for await (const run of runsOf(RUN, one))
    addPairs(run as Int32Array, (await others.next()).value as Int32Array, counts);
  const keys = new Float64Array([...counts.keys()]).sort();
  const [first, second] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  for (let i = 0; i < keys.length; i++) {
    first[i] = keys[i] / MOST;
    second[i] = keys[i] % MOST;
  }
  return { first, second, samples: keys.map((key) => counts.get(key) as number) };
}

function addPairs(one: Int32Array, other: Int32Array, counts: Map<number, number>): void {
  for (let at = 0; at < one.length; ) {
    const start = at;
    const a = one[at];
    const b = other[at];
    while (++at < one.length && one[at] === a && other[at] === b);
    if (a > 0 && b > 0) counts.set(a * MOST + b, (counts.get(a * MOST + b) ?? 0) + at - start);
  }
}
