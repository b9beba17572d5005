import type { Cells } from '../../../field/mesh/cells.ts';
import { allocateSamples, type Samples } from '../../../field/samples.ts';

/**
 * Each point's mean over the cells around it, a component at a time. Cells that are `dropped`, or whose value is NaN or
 * `missing`, do not count, and a point that is left without any gets that value.
 */
export function averageToPoints(
  blocks: readonly Cells[],
  points: number,
  { samples, components, dropped }: { samples: Samples; components: number; dropped?: Uint8Array },
  missing = Number.NaN,
): Float64Array {
  const means = allocateSamples('float64', points * components) as Float64Array;
  const single = Math.fround(missing);
  for (let c = 0; c < components; c++) {
    const [sums, counts] = [new Float64Array(points), new Uint32Array(points)];
    // The value that all of a point's cells have, if any: dividing their sum would put ripples on a plateau.
    const common = new Float64Array(points).fill(missing);
    let next = c;
    for (const { ids, offsets } of blocks)
      for (let cell = 0; cell + 1 < offsets.length; cell++, next += components) {
        const value = Number(samples[next]);
        if (Number.isNaN(value) || value === missing || value === single || dropped?.[(next - c) / components])
          continue;
        for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
          const point = ids[at];
          sums[point] += value;
          common[point] = counts[point]++ === 0 || common[point] === value ? value : Number.NaN;
        }
      }
    for (let point = 0; point < points; point++)
      means[point * components + c] = Number.isNaN(common[point]) ? sums[point] / counts[point] : common[point];
  }
  return means;
}
