import { axesOfQuaternion, quaternionOfAxes } from '../../field/coordinates/quaternion.ts';
import type { GridDescription, Vec3 } from '../../field/field.ts';
import { isSheared } from '../../field/grid/lattice.ts';
import { keptPart, type NiftiHeader } from '../../field/header.ts';
import { bytesOf, type SampleType, sampleBytes } from '../../field/samples.ts';
import { dot } from '../../field/vectors.ts';
import { perAxis } from '../arrays/geometry.ts';
import { unitNamed } from '../arrays/units.ts';
import { evenTimes, frameCount, type TimeAxis } from './frames.ts';
import { encodeText } from './parts.ts';
import type { FileLayout, SampleRuns } from './runs.ts';

const TYPE_CODES: Record<SampleType, number> = {
  uint8: 2,
  int16: 4,
  int32: 8,
  float32: 16,
  float64: 64,
  int8: 256,
  uint16: 512,
  uint32: 768,
  int64: 1024,
  uint64: 1280,
};
const INTENT_LABEL = 1002;
const [SCANNER_FRAME, ALIGNED_FRAME] = [1, 2];
const LARGEST_NIFTI1_SIZE = 32767;
const [LENGTH_BITS, SECONDS] = [7, 8];
const UNITS = new Map(Object.entries({ m: 1, mm: 2, um: 3 }));

/** The same placement in the qform and the sform, or in the sform alone if the axes are sheared. */
function headerOfGrid(grid: GridDescription): NiftiHeader {
  // NIfTI is RAS. A grid that names no frame is LPS, as ITK and the viewers built on it take it to be.
  const toRas = ([x, y, z]: Vec3): Vec3 => (grid.space === 'RAS' ? [x, y, z] : [0 - x, 0 - y, z]);
  const [axes, origin] = [grid.direction.map(toRas), toRas(grid.origin)];
  const { quaternion, handedness } = quaternionOfAxes(axes);
  return {
    format: 'nifti',
    codes: [isSheared(grid) ? 0 : SCANNER_FRAME, SCANNER_FRAME],
    pixdim: [handedness, ...grid.spacing],
    quaternion,
    qoffset: origin,
    srow: [0, 1, 2].flatMap((c) => [...axes.map((axis, i) => axis[c] * grid.spacing[i]), origin[c]]),
    units: UNITS.get(unitNamed(grid.unit) ?? '') ?? 0,
    rank: 3,
  };
}

/** The forms by which SPM and nibabel place a file that has none: x runs to the left, and `centre` is at 0. */
function centredForms(header: NiftiHeader, centre: Vec3): NiftiHeader {
  const sizes = perAxis((axis) => Math.abs(header.pixdim[axis + 1]) || 1);
  const steps = [-sizes[0], sizes[1], sizes[2]];
  const qoffset = perAxis((c) => 0 - steps[c] * centre[c]);
  const srow = steps.flatMap((step, c) => [...perAxis((axis) => (axis === c ? step : 0)), qoffset[c]]);
  const codes = [ALIGNED_FRAME, ALIGNED_FRAME] as const;
  return { ...header, codes, pixdim: [-1, ...sizes], quaternion: [0, 1, 0], qoffset, srow };
}

/** Whether a copy of the source's fields, which name no place, would put the grid elsewhere than the source. */
const needsForms = ({ part }: GridDescription, { codes, centre }: NiftiHeader): boolean =>
  codes.every((code) => code <= 0) && Boolean(part ?? centre);

/** The source's own fields, with each form moved to the samples that were kept. */
function headerOfPart(grid: GridDescription, source: NiftiHeader): NiftiHeader {
  const { whole, start, steps } = keptPart(grid);
  const centre = source.centre ?? perAxis((axis) => (whole[axis] - 1) / 2);
  const header = needsForms(grid, source) ? centredForms(source, centre) : source;
  if (!grid.part) return header;
  const [handedness, ...sizes] = header.pixdim;
  const axes = axesOfQuaternion(header.quaternion, handedness);
  const moved = perAxis((axis) => start[axis] * (Math.abs(sizes[axis]) || 1));
  const rows = perAxis((c) => perAxis((axis) => header.srow[4 * c + axis]));
  return {
    ...header,
    pixdim: [handedness, ...steps.map((step, axis) => step * (sizes[axis] || 1))],
    qoffset: perAxis(
      (c) =>
        header.qoffset[c] +
        dot(
          perAxis((axis) => axes[axis][c]),
          moved,
        ),
    ),
    srow: rows.flatMap((row, c) => [
      ...row.map((entry, axis) => entry * steps[axis]),
      header.srow[4 * c + 3] + dot(row, start),
    ]),
  };
}

/** Whether it has both forms, and they differ by more than rounding. */
export function formsDiffer({ codes, pixdim, quaternion, qoffset, srow }: NiftiHeader): boolean {
  const axes = axesOfQuaternion(quaternion, pixdim[0]);
  const qform = qoffset.flatMap((offset, c) => [...axes.map((axis, i) => axis[c] * Math.abs(pixdim[i + 1])), offset]);
  const slack = 0.01 * Math.abs(pixdim[1]);
  return codes.every((code) => code > 0) && qform.some((entry, i) => Math.abs(entry - srow[i]) > slack);
}

/** Why some program will not lay the file over its source. */
export function niftiCaveats(grid: GridDescription): string[] {
  const { header } = grid;
  if (header?.format === 'nifti') {
    if (!needsForms(grid, header)) return [];
    return [
      'its source has no qform or sform, so programs place it differently. This file lies over it in nibabel and SPM, but not in ITK or 3D Slicer',
    ];
  }
  const unit = unitNamed(grid.unit);
  const caveats = [
    isSheared(grid) &&
      'its axes are sheared, as by a tilted gantry, so it has an sform and no qform. Programs built on ITK may refuse that: write .nrrd for them',
    (unit === 'um' || unit === 'm') &&
      `its lengths are in ${unit}. ITK and 3D Slicer turn NIfTI's lengths into mm but not its source's, so there the two differ by a factor of 1000: write .nrrd for them`,
  ];
  return caveats.filter((caveat) => caveat !== false);
}

/** NIfTI-1, or NIfTI-2 for a size that it cannot hold. */
export function encodeNifti(
  grid: GridDescription,
  samples: SampleRuns,
  areLabels: boolean,
  frames?: TimeAxis,
): FileLayout {
  const fields = grid.header?.format === 'nifti' ? headerOfPart(grid, grid.header) : headerOfGrid(grid);
  const { codes } = fields;
  const time = frames && evenTimes(frames);
  const units = time ? (fields.units & LENGTH_BITS) | (time.since ? SECONDS : 0) : fields.units;
  const dim = [frames ? 4 : fields.rank, ...grid.dims, frameCount(frames), 1, 1, 1];
  const pixdim = [...fields.pixdim, time?.step ?? 1, 1, 1, 1];
  const forms = [...fields.quaternion, ...fields.qoffset, ...fields.srow];
  const type = [TYPE_CODES[samples.type], 8 * sampleBytes(samples.type)];
  const intent = areLabels ? INTENT_LABEL : 0;

  const wide = Math.max(...dim) > LARGEST_NIFTI1_SIZE;
  const header = new Uint8Array(wide ? 544 : 352);
  const put = (at: number, values: ArrayBufferView): void => header.set(bytesOf(values), at);
  put(0, Int32Array.of(header.length - 4));
  if (wide) {
    put(4, encodeText('n+2\0\r\n\x1a\n'));
    put(12, Int16Array.from(type));
    put(16, BigInt64Array.from(dim, BigInt));
    put(104, Float64Array.from(pixdim));
    put(168, BigInt64Array.of(BigInt(header.length)));
    put(176, Float64Array.of(1));
    put(216, Float64Array.of(time?.start ?? 0));
    put(344, Int32Array.from(codes));
    put(352, Float64Array.from(forms));
    put(500, Int32Array.of(units, intent));
  } else {
    put(40, Int16Array.from(dim));
    put(68, Int16Array.of(intent, ...type));
    put(76, Float32Array.of(...pixdim, header.length, 1));
    put(123, Uint8Array.of(units));
    put(136, Float32Array.of(time?.start ?? 0));
    put(252, Int16Array.from(codes));
    put(256, Float32Array.from(forms));
    put(344, encodeText('n+1\0'));
  }
  return [header, samples];
}
