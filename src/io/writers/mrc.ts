import { InputError } from '../../field/errors.ts';
import type { GridDescription } from '../../field/field.ts';
import { signedSteps } from '../../field/grid/lattice.ts';
import { keptPart, type MrcHeader } from '../../field/header.ts';
import { bytesOf, type SampleType } from '../../field/samples.ts';
import { perAxis } from '../arrays/geometry.ts';
import { convertLength } from '../arrays/units.ts';
import { encodeText, type PartStream } from './parts.ts';
import { convertRuns, type SampleRuns, streamLayout } from './runs.ts';

const MODES: Partial<Record<SampleType, number>> = { int8: 0, int16: 1, float32: 2, uint16: 6 };
const VERSION = 20141;
const LITTLE_ENDIAN_STAMP = [0x44, 0x44, 0, 0];
/** The space group of a single volume. */
const P1 = 1;

interface Statistics {
  min: number;
  max: number;
  mean: number;
  deviation: number;
  /** A sample that float32 cannot hold. */
  inexact?: number | bigint;
}

/** Of the finite samples. They are summed one by one, so it does not matter how the runs are cut. */
async function measure(samples: SampleRuns): Promise<Statistics> {
  let [min, max, count, sum, squares, first] = [Infinity, -Infinity, 0, 0, 0, 0];
  let inexact: Statistics['inexact'];
  for await (const run of samples.runs()) {
    for (let i = 0; i < run.length; i++) {
      const value = Number(run[i]);
      // biome-ignore lint/suspicious/noDoubleEquals: a number must match the bigint of the same value
      if (Math.fround(value) != run[i] && !Number.isNaN(value)) inexact ??= run[i];
      if (!Number.isFinite(value)) continue;
      if (count++ === 0) first = value;
      if (value < min) min = value;
      if (value > max) max = value;
      sum += value - first;
      squares += (value - first) * (value - first);
    }
  }
  const deviation = Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2));
  return { min, max, mean: first + sum / count, deviation, inexact };
}

/** The samples in their own type if MRC has it, or else in the first of its types that holds them exactly. */
function inMrcType(file: string, samples: SampleRuns, { min, max, inexact }: Statistics): SampleRuns {
  if (samples.type in MODES) return samples;
  if (inexact !== undefined) {
    throw new InputError(
      file,
      `MRC has no ${samples.type}, and its float32 cannot hold ${inexact} exactly`,
      'Write .nrrd, .nii, .fits or .npy',
    );
  }
  const fits = (least: number): boolean => samples.type !== 'float64' && min >= least && max < least + 2 ** 16;
  return convertRuns(samples, fits(-(2 ** 15)) ? 'int16' : fits(0) ? 'uint16' : 'float32', (from, to) => {
    if (typeof from[0] === 'bigint') for (let i = 0; i < from.length; i++) to[i] = Number(from[i]);
    else to.set(from as never);
  });
}

function headerOfGrid({ dims, spacing, origin, unit }: GridDescription): MrcHeader {
  const angstroms = convertLength(1, unit ?? 'Å', 'Å') ?? 1;
  return {
    format: 'mrc',
    start: [0, 0, 0],
    order: [0, 1, 2],
    intervals: dims,
    cell: perAxis((axis) => dims[axis] * spacing[axis] * angstroms),
    angles: [90, 90, 90],
    origin: perAxis((c) => origin[c] * angstroms),
    spaceGroup: P1,
  };
}

/** The source's own fields. A part is placed as its source is, by origin or by first index, where it can be. */
function headerOfPart(grid: GridDescription, header: MrcHeader): MrcHeader {
  if (!grid.part) return header;
  const { whole, start, steps } = keptPart(grid);
  const first = perAxis((axis) => (header.start[axis] + start[axis]) / steps[axis]);
  const byIndex = header.origin.every((coordinate) => coordinate === 0) && first.every(Number.isInteger);
  const axisOf = (edge: number): number => header.order.indexOf(edge);
  // A microscope's cell is the box of its samples. A crystal's stays what it is, if the step divides it.
  const isBox = header.spaceGroup <= P1 && header.intervals.every((count, edge) => count === whole[axisOf(edge)]);
  const intervals = perAxis((edge) =>
    isBox ? grid.dims[axisOf(edge)] : Math.ceil(header.intervals[edge] / steps[axisOf(edge)]),
  );
  return {
    ...header,
    start: byIndex ? first : [0, 0, 0],
    origin: byIndex ? header.origin : grid.origin,
    intervals,
    cell: perAxis((edge) => grid.spacing[axisOf(edge)] * intervals[edge]),
  };
}

export const mrcCaveats = (grid: GridDescription): string[] =>
  grid.header?.format === 'mrc' || signedSteps(grid)?.every((step) => step > 0)
    ? []
    : ['it keeps the spacing and the origin, but not that the axes are turned or flipped. Write .nrrd to keep that'];

/** MRC2014. The samples are gone through twice, since the header holds their range. */
export async function* encodeMrc(file: string, grid: GridDescription, samples: SampleRuns): PartStream {
  const statistics = await measure(samples);
  const stored = inMrcType(file, samples, statistics);
  const fields = grid.header?.format === 'mrc' ? headerOfPart(grid, grid.header) : headerOfGrid(grid);
  const header = new Uint8Array(1024);
  const put = (word: number, values: ArrayBufferView): void => header.set(bytesOf(values), 4 * word);
  put(0, Int32Array.of(...grid.dims, MODES[stored.type] as number, ...fields.start, ...fields.intervals));
  put(10, Float32Array.of(...fields.cell, ...fields.angles));
  put(
    16,
    Int32Array.from(fields.order, (edge) => edge + 1),
  );
  put(19, Float32Array.of(statistics.min, statistics.max, statistics.mean));
  put(22, Int32Array.of(fields.spaceGroup));
  put(27, Int32Array.of(VERSION));
  put(49, Float32Array.from(fields.origin));
  put(52, Uint8Array.of(...encodeText('MAP '), ...LITTLE_ENDIAN_STAMP));
  put(54, Float32Array.of(statistics.deviation));
  yield* streamLayout([header, stored]);
}
