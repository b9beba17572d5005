import { expect, test, vi } from 'vitest';
import { plainBasins, plainDistance } from '../filters/plain.ts';
import { referenceTree } from '../reference.ts';

vi.stubGlobal('crossOriginIsolated', false);
const { createEngine } = await import('../../src/engine/engine.ts');
const { expectSameTree, METHODS, noise, randomGrid, randomMesh } = await import('./fields.ts');

test('without shared memory the engine runs on one thread, with the same results', { timeout: 60_000 }, async () => {
  const engine = createEngine({ threads: 4 });
  expect(engine.threads).toBe(1);
  for (let seed = 0; seed < 20; seed++) {
    const field = seed % 2 ? randomGrid(seed, 20) : randomMesh(seed);
    for (const method of METHODS)
      expectSameTree((await engine.build(field, { method })).tree, referenceTree(field, 'contour'));
  }
  const [grid, markers] = [{ ...noise([7, 6, 5]), floor: 0.2 }, Int32Array.of(3, 100, 150)];
  const { labels } = await engine.basins(grid, { kind: 'split', markers, inPlace: true });
  expect(labels).toEqual(plainBasins(grid, 'split', 'triangulation', markers));
  expect(await engine.distance(grid)).toEqual(plainDistance(grid));
  engine.close();
});
