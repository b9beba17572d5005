import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { block } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS, noise, randomGrid } from './fields.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

describe.each(['faces', 'full'])('the connectivity %s', (connectivity) => {
  test('gives the trees of the sequential sweep, by both methods and for any block size', async () => {
    for (let seed = 0; seed < 120; seed++) {
      const field = seed % 10 === 9 ? noise([17, 14, 12], seed) : randomGrid(seed);
      const kind = seed % 2 ? 'split' : 'join';
      const expected = referenceTree(field, kind, connectivity);
      for (const method of METHODS) {
        const tuning = { grain: [3, 1e9][(seed >> 1) % 2], block: seed % 11 };
        const { tree } = await engine.build(field, { kind, connectivity, method, tuning });
        expectSameTree(tree, expected, `${field.name}, ${kind}, ${method}`);
      }
    }
  });

  test('is refused for a contour tree and for a mesh, with the reason', async () => {
    await expect(engine.build(noise([4, 4, 4]), { connectivity })).rejects.toThrow(/form no tree.*--kind split/);
    await expect(engine.build(block(2), { kind: 'split', connectivity })).rejects.toThrow(/is for grids/);
  });
});
