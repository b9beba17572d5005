// The range, mean and spread of an array's samples in regions, wherever they lie. Missing samples are left out.
import { startKernel } from '../../field/kernel.ts';
import { CHUNK, chunksOf, type Labelled } from './chunks.ts';

/**
 * A row for each region: the count, the sum, the sums of the offsets from a reference and of their squares, the
 * reference, the least and the most. The reference is one of the samples, so that a large offset costs no digits.
 */
export type Statistics = Float64Array;

const [COUNT, SUM, OFFSETS, SQUARES, REFERENCE, LEAST, MOST] = [0, 1, 2, 3, 4, 5, 6];
export const STATISTICS = 7;

export function statisticsOf(samples: Labelled, count: number): Statistics {
  const kernel = startKernel((run) => run.reserveSums(count, CHUNK, 1));
  for (const chunk of chunksOf(samples, kernel)) kernel.run.addChunkStatistics(chunk.labels.length);
  return kernel.floats('statistics', STATISTICS * count).slice();
}

/** Adds each row of `from` to the row of `into` that `targets` names, unless that is negative. */
export function foldStatistics(from: Statistics, targets: Int32Array, into: Statistics): Statistics {
  for (let row = 0, at = 0; row < targets.length; row++, at += STATISTICS) {
    const [to, count] = [STATISTICS * targets[row], from[at + COUNT]];
    if (to < 0 || count === 0) continue;
    if (into[to + COUNT] === 0) into.set(from.subarray(at + REFERENCE, at + STATISTICS), to + REFERENCE);
    const shift = from[at + REFERENCE] - into[to + REFERENCE];
    into[to + COUNT] += count;
    into[to + SUM] += from[at + SUM];
    into[to + OFFSETS] += from[at + OFFSETS] + count * shift;
    into[to + SQUARES] += from[at + SQUARES] + shift * (2 * from[at + OFFSETS] + count * shift);
    into[to + LEAST] = Math.min(into[to + LEAST], from[at + LEAST]);
    into[to + MOST] = Math.max(into[to + MOST], from[at + MOST]);
  }
  return into;
}

const ofSamples =
  (read: (rows: Statistics, at: number, count: number) => number) =>
  (rows: Statistics, region: number): number => {
    const count = rows[STATISTICS * region + COUNT];
    // Adding 0 gives a zero one sign, whichever was met first.
    return count ? read(rows, STATISTICS * region, count) + 0 : Number.NaN;
  };

/** Each reads a region's. All but the sum are NaN where it has no sample. */
export const STATISTIC = {
  sum: (rows: Statistics, region: number): number => rows[STATISTICS * region + SUM],
  mean: ofSamples((rows, at, count) => rows[at + SUM] / count),
  min: ofSamples((rows, at) => rows[at + LEAST]),
  max: ofSamples((rows, at) => rows[at + MOST]),
  std: ofSamples((rows, at, count) => {
    if (!Number.isFinite(rows[at + MOST] - rows[at + LEAST])) return Number.NaN;
    return Math.sqrt(Math.max(0, rows[at + SQUARES] / count - (rows[at + OFFSETS] / count) ** 2));
  }),
};
