import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { block, meshOf, random, shuffled } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS } from './fields.ts';

const engine = createEngine({ threads: 3 });
afterAll(() => engine.close());

/** Points at random places put the vertices in yet another order. */
function withNoise(mesh, seed) {
  const next = random(seed);
  const count = mesh.values.length;
  return { ...mesh, values: new Float32Array(count).map(next), points: new Float32Array(3 * count).map(next) };
}

const fan = (n) =>
  meshOf(
    n + 1,
    Array.from({ length: n }, (_, i) => [n, i, (i + 1) % n]),
  );

test.each([
  ['a hub whose edges overflow many buckets', fan(3000)],
  ['a block numbered at random', shuffled(block(9), 1)],
  ['points in no cell, and a cell that repeats one', meshOf(5, [[2, 2, 2]])],
])('%s', async (_, shape) => {
  for (const kind of TREE_KINDS)
    for (const method of METHODS) {
      const mesh = withNoise(shape, 5);
      const { tree } = await engine.build(mesh, { kind, method, tuning: { grain: 7 } });
      expectSameTree(tree, referenceTree(mesh, kind), `${kind}, ${method}`);
    }
});

test('a tunnel is refused and a cavity is not, in any numbering', async () => {
  const tunnel = block(5, (x, y) => x !== 2 || y !== 2);
  const cavity = block(5, (x, y, z) => x !== 2 || y !== 2 || z !== 2);
  for (const renumber of [(mesh) => mesh, (mesh) => shuffled(mesh, 2)]) {
    await expect(engine.build(withNoise(renumber(tunnel), 1))).rejects.toMatchObject({
      remedy: { kind: 'merge-tree' },
    });
    const mesh = withNoise(renumber(cavity), 1);
    expectSameTree((await engine.build(mesh)).tree, referenceTree(mesh, 'contour'));
  }
});
