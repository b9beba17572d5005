// Building while the file is read, and measuring on the pool: both give what one step after another gives.
import { gzipSync } from 'node:zlib';
import { afterAll, expect, it, vi } from 'vitest';
import { Arriving } from '../../src/engine/arrival.ts';
import { createEngine } from '../../src/engine/engine.ts';
import { makeGrid } from '../../src/field/field.ts';
import { allocateSamples, bytesOf, SAMPLE_TYPES, sampleType } from '../../src/field/samples.ts';
import { finiteRange, summarise } from '../../src/field/summary.ts';
import { openAny } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { segment } from '../../src/pipeline/run.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { countOnPool } from '../../src/pipeline/whole/provider.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { finishSums, sumRegions } from '../../src/tree/measure/sums.ts';
import { expectSameTree, METHODS, noise, randomGrid } from '../engine/fields.ts';
import { isThorough } from '../thorough.ts';

const engine = createEngine({ threads: 3 });
afterAll(() => engine.close());

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

it('builds the same tree from samples that arrive bit by bit', async () => {
  const thresholds = [undefined, { keep: 3 }, { percent: 20 }, { persistence: 2 }];
  for (let seed = 0; seed < (isThorough ? 400 : 48); seed++) {
    const kind = ['contour', 'split', 'join'][seed % 3];
    const grid = { ...randomGrid(seed), periodic: kind === 'join' ? 'xyz' : undefined };
    const options = { kind, method: METHODS[seed % 5 ? 0 : 1], from: thresholds[seed % 4], tuning: { block: 2 } };
    const expected = (await engine.build(grid, options)).tree;

    const { length } = grid.values;
    const values = allocateSamples(sampleType(grid.values), length);
    const arriving = new Arriving(length);
    const built = engine.build({ ...grid, values }, { ...options, arriving });
    for (const share of [0.2, 0.5, 0.9, 1]) {
      await pause(1);
      const count = Math.floor(share * length);
      values.set(grid.values.subarray(0, count));
      arriving.reach(count);
    }
    arriving.finish(finiteRange(grid));
    const { tree } = await built;
    expectSameTree(tree, expected, grid.name);
    expect(tree.presimplified).toEqual(expected.presimplified);
  }
});

it('frees the workers when a build is cancelled while it waits', async () => {
  const [grid, cancelling] = [noise([9, 9, 9]), new AbortController()];
  const built = engine.build(grid, { arriving: new Arriving(grid.values.length), signal: cancelling.signal });
  await pause(20);
  cancelling.abort(new Error('unreadable'));
  await expect(built).rejects.toThrow('unreadable');
  expect((await engine.build(grid)).tree.labels.length).toBe(grid.values.length);
});

const DIMS = [130, 129, 128];
const waves = Int16Array.from({ length: DIMS[0] * DIMS[1] * DIMS[2] }, (_, v) => {
  const [x, y, z] = [v % DIMS[0], Math.floor(v / DIMS[0]) % DIMS[1], Math.floor(v / DIMS[0] / DIMS[1])];
  return Math.sin(x / 9) * Math.cos(y / 11) * Math.sin(z / 13) * (900 + x + 2 * y + 3 * z);
});
const packed = gzipSync(bytesOf(waves), { level: 1 });

const nrrd = (data, endian = 'little') =>
  Buffer.concat([
    Buffer.from(
      `NRRD0004\ntype: short\ndimension: 3\nsizes: ${DIMS.join(' ')}\nspacings: 0.3 0.7 1.1\nendian: ${endian}\nencoding: gzip\n\n`,
    ),
    data,
  ]);

const open = (bytes, options = {}) => openAny([bytesSource('waves.nrrd', bytes)], options);

async function run(bytes, settings, isSideBySide) {
  const [opened, simplification] = [await open(bytes), simplificationOf(settings)];
  const segmented = await segment(settings, {
    engine,
    staysOpen: isSideBySide,
    read: (_, onArrival) => opened.readAll(isSideBySide ? onArrival : undefined),
    openChannel: () => open(bytes),
    from: () => simplification.threshold,
  });
  const result = segmented.at(simplification);
  const tables = ['features', 'arcs', 'contacts'].map(async (output) =>
    Buffer.concat(await result.write(output, 'table.csv')).toString(),
  );
  return { tables: await Promise.all(tables), summary: summarise(segmented.whole.prepared.field) };
}

it('gives the same tables side by side', async () => {
  const settings = { kind: 'split', floor: 20, persistence: '5%', regions: 'basins', shape: true, measure: ['other'] };
  const expected = await run(nrrd(packed), settings, false);
  const [build, chore] = [vi.spyOn(engine, 'build'), vi.spyOn(engine, 'chore')];
  expect(await run(nrrd(packed), settings, true)).toEqual(expected);
  expect(build.mock.calls.map(([, options]) => Boolean(options.arriving))).toEqual([true]);
  expect(chore.mock.calls.map(([name]) => name).sort()).toEqual(['borders', 'borders', 'statistics', 'tally', 'tally']);
});

it('reports a file that ends early, and not the build that it has cut short', async () => {
  await expect(run(nrrd(packed.subarray(0, -2000)), { kind: 'split', keep: 5 }, true)).rejects.toThrow(/waves.*end/);
  expect((await engine.build(noise([4, 4, 4]))).tree.labels.length).toBe(64);
});

it('tells only of samples that are final', async () => {
  const counts = [];
  await (await open(nrrd(packed))).readAll(({ values }, count) => {
    expect(Buffer.compare(bytesOf(values.subarray(0, count)), bytesOf(waves.subarray(0, count)))).toBe(0);
    counts.push(count);
  });
  expect(counts.at(-1)).toBeGreaterThan(0);
  const told = vi.fn();
  await (await open(nrrd(packed, 'big'))).readAll(told);
  await (await open(nrrd(packed), { missing: 0 })).readAll(told);
  expect(told).not.toHaveBeenCalled();
});

it.each(SAMPLE_TYPES)('sums samples of %s', (type) => {
  const values = allocateSamples(type, 7);
  // What is negative wraps around to the top of an unsigned type.
  for (const [i, value] of [3, -1, 100, -128, 0, 77, -5].entries())
    values[i] = type.endsWith('int64') ? BigInt(value) : value;
  const sums = sumRegions(makeGrid('line', [7, 1, 1], values), { values, labels: Int32Array.from(values.keys()) }, 7);
  expect([...finishSums(sums).sum]).toEqual(Array.from(values, Number));
});

it("counts the arcs' samples on the pool as on one thread, where that is worth it", async () => {
  const { tree } = await engine.build({ ...makeGrid('waves', DIMS, waves), floor: -500 }, { kind: 'split' });
  expect(await countOnPool(tree, engine)).toEqual(countLabels(tree));
  expect(countOnPool((await engine.build(noise([9, 9, 9]))).tree, engine)).toBeUndefined();
});
