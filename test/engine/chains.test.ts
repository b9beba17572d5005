// Trees that are long chains, whose routes leap, and long plateaus, which are labelled at once.
import { afterAll, expect, test } from 'vitest';
import { SHAPES } from '../../bench/shapes.ts';
import { createEngine } from '../../src/engine/engine.ts';
import { makeGrid } from '../../src/field/field.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { random } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { simplifiedLabels } from '../tree/painted.ts';
import { expectSameTree } from './fields.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

test.each(Object.keys(SHAPES))('a %s has the trees of the sequential sweep, whole and simplified', async (shape) => {
  const field = SHAPES[shape](6000);
  const kept = (tree) => {
    const simplified = simplify(rankBranches(field, tree), { keep: 9 });
    return { ...simplified, labels: simplifiedLabels(tree, simplified) };
  };
  for (const kind of TREE_KINDS) {
    const expected = referenceTree(field, kind);
    expect(expected.arcDown.length).toBeGreaterThan(100);
    for (const block of [undefined, 7, 500]) {
      const options = { kind, tuning: { block } };
      expectSameTree((await engine.build(field, options)).tree, expected, `${kind}, block ${block}`);
      const early = (await engine.build(field, { ...options, from: { keep: 9 } })).tree;
      expectSameTree(kept(early), kept(expected), `${kind}, block ${block}, simplified`);
    }
  }
});

test.each(TREE_KINDS)(
  'a %s tree has the labels of the sweep on long plateaus, which nodes cut anywhere',
  async (kind) => {
    for (let seed = 0; seed < 12; seed++) {
      const next = random(seed);
      const values = new Int16Array(150 * 12 * 6).map((_, v) =>
        next() < 0.004 ? 9 * next() - 4 : Math.floor(v / 700) % (2 + (seed % 3)),
      );
      const field = makeGrid('terraces', [150, 12, 6], values);
      const tuning = { block: [200, 40][seed % 2], grain: [2 ** 20, 333, 50][seed % 3] };
      expectSameTree((await engine.build(field, { kind, tuning })).tree, referenceTree(field, kind), `seed ${seed}`);
    }
  },
);
