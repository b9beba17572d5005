import type { TrackSpan } from '../session/tracked.ts';

/** A lane for each track, such that none touch. Those that last longest come first, so they lie at the top. */
export function lanesOf(spans: readonly Pick<TrackSpan, 'first' | 'last'>[], slots: number): Int32Array {
  const lanes = new Int32Array(spans.length);
  const taken: Uint8Array[] = [];
  const firstFree = new Int32Array(slots + 1);
  const lasts = (index: number): number => spans[index].last - spans[index].first;
  for (const index of [...spans.keys()].sort((a, b) => lasts(b) - lasts(a))) {
    // One slot more, so that two tracks do not look like one.
    const [from, to] = [spans[index].first, spans[index].last + 2];
    let lane = Math.max(firstFree[from], firstFree[to - 1]);
    while (taken[lane]?.subarray(from, to).includes(1)) lane++;
    taken[lane] ??= new Uint8Array(slots + 1);
    taken[lane].fill(1, from, to);
    for (let slot = from; slot < to; slot++) while (taken[firstFree[slot]]?.[slot]) firstFree[slot]++;
    lanes[index] = lane;
  }
  return lanes;
}
