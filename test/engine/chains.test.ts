// Trees that are long chains, whose routes leap.
import { afterAll, expect, test } from 'vitest';
import { SHAPES } from '../../bench/shapes.ts';
import { createEngine } from '../../src/engine/engine.ts';
import { TREE_KINDS } from '../../src/field/tree.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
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
