import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listFiles } from '../../src/cli/files.ts';
import { readField } from '../../src/io/read.ts';
import { hasModules, runPython, scratchFolder } from '../export/tools.ts';
import { refusal, valuesOf } from './helpers.ts';

const hasTools = hasModules('astropy', 'osgeo');
const folder = scratchFolder();
const cases = Object.entries(hasTools ? runPython(new URL('write_images.py', import.meta.url), folder) : {});

const read = async ({ path }) => readField(await listFiles([join(folder, path)]));

describe.runIf(hasTools)('what astropy and GDAL write', () => {
  test.each(cases.filter(([, { error }]) => !error))('%s', async (_, expected) => {
    const { field } = await read(expected);
    // A compiler may fuse the product and the sum that give a float64.
    const tidy = (value) => Number((value ?? Number.NaN).toPrecision(13));
    expect([field.dims, field.unit]).toEqual([expected.dims, expected.unit]);
    expect(valuesOf(field).map(tidy)).toEqual(expected.values.map(tidy));
  });

  test.each(cases.filter(([, { error }]) => error))('%s', async (_, expected) => {
    expect((await refusal(read(expected))).message).toMatch(new RegExp(expected.error));
  });
});
