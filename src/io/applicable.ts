// An option that cannot apply to a file is an error, whichever reader read it.
import { InputError } from '../field/errors.ts';
import { sampleType } from '../field/samples.ts';
import { chooseArray, chooseFrame, type Parsed, quote } from './reader.ts';
import type { ReadOptions } from './types.ts';

/** The flags of those options that are given. */
const given = (flags: Record<string, unknown>): string =>
  Object.keys(flags)
    .filter((flag) => flags[flag])
    .map((flag) => `--${flag}`)
    .join(' and ');

/** Refuses what the reader did not obey, and what has no meaning for its kind of field. */
export function checkOptionsApply(file: string, format: string, parsed: Parsed, options: ReadOptions): void {
  const { field, choices = {} } = parsed;
  function refuse(flags: string, cause: string): void {
    if (flags) throw new InputError(file, cause, `Leave out ${flags}`);
  }
  if (!choices.frames) chooseFrame(file, 1, options.frame);
  if (!choices.arrays && options.array !== undefined) {
    refuse(given({ array: field.array === undefined }), 'it has no named arrays to choose among');
    chooseArray(file, [field.array ?? ''], options.array);
  }
  if (!choices.series && options.series !== undefined)
    refuse(given({ series: options.series !== '1' }), `it is one data set, with no series ${quote(options.series)}`);
  if (!choices.raw) {
    const isMesh = field.kind === 'mesh';
    const type = field.kind === 'stored' ? field.type : sampleType(field.values);
    const flags = {
      dims: options.dims && (isMesh || options.dims.join() !== field.dims.join()),
      type: options.type && options.type !== type,
      'big-endian': options.bigEndian,
      offset: options.offset,
    };
    refuse(given(flags), `it is ${format}, not raw, and states its own size, type and layout`);
  }
  if (!parsed.axes) refuse(given({ axes: options.axes !== undefined }), `the axes of ${format} files are fixed`);
  if (field.kind !== 'mesh') {
    refuse(given({ 'merge-points': options.mergePoints }), 'it is a grid, and only the points of a mesh can be merged');
    return;
  }
  const { crop, downsample = 1, spacing } = options;
  refuse(given({ crop, downsample: downsample !== 1 }), 'a mesh cannot be cropped or downsampled');
  refuse(given({ spacing }), 'it is a mesh, whose points have positions and no spacing');
}
