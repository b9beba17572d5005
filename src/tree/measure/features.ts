// The measures of the regions of a mask, whose number 1 has row 0. Like the sums, they can be taken a box at a time.
import type { Field, Geometry } from '../../field/field.ts';
import { featurePeaks } from '../segment/features.ts';
import type { Simplified } from '../types.ts';
import { finishMoments, MOMENTS, type Moments, momentAdder, type Spread } from './moments.ts';
import { addSums, emptySums, finishSums, type Labelled, type Measures, type Sums, sumRegions } from './sums.ts';

export interface FeatureMeasures extends Measures, Spread {}

export interface FeatureSums {
  sums: Sums;
  moments: Moments;
}

/** `field` has the samples as they were before smoothing or distance. */
export function measureFeatures(field: Field, mask: Int32Array, simplified: Simplified): FeatureMeasures {
  const peaks = featurePeaks(simplified);
  return finishFeatures(field, peaks, sumFeatures(field, { values: field.values, labels: mask }, peaks));
}

function toRows(numbers: Int32Array): void {
  for (let i = 0; i < numbers.length; i++) numbers[i]--;
}

/** The labels are a mask's numbers: 0 or less is none. `peaks` has each number's extremum, as an id of the whole field. */
export function sumFeatures(
  geometry: Geometry,
  samples: Omit<Labelled, 'relabel'>,
  peaks: ArrayLike<number>,
): FeatureSums {
  const moments = new Float64Array(MOMENTS * peaks.length);
  const addMoments = momentAdder(geometry, samples.box, peaks, moments);
  return { sums: sumRegions(geometry, { ...samples, relabel: toRows }, peaks.length, addMoments), moments };
}

export const emptyFeatureSums = (count: number): FeatureSums => ({
  sums: emptySums(count),
  moments: new Float64Array(MOMENTS * count),
});

/** Adds each row of `from` to the same row of `into`, or to the one that `targets` names, which has the same peak. */
export function addFeatureSums(into: FeatureSums, from: FeatureSums, targets?: ArrayLike<number>): void {
  addSums(into.sums, from.sums, targets);
  for (let row = 0; MOMENTS * row < from.moments.length; row++) {
    const at = MOMENTS * (targets?.[row] ?? row);
    for (let column = 0; column < MOMENTS; column++) into.moments[at + column] += from.moments[MOMENTS * row + column];
  }
}

export const finishFeatures = (
  geometry: Geometry,
  peaks: ArrayLike<number>,
  { sums, moments }: FeatureSums,
): FeatureMeasures => ({
  ...finishSums(sums),
  ...finishMoments(geometry, peaks, moments),
});
