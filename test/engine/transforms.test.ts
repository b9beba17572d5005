import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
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
