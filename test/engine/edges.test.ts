// Inputs of the kinds that have broken similar tools.
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { makeGrid } from '../../src/field/field.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { meshOf, random, sheet } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { expectSameTree, METHODS, noise } from './fields.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

const grid = (dims, Samples, sample, rest?) =>
  makeGrid(
    'edge.raw',
    dims,
    Samples.from({ length: dims[0] * dims[1] * dims[2] }, (_, v) => sample(v)),
    rest,
  );
const next = random(5);
const withValues = (mesh) => ({ ...mesh, values: mesh.values.map(next) });
const spokes = Array.from({ length: 3000 }, (_, i) => [0, i + 1, i + 2]);

const FIELDS = {
  'a single sample': grid([1, 1, 1], Uint8Array, () => 7),
  'a constant': grid([30, 20, 10], Int16Array, () => -4),
  'only missing samples': grid([5, 4, 3], Float32Array, () => Number.NaN),
  'a domain cut in two by missing samples': grid([21, 9, 9], Float32Array, (v) =>
    v % 21 === 10 ? Number.NaN : next(),
  ),
  'fill values of 1e35': grid([20, 20, 9], Float64Array, () => (next() < 0.2 ? 1e35 : next()), {
    missingValues: [1e35],
  }),
  'differences in the ninth decimal': grid([20, 20, 9], Float64Array, () => 1.5e6 + 1e-9 * Math.floor(50 * next())),
  'a comb 100,000 deep': grid([200_001, 1, 1], Int32Array, (v) => (v % 2 ? 1e6 + v : v)),
  'a checkerboard of multi-saddles': grid([15, 15, 15], Uint8Array, (v) => v % 2),
  'a column': noise([1, 1, 5000]),
  'unused points and repeated cells': withValues(
    meshOf(9, [
      [1, 2, 3],
      [3, 2, 1],
      [2, 3, 5],
      [7, 7, 7],
    ]),
  ),
  'a mesh without cells': withValues(meshOf(4, [])),
  'a vertex with 3,000 neighbours': withValues(meshOf(3002, spokes)),
};

describe.each(Object.entries(FIELDS))('%s', (_, field) => {
  test.each(TREE_KINDS)('gives the right %s tree', { timeout: 60_000 }, async (kind) => {
    const expected = referenceTree(field, kind);
    for (const method of METHODS) expectSameTree((await engine.build(field, { kind, method })).tree, expected, method);
  });
});

test('a 2544×3056×1 image has the same tree by both methods', { timeout: 120_000 }, async () => {
  const values = new Uint16Array(2544 * 3056).map(
    (_, v) => 2000 + 900 * Math.sin((v % 2544) / 70) * Math.cos(v / 2544 / 90) + (v % 1009 === 0 ? 300 : 0),
  );
  const field = makeGrid('plate.raw', [2544, 3056, 1], values);
  const { tree } = await engine.build(field);
  expect(tree.arcDown.length).toBe(tree.nodeVertex.length - 1);
  expect(tree.arcDown.length).toBeGreaterThan(10_000);
  expectSameTree((await engine.build(field, { method: 'direct' })).tree, tree);
});

test('a missing value that the type cannot hold marks nothing', async () => {
  const field = grid([6, 5, 1], Uint8Array, (v) => (v * 37) % 4);
  const { tree } = await engine.build({ ...field, missingValues: [-256, 0.5, 1e35] });
  expectSameTree(tree, referenceTree(field, 'contour'));
});

test('a torus has join and split trees, and its contour tree is refused', async () => {
  const torus = withValues(
    meshOf(
      36,
      sheet(6, (x, y) => (x % 6) + 6 * (y % 6)),
    ),
  );
  await expect(engine.build(torus)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/^shape\.vtu: .*simply connected.*join/),
    remedy: { kind: 'merge-tree' },
  });
  for (const kind of ['join', 'split'])
    for (const method of METHODS)
      expectSameTree((await engine.build(torus, { kind, method })).tree, referenceTree(torus, kind));
});

test('a field whose parts disagree is refused before the kernels see it', async () => {
  await expect(engine.build({ ...noise([4, 4, 4]), dims: [4, 4, 5] })).rejects.toThrow('64 samples do not fill');
  await expect(engine.build(meshOf(3, [[0, 1, 3]]))).rejects.toThrow(/shape\.vtu: .*point 3/);
});
