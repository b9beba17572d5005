import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { makeGrid } from '../../src/field/field.ts';
import { summarise } from '../../src/field/summary.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { cutOff } from '../../src/filters/cut-off.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { expectSameTree, METHODS, noise, randomGrid, randomMesh } from '../engine/fields.ts';
import { referenceTree } from '../reference.ts';
import { missingIn, withLimits } from './fields.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

const line = (values) => makeGrid('line.raw', [values.length, 1, 1], values);

test('samples at a limit are missing, compared in their own type, and nothing is copied', () => {
  const bytes = line(Uint8Array.of(1, 2, 3, 4, 5));
  const cut = cutOff(bytes, { floor: 2, ceiling: 4.5 });
  expect(cut.values).toBe(bytes.values);
  expect(missingIn(cut)).toEqual([true, true, false, false, true]);
  expect(summarise(cut)).toEqual({ min: 3, max: 4, lowest: 3, highest: 4, missing: 3 });
  expect(missingIn(cutOff(line(Float32Array.of(0.1, 0.2, 0.7)), { floor: 0.1, ceiling: 0.7 }))).toEqual([
    true,
    false,
    true,
  ]);
  expect(missingIn(cutOff(line(BigInt64Array.of(2n ** 53n, 2n ** 53n + 1n)), { floor: 2 ** 53 }))).toEqual([
    true,
    false,
  ]);
});

test('the engine and the summary take them for missing, in every type', async () => {
  for (let seed = 0; seed < 150; seed++) {
    const field = withLimits(seed % 5 ? randomGrid(seed) : randomMesh(seed), seed);
    const kind = TREE_KINDS[seed % 3];
    const connectivity =
      field.kind === 'grid' && kind !== 'contour' && seed % 4 < 2 ? ['faces', 'full'][seed % 2] : undefined;
    const expected = referenceTree(field, kind, connectivity);
    const options = { kind, connectivity, method: METHODS[Number(seed % 7 === 0)], tuning: { block: seed % 4 } };
    expectSameTree((await engine.build(field, options)).tree, expected, `${field.name}, ${kind}`);
    expect(summarise(field).missing).toBe(missingIn(field).filter(Boolean).length);

    const threshold = { keep: 1 + (seed % 6) };
    const { tree } = await engine.build(field, { ...options, from: threshold });
    const [quick, plain] = [tree, expected].map((built) => simplify(rankBranches(field, built), threshold).branches);
    expect(quick, field.name).toEqual(plain);
  }
});

test('blocks and runs that are wholly cut off give the same tree, with their labels if those are asked for', async () => {
  const { values, ...grid } = noise([30, 28, 12]);
  const field = { ...grid, values: values.map((value, v) => (v > 4200 && v < 5900 ? value : -value)), floor: 0 };
  for (const kind of TREE_KINDS) {
    const expected = referenceTree(field, kind);
    expectSameTree((await engine.build(field, { kind, tuning: { block: 4 } })).tree, expected, kind);
    const { labels } = (await engine.build(field, { kind, labelMissing: true, tuning: { block: 4 } })).tree;
    const background = kind === 'join' ? Infinity : -Infinity;
    const filled = { ...grid, values: field.values.map((value) => (value > 0 ? value : background)) };
    expect(labels.join()).toBe((await engine.build(filled, { kind, method: 'direct' })).tree.labels.join());
  }
});

test('missing samples count as the floor in split and contour trees, and as the ceiling in join trees', async () => {
  const persistences = async (kind, limits) => {
    const field = cutOff(line(Int16Array.of(9, 1, 6, 4, 7, 1, 20)), limits);
    return [...rankBranches(field, (await engine.build(field, { kind })).tree).branches.persistence];
  };
  expect(await persistences('split', { floor: 2.5 })).toEqual([17.5, 6.5, 4.5, 2]);
  expect((await persistences('contour', { floor: 2.5 }))[0]).toBe(17.5);
  expect(await persistences('join', { ceiling: 6.5 })).toEqual([5.5, 5.5, 2]);
  expect(await persistences('split', { floor: -100 })).toEqual([19, 8, 6, 2]);
});

test.each([
  [{ floor: 7 }, /line.raw: the floor 7 is at or above every sample, of which the highest is 7. Give a lower --floor/],
  [{ ceiling: -3 }, /the ceiling -3 is at or below every sample, of which the lowest is 1/],
  [{ floor: 5, ceiling: 5 }, /the floor 5 is not below the ceiling 5/],
  [{ floor: 2, ceiling: 6 }, /no sample lies between the floor 2 and the ceiling 6/],
  [{ floor: Number.NaN }, /the floor is NaN/],
])('%o is refused with its cause', (limits, message) => {
  expect(() => cutOff(line(Uint8Array.of(1, 7)), limits)).toThrow(message);
});
