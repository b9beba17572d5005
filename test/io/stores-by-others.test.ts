import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listFiles } from '../../src/cli/files.ts';
import { readFiles } from '../../src/cli/read.ts';
import { hasModules, runPython, scratchFolder } from '../export/tools.ts';
import { near, refusal, valuesOf } from './helpers.ts';

const hasTools = hasModules('h5py', 'netCDF4', 'zarr');
const folder = scratchFolder();
const cases = Object.entries(hasTools ? runPython(new URL('write_stores.py', import.meta.url), folder) : {});

const read = async ({ path, options }, more = {}) =>
  readFiles(await listFiles([join(folder, path)]), { ...options, ...more });

describe.runIf(hasTools)('what h5py, netCDF4 and zarr-python write', () => {
  test.each(cases.filter(([, { error }]) => !error))('%s', async (_, expected) => {
    const { field, format, choices, notes } = await read(expected);
    const values = expected.values.map((value) => value ?? Number.NaN);
    expect([field.dims, valuesOf(field)]).toEqual([expected.dims, values]);
    const found = {
      format,
      unit: field.unit,
      chosen: field.array,
      arrays: choices.arrays?.all,
      frames: choices.frames?.count,
      levels: choices.series?.all.map(({ id }) => id),
      heights: field.axes && [...field.axes[2]],
    };
    for (const key of Object.keys(found)) if (key in expected) expect(found[key], key).toEqual(expected[key]);
    for (const key of ['spacing', 'origin']) if (key in expected) expect(field[key], key).toEqual(near(expected[key]));
    if (expected.note) expect(notes.join()).toMatch(expected.note);
  });

  test.each(
    cases.filter(([name, { error }]) => !error && /gzip|, packed$|Fortran|ilastik|labels and|a level$/.test(name)),
  )('a part of %s', async (_, expected) => {
    const [nx, ny] = expected.dims;
    const { field } = await read(expected, { crop: [1, 0, 1].map((start) => [start, Infinity]), downsample: 2 });
    const isKept = (_, i) => (i % nx) % 2 === 1 && (Math.floor(i / nx) % ny) % 2 === 0 && Math.floor(i / nx / ny) % 2;
    expect(valuesOf(field)).toEqual(expected.values.filter(isKept).map((value) => value ?? Number.NaN));
  });

  test.each(cases.filter(([, { error }]) => error))('%s is refused', async (_, expected) => {
    expect((await refusal(read(expected))).message).toMatch(new RegExp(expected.error));
  });
});
