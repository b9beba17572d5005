import { afterAll, describe, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS, randomGrid, randomMesh } from './fields.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

describe.each(TREE_KINDS)('the %s tree equals the sequential sweep', { timeout: 120_000 }, (kind) => {
  test.each([
    ['grids', randomGrid, 400],
    ['meshes', randomMesh, 120],
  ])('on %s', async (_, make, seeds) => {
    for (let seed = 0; seed < seeds; seed++) {
      const field = make(seed);
      const expected = referenceTree(field, kind);
      for (const method of METHODS) {
        const tuning = { holdDeepest: seed % 2 === 0, grain: [1, 5, 1e9][seed % 3], block: seed % 11 };
        const { tree } = await engine.build(field, { kind, method, tuning });
        expectSameTree(tree, expected, `${field.name}, ${method}`);
      }
    }
  });
});
