import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { gridIndex, makeGrid } from '../../src/field/field.ts';
import { allocateSamples, sampleType } from '../../src/field/samples.ts';
import { reachOf, sigmasOf, smooth } from '../../src/filters/smooth.ts';
import { noise, randomGrid } from '../engine/fields.ts';
import { block } from '../meshes/shapes.ts';
import { plainSmooth } from './plain.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

test('is the Gaussian of the rule, in every type, with missing samples and unequal spacing', async () => {
  let compared = 0;
  for (let seed = 0; seed < 60; seed++) {
    const grid = {
      ...randomGrid(seed, 6),
      spacing: [
        [1, 1, 1],
        [2, 0.5, 1],
        [1, 1, 9],
      ][seed % 3],
    };
    const largest = Math.max(...Array.from(grid.values, (value) => Math.abs(Number(value)) || 0));
    if (largest > 1e30) continue;
    const sigma = [0.1, 0.5, 0.9, 1.4][seed % 4];
    const { values } = await smooth(engine, grid, sigma);
    const isDouble = sampleType(grid.values) === 'float64';
    expect(sampleType(values)).toBe(isDouble ? 'float64' : 'float32');
    const slack = (value) => 1e-13 * largest + (isDouble ? 0 : 6e-8 * Math.abs(value) + 1e-45);
    const wrong = plainSmooth(grid, sigmasOf(grid, sigma)).findIndex((value, v) =>
      Number.isNaN(value) ? !Number.isNaN(values[v]) : !(Math.abs(values[v] - value) <= slack(value)),
    );
    expect(wrong, grid.name).toBe(-1);
    compared++;
  }
  expect(compared).toBeGreaterThan(45);
});

test('measures sigma along the finest axis that has more than one sample', () => {
  const sigmas = sigmasOf(makeGrid('', [9, 1, 9], new Uint8Array(81), { spacing: [4, 0.1, 2] }), 1.2);
  expect([sigmas, reachOf(sigmas)]).toEqual([
    [0.6, 0, 1.2],
    [2, 0, 5],
  ]);
});

test('leaves a plateau at exactly its value, so that a floor there takes it', async () => {
  const grid = makeGrid('flat', [9, 8, 7], new Int16Array(504).fill(-1000).fill(7, 100, 103), { missingValues: [7] });
  expect(new Set((await smooth(engine, grid, 1.3)).values)).toEqual(new Set([-1000, Number.NaN]));
});

test.each(['float32', 'float64'])('gives a box of %s with a halo the very bits of the whole', async (type) => {
  const dims = [31, 26, 23];
  const values = allocateSamples(type, 31 * 26 * 23);
  values.set(noise(dims).values);
  values.fill(Number.NaN, 9000, 9004);
  const sigmas = [1.1, 0.8, 0.5];
  const reach = reachOf(sigmas);
  const whole = await engine.smooth(makeGrid('whole', dims, values), sigmas);
  const into = allocateSamples(type, values.length);
  for (const [start, end] of [
    [
      [0, 0, 0],
      [9, 9, 4],
    ],
    [
      [7, 2, 9],
      [20, 11, 13],
    ],
    [
      [30, 12, 20],
      [31, 13, 23],
    ],
  ]) {
    const low = start.map((at, axis) => Math.max(at - reach[axis], 0));
    const high = end.map((at, axis) => Math.min(at + reach[axis], dims[axis]));
    const within = (v, from, to) => gridIndex(dims, v).every((at, axis) => at >= from[axis] && at < to[axis]);
    const vertices = [...values.keys()].filter((v) => within(v, low, high));
    const box = makeGrid(
      'box',
      high.map((at, axis) => at - low[axis]),
      values.filter((_, v) => within(v, low, high)),
    );
    const part = await engine.smooth(box, sigmas, { into, tuning: { grain: 3 } });
    expect(part.buffer.byteLength).toBe(into.byteLength);
    expect(part.filter((_, i) => within(vertices[i], start, end))).toEqual(
      whole.filter((_, v) => within(v, start, end)),
    );
  }
});

test('refuses a bad sigma, a mesh and an uneven grid, with the cause', async () => {
  const grid = noise([3, 1, 1]);
  for (const sigma of [-1, Number.NaN, 1e9])
    await expect(smooth(engine, grid, sigma)).rejects.toThrow(`with a sigma of ${sigma}. Give --smooth`);
  await expect(smooth(engine, block(2), 1)).rejects.toThrow(/--smooth is for evenly spaced grids, and this is a mesh/);
  const axes = [Float64Array.of(0, 0.2, 2), Float64Array.of(0), Float64Array.of(0)];
  await expect(smooth(engine, { ...grid, axes }, 1)).rejects.toThrow(/the steps of this one vary/);
});
