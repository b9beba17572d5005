// Sizes and sums, taken tile by tile for each class or basin that occurs there, and added up for any simplification.
import type { GridDescription } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';
import { emptyFeatureSums, type FeatureSums } from '../../tree/measure/features.ts';
import { addMovedMoments, MOMENTS, type Moments, momentAdder } from '../../tree/measure/moments.ts';
import { addRow, emptySums, type Sums, sumRegions } from '../../tree/measure/sums.ts';
import type { Buffers } from './buffers.ts';
import type { Box } from './tiling.ts';

/** A row for each of `regions`. The moments are about each region's anchor. */
export interface Tally {
  regions: Int32Array;
  size: Float64Array;
  sums?: Sums;
  moments?: Moments;
}

/** Counts the samples of each of `count` regions. A negative label is none. */
export function countRegions(labels: Int32Array, count: number, buffers: Buffers): Tally {
  const sizes = buffers.filled('sizes', count + 1, 0);
  for (let vertex = 0; vertex < labels.length; vertex++) sizes[labels[vertex] + 1]++;
  const found: number[] = [];
  for (let region = 0; region < count; region++) if (sizes[region + 1] > 0) found.push(region);
  return { regions: Int32Array.from(found), size: Float64Array.from(found, (region) => sizes[region + 1]) };
}

/** Adds the sums of a box to its counts, and with `anchors`, a vertex id for each region, the moments. */
export function sumCounted(
  grid: GridDescription,
  samples: { values: Samples; labels: Int32Array; box: Box },
  { regions, size }: Tally,
  buffers: Buffers,
  anchors?: Float64Array,
): Tally {
  const rowOf = buffers.take('sizes', 'int32', (regions.at(-1) ?? 0) + 2);
  rowOf[0] = -1;
  for (let row = 0; row < regions.length; row++) rowOf[regions[row] + 1] = row;
  const relabel = (labels: Int32Array): void => {
    for (let i = 0; i < labels.length; i++) labels[i] = rowOf[labels[i] + 1];
  };
  const moments = anchors && new Float64Array(MOMENTS * regions.length);
  const own = anchors && Float64Array.from(regions, (region) => anchors[region]);
  const addMoments = moments && own && momentAdder(grid, samples.box, own, moments);
  return { regions, size, moments, sums: sumRegions(grid, { ...samples, relabel }, regions.length, addMoments) };
}

/** A tally with a row for each of `count` regions. */
export async function addTallies(tallies: AsyncIterable<Tally>, count: number): Promise<Tally> {
  const total: Tally = { regions: new Int32Array(count).map((_, region) => region), size: new Float64Array(count) };
  for await (const { regions, size, sums, moments } of tallies) {
    if (sums) total.sums ??= emptySums(count);
    if (moments) total.moments ??= new Float64Array(MOMENTS * count);
    for (const [row, region] of regions.entries()) {
      total.size[region] += size[row];
      if (sums && total.sums) addRow(total.sums, region, sums, row);
      if (moments && total.moments)
        for (let i = 0; i < MOMENTS; i++) total.moments[MOMENTS * region + i] += moments[MOMENTS * row + i];
    }
  }
  return total;
}

/** The sums of features, each of the regions that `numbers` gives its number. `peaks` are the features' ids. */
export function sumByFeature(
  grid: GridDescription,
  { sums, moments }: Required<Tally>,
  anchors: Float64Array,
  numbers: Int32Array,
  peaks: Float64Array,
): FeatureSums {
  const total = emptyFeatureSums(peaks.length);
  for (const [region, number] of numbers.entries()) {
    if (number === 0) continue;
    addRow(total.sums, number - 1, sums, region);
    const [from, into] = [moments.subarray(MOMENTS * region), total.moments.subarray(MOMENTS * (number - 1))];
    addMovedMoments(grid, from, anchors[region], into, peaks[number - 1]);
  }
  return total;
}
