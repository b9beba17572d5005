// A **tally** is the sums of one array over regions. Tallies add up, so one can be taken box by box, and that of
// small regions can be folded into that of their unions.
import type { Geometry } from '../field/field.ts';
import { addMovedMoments, MOMENTS, type Moments, momentAdder } from '../tree/measure/moments.ts';
import { addRow, emptySums, type Labelled, type Sums, sumRegions } from '../tree/measure/sums.ts';

/** A row for each region. */
export interface Tally {
  sums: Sums;
  /** Where there are anchors: the moments about each region's anchor, which is a vertex id of the whole field. */
  moments?: Moments;
  anchors?: Float64Array;
}

export const emptyTally = (count: number, anchors?: Float64Array): Tally => ({
  sums: emptySums(count),
  moments: anchors && new Float64Array(MOMENTS * count),
  anchors,
});

/** `geometry` is that of the whole field. */
export function tallySamples(geometry: Geometry, samples: Labelled, count: number, anchors?: Float64Array): Tally {
  const moments = anchors && new Float64Array(MOMENTS * count);
  const addMoments = moments && momentAdder(geometry, samples.box, anchors, moments);
  return { sums: sumRegions(geometry, samples, count, addMoments), moments, anchors };
}

/** Adds each row of `from` to the row of `into` that `targets` names, unless that is negative. */
export function foldTally(geometry: Geometry, from: Tally, targets: Int32Array, into: Tally): Tally {
  for (const [row, target] of targets.entries()) {
    if (target < 0) continue;
    addRow(into.sums, target, from.sums, row);
    if (!from.moments || !from.anchors || !into.moments || !into.anchors) continue;
    const [source, sum] = [from.moments.subarray(MOMENTS * row), into.moments.subarray(MOMENTS * target)];
    if (from.anchors[row] === into.anchors[target]) for (let i = 0; i < MOMENTS; i++) sum[i] += source[i];
    else addMovedMoments(geometry, source, from.anchors[row], sum, into.anchors[target]);
  }
  return into;
}
