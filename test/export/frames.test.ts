// Volumes with a time axis.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { hasTimeAxis, VOLUME_FORMATS } from '../../src/export/volume-formats.ts';
import { encodeVolume, volumeBytes } from '../../src/export/volumes.ts';
import { makeGrid } from '../../src/field/field.ts';
import { evenTimes } from '../../src/io/writers/frames.ts';
import { framesOf, numbered, putVolume, readAt } from './files.ts';
import { hasModules, hasProgram, runPython, scratchFolder } from './tools.ts';

const [folder, scratch] = [scratchFolder(), scratchFolder()];
const TIMES = ['2020-02-28T18:00:00', '2020-02-29T00:00:00', '2020-02-29T06:00:00'];
const SHAPES = { image: [7, 5, 1], stack: [7, 5, 6] };
const FORMATS = VOLUME_FORMATS.filter(hasTimeAxis);
const CASES = Object.keys(SHAPES).flatMap((shape) => FORMATS.map((format) => [shape, format]));

const seriesOf = (dims) => ({
  kind: 'mask',
  field: makeGrid('grid', dims, numbered(dims), { spacing: [2, 3, 4], origin: [5, 6, 0] }),
  samples: framesOf(TIMES.map((_, frame) => numbered(dims, frame))),
  frames: { times: TIMES },
});
const allOf = (dims) => TIMES.flatMap((_, frame) => [...numbered(dims, frame)]);

beforeAll(async () => {
  for (const [shape, format] of CASES) await putVolume(join(folder, shape + format), seriesOf(SHAPES[shape]));
});

it.each(CASES)('the frames of an %s%s are read again', async (shape, format) => {
  const dims = SHAPES[shape];
  const path = join(folder, shape + format);
  if (format === '.raw')
    return expect([...new Int32Array(new Uint8Array(readFileSync(path)).buffer)]).toEqual(allOf(dims));
  // NumPy names no axes.
  const axes = shape + format === 'image.npy' ? 'TYX' : undefined;
  const { field, choices } = await readAt(path, { frame: 2, axes });
  expect([field.dims, choices.frames?.count, field.values]).toEqual([dims, 3, numbered(dims, 2)]);
});

describe.runIf(hasModules('nibabel', 'astropy', 'tifffile', 'zarr', 'xarray', 'netCDF4'))('in Python', () => {
  const ofZarr = [{ name: 't', type: 'time', unit: 'second' }, 21600];
  const TIME_AXES = {
    '.npy': null,
    '.nii': [21600, 'sec'],
    '.nii.gz': [21600, 'sec'],
    '.tif': ['T', 21600],
    '.fits': ['TIME', TIMES[0], 21600],
    '.zarr': ofZarr,
    '.zarr.zip': ofZarr,
    '.nc': TIMES,
  };
  let found = {};
  beforeAll(() => {
    found = runPython(new URL('frames.py', import.meta.url), folder);
  });

  it.each(CASES.filter(([, format]) => format in TIME_AXES))(
    'an %s%s has its frames and their times',
    (shape, format) => {
      const dims = SHAPES[shape];
      const hasDepth = dims[2] > 1 || /nii|fits/.test(format);
      expect(found[shape + format]).toEqual({
        shape: [3, ...(hasDepth ? [dims[2]] : []), 5, 7],
        values: allOf(dims),
        time: TIME_AXES[format],
      });
    },
  );
});

it.runIf(hasProgram('teem-unu'))('Teem takes a frame from a NRRD', () => {
  const slice = execFileSync('teem-unu', ['slice', '-a', '3', '-p', '1', '-i', join(folder, 'stack.nrrd')]);
  const wanted = Buffer.from(numbered(SHAPES.stack, 1).buffer);
  expect(slice.subarray(-wanted.length).equals(wanted)).toBe(true);
});

it.each(FORMATS)('%s takes only a few frames before it hands out their bytes', async (format) => {
  const frame = numbered([256, 256, 1]);
  let taken = 0;
  function* runs() {
    for (; taken < 10000; taken++) yield frame;
  }
  const { parts, files } = encodeVolume(format, {
    ...seriesOf([256, 256, 1]),
    samples: { type: 'int32', length: frame.length * 10000, runs },
    frames: { times: [...Array(10000).keys()] },
  });
  for await (const _ of parts ?? files) if (taken > 0) break;
  expect(taken).toBeLessThan(50);
});

it('gives a whole file of frames that overwrite each other', async () => {
  const parts = await volumeBytes('a.npy', seriesOf(SHAPES.stack));
  expect(Buffer.concat(parts).equals(readFileSync(join(folder, 'stack.npy')))).toBe(true);
});

it('keeps frames apart whose last layer of chunks is short', async () => {
  const dims = [65, 66, 70];
  const { field } = await readAt(await putVolume(join(scratch, 'deep.zarr'), seriesOf(dims)), { frame: 1 });
  expect(Buffer.from(field.values.buffer).equals(Buffer.from(numbered(dims, 1).buffer))).toBe(true);
});

it.each(['a.vti', 'a.vtu', 'a.mrc'])('%s is refused, with the way out', (name) => {
  expect(() => encodeVolume(name, seriesOf(SHAPES.stack))).toThrow(/no time axis.*\{frame\}/);
});

it('counts frames whose times are uneven', () => {
  expect(evenTimes({ times: [4, 6, 8] })).toEqual({ start: 4, step: 2 });
  expect(evenTimes({ times: [4, 6, 9] })).toEqual({ start: 0, step: 1 });
  expect(evenTimes({ times: ['2001-01-01', '2001-02-01', '2001-03-01'] })).toEqual({ start: 0, step: 1 });
});
