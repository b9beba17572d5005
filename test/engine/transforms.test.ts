import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { CONNECTIVITIES } from '../../src/field/tree.ts';
import { noise } from './fields.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

const field = { ...noise([48, 48, 48]), floor: 0.1 };

describe.each([
  ['smoothing', (options) => engine.smooth(field, [1, 1, 1], options)],
  ['distance', (options) => engine.distance(field, options)],
  [
    'basins',
    async (options) =>
      (await engine.basins(field, { kind: 'split', markers: Int32Array.of(5, 9999), ...options })).labels,
  ],
])('%s', (name, run) => {
  const bytes = async (options) => Buffer.from((await run(options)).buffer);

  test('tells its progress, can be cancelled, and then gives the same bytes', async () => {
    const told = [];
    const first = await bytes({ onProgress: (progress) => told.push(progress) });
    expect(new Set(told.map(({ phase }) => phase))).toEqual(new Set([name]));
    expect(told.map(({ fraction }) => fraction)).toEqual(told.map(({ fraction }) => fraction).sort());

    const controller = new AbortController();
    const cancelled = run({ signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) });
    await expect(cancelled).rejects.toThrow('enough');
    expect(first.equals(await bytes({ tuning: { grain: 777 } }))).toBe(true);
  });

  test('rejects with what its onProgress throws, and the engine goes on', async () => {
    const onProgress = () => {
      throw new Error('no display');
    };
    await expect(run({ onProgress })).rejects.toThrow('no display');
    expect(await run()).toHaveLength(field.values.length);
  });

  test('leaves a borrowed tree as it is', async () => {
    const { tree } = await engine.build(noise([20, 20, 20]), { recycle: true });
    const parts = () => [tree.labels, tree.nodeVertex, tree.arcUp].map((part) => part.join());
    const before = parts();
    await run();
    await run();
    expect(parts()).toEqual(before);
  });

  test('names itself when it runs out of memory', async () => {
    await expect(run({ tuning: { memoryLimit: 2 ** 19 } })).rejects.toThrow(
      `the ${name} of its 110592 vertices ran out of memory`,
    );
  });
});

// TREELINE_RACES=1000 runs the long version.
const RUNS = Math.ceil(Number(process.env.TREELINE_RACES ?? 40) / 5);

test('five threads with tiny chunks give what two do', { timeout: 5000 * RUNS }, async () => {
  const many = createEngine({ threads: 5 });
  for (let seed = 1; seed <= RUNS; seed++) {
    const levels = noise([24, 20, 18], seed).values.map((value) => Math.floor(value * [4, 1000][seed % 2]));
    const grid = { ...noise([24, 20, 18]), values: levels, floor: 0 };
    const markers = Int32Array.from({ length: 1 + (seed % 40) }, (_, i) => 211 * i);
    const all = async (pool, tuning) => {
      const options = {
        kind: seed % 4 < 2 ? 'split' : 'join',
        connectivity: CONNECTIVITIES[seed % 3],
        markers,
        tuning,
      };
      const { labels, passes } = await pool.basins(grid, options);
      const filtered = [await pool.smooth(grid, [1, 0.5, 2], { tuning }), await pool.distance(grid, { tuning })];
      return [labels, ...Object.values(passes), ...filtered].map((numbers) => numbers.join());
    };
    expect(await all(many, { grain: [3, 17, 200][seed % 3] }), `seed ${seed}`).toEqual(await all(engine));
  }
  many.close();
});
