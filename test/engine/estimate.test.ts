import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { estimateArcs } from '../../src/engine/estimate.ts';
import { makeGrid } from '../../src/field/field.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { noise } from './fields.ts';

const white = noise([60, 50, 40]);
const stepped = makeGrid(
  'steps',
  white.dims,
  Uint8Array.from(white.values, (value) => 4 * value),
);

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

test.each(TREE_KINDS)('the arcs of a %s tree are estimated to within a fifth', async (kind) => {
  for (const field of [white, stepped]) {
    const ratio = estimateArcs(field, kind) / (await engine.build(field, { kind })).tree.arcDown.length;
    expect(Math.abs(ratio - 1)).toBeLessThan(0.2);
  }
});

test.each(['faces', 'full'])('the estimate probes the neighbours of the connectivity %s', async (connectivity) => {
  const squares = Uint8Array.from(white.values, (_, v) => (v + Math.floor(v / 60) + Math.floor(v / 3000)) % 2);
  for (const field of connectivity === 'faces' ? [white, makeGrid('squares', white.dims, squares)] : [white]) {
    const { tree } = await engine.build(field, { kind: 'split', connectivity });
    expect(Math.abs(estimateArcs(field, 'split', connectivity) / tree.arcDown.length - 1)).toBeLessThan(0.25);
  }
});

test('a tree that will not fit is refused before any work, and a smooth field of that size is not', async () => {
  const large = noise([128, 128, 128]);
  const phases = [];
  const options = { tuning: { memoryLimit: 27 * 2 ** 20 }, onProgress: ({ phase }) => phases.push(phase) };
  await expect(engine.build(large, options)).rejects.toThrow(/^noise\.raw: its tree would have about 5\d0000 arcs/);
  expect(phases).toEqual([]);
  const ramp = { ...large, values: large.values.map((_, v) => v) };
  expect((await engine.build(ramp, options)).tree.arcDown).toHaveLength(1);
});
