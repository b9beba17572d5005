import { expect, test } from 'vitest';
import { makeGrid } from '../../src/field/field.ts';
import { likelyFillValue, summarise } from '../../src/field/summary.ts';
import { pack } from './files/field.ts';
import { nrrd } from './files/volumes.ts';
import { messageFor, open, valuesIn } from './helpers.ts';

const row = (type, values) => nrrd({ type, sizes: `${values.length}` }, pack(type, values));
const grid = (values, rest = {}) => makeGrid('a', [values.length, 1, 1], values, rest);

test.each([
  ['int16', -9999, -9999],
  ['float32', -999.9, -999.9],
  ['float32', 9.969209968386869e36, 9.96921e36],
  ['float64', Math.fround(1e35), 1e35],
])('a %s sample of %d is named missing by %d', async (type, stored, missing) => {
  expect(await valuesIn(row(type, [1, stored, 2]), { missing })).toEqual([1, NaN, 2]);
});

test('a missing 64-bit integer is told from its neighbour', async () => {
  const missing = 2n ** 62n;
  const { field } = await open(row('int64', [missing, missing + 1n]), { missing });
  expect(summarise(field).missing).toBe(1);
});

test('a missing value that no sample has is reported, and does not wrap', async () => {
  const { field, notes } = await open(row('uint8', [0, 255]), { missing: -1 });
  expect([summarise(field).missing, notes.join()]).toEqual([0, expect.stringContaining('No sample has the value -1')]);
});

test('a field with nothing but missing samples is refused', async () => {
  expect(await messageFor(row('float32', [NaN, 5]), { missing: 5 })).toMatch(/every sample is missing/);
});

test('a summary leaves out what is missing, and keeps infinities apart', () => {
  const values = new Float32Array(200_000).fill(3);
  values.set([-7, 9, 5, NaN, Infinity, 5], 150_000);
  expect(summarise(grid(values, { missingValues: [5] }))).toEqual({
    min: -7,
    max: Infinity,
    lowest: -7,
    highest: 9,
    missing: 3,
  });
  expect(summarise(grid(Float32Array.of(NaN)))).toEqual({ min: NaN, max: NaN, lowest: 0, highest: 0, missing: 1 });
});

test.each([
  [[1, 2, 1e35], 1e35],
  [[-9999, 200, 3000], -9999],
  [[-32768, -1000, 3000], -32768],
  [[0, 9998, 9999], undefined],
  [[1e30, 2e30, 3e30], undefined],
  [[0, 1, 255], undefined],
])('the likely fill of %j is %s', (values, fill) => {
  expect(likelyFillValue(grid(Float64Array.from(values)))).toBe(fill);
});
