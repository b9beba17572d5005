// A tree that the engine has simplified stands for the whole tree at every threshold that it was asked for.
import { deepStrictEqual } from 'node:assert';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { makeGrid } from '../../src/field/field.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { random } from '../meshes/shapes.ts';
import { simplifiedLabels } from '../tree/painted.ts';
import { expectSameTree, noise, randomGrid, randomMesh } from './fields.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

/** Waves under noise of a few levels, which makes ties, multi-saddles and peaks inside pits. */
function rough(dims, seed) {
  const next = random(seed);
  const wave = (v) => 4 * Math.sin((v % dims[0]) / 3) * Math.cos(Math.floor(v / dims[0]) / 2);
  const values = new Int16Array(dims[0] * dims[1] * dims[2]).map((_, v) => wave(v) + next() * next() * 12);
  return makeGrid('rough', dims, values);
}

/** The same on a clipped background and under a saturated top, where most tips tie. */
function clipped(dims, seed) {
  const field = rough(dims, seed);
  return { ...field, values: field.values.map((value) => Math.min(Math.max(value, 2), 7 + (seed % 9))) };
}

const FIELDS = [
  (seed) => clipped([40, 30, 1], seed),
  (seed) => clipped([15, 14, 9], seed),
  (seed) => randomGrid(seed, 16),
  (seed) => rough([60, 45, 1], seed),
  (seed) => rough([17, 14, 12], seed),
  (seed) => noise([30, 25, 2], seed),
  randomMesh,
];

function simplifier(field, tree) {
  const [ranking, sizes] = [rankBranches(field, tree), countLabels(tree)];
  return (threshold, samples) => {
    const result = simplify(ranking, threshold, { samples, sizes });
    return { ...result, labels: simplifiedLabels(tree, result) };
  };
}

test.each(TREE_KINDS)('simplifying a %s tree early changes no result', async (kind) => {
  let spared = 0;
  for (let seed = 0; seed < Number(process.env.TREELINE_RACES ?? 150); seed++) {
    const field = FIELDS[seed % FIELDS.length](seed);
    const next = random(seed);
    const percent = 60 * next() * next();
    const keep = Math.floor(40 * next() * next());
    const [from, higher] = [
      [{ percent }, { percent: 1.5 * percent }],
      [{ keep }, { keep: keep >> 1 }],
      [{ persistence: 1 + (seed % 7) }, { persistence: 8 }],
    ][seed % 3];
    const options = {
      kind,
      method: seed % 11 ? 'reduced' : 'direct',
      tuning: { block: seed % 13, grain: 1 + (seed % 40) },
    };
    const whole = (await engine.build(field, options)).tree;
    const early = (await engine.build(field, { ...options, from })).tree;
    spared += whole.arcDown.length - early.arcDown.length;
    expect(early.presimplified?.unsimplifiedArcs ?? early.arcDown.length).toBe(whole.arcDown.length);
    const simplifiers = [early, whole].map((tree) => simplifier(field, tree));
    for (const threshold of [from, higher])
      for (const minSize of [0, 1 + (seed % 9)]) {
        const [actual, expected] = simplifiers.map((simplified) => simplified(threshold, minSize));
        const what = `seed ${seed}, ${JSON.stringify(threshold)}, size ${minSize}`;
        expectSameTree(actual, expected, what);
        // Vitest's own comparison of typed arrays would take most of the time.
        deepStrictEqual(actual.branches, expected.branches, what);
      }
  }
  expect(spared).toBeGreaterThan(10_000);
});
