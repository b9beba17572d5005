import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { CONNECTIVITIES } from '../../src/field/tree.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { findBasins, joinBasins } from '../../src/tree/segment/basins.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { noise, randomGrid, randomMesh } from '../engine/fields.ts';
import { withLimits } from '../filters/fields.ts';
import { plainBasins } from '../filters/plain.ts';
import { random } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { basinMask, featurePeaks } from './painted.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

function problem(seed) {
  const plain = seed % 5 === 0 ? randomMesh(seed) : seed % 11 === 0 ? noise([37, 9, 5], seed) : randomGrid(seed);
  const connectivity = CONNECTIVITIES[plain.kind === 'grid' ? seed % 3 : 0];
  return { field: seed % 4 < 2 ? plain : withLimits(plain, seed), kind: seed % 2 ? 'split' : 'join', connectivity };
}

test('one labelling gives the basins of the rule at every threshold and minimum size', async () => {
  for (let seed = 0; seed < 70; seed++) {
    const { field, kind, connectivity } = problem(seed);
    const tree = { ...referenceTree(field, kind, connectivity), connectivity };
    const ranking = rankBranches(field, tree);
    const lowest = simplify(ranking, seed % 3 ? { persistence: 0 } : { keep: 6 });
    const basins = await findBasins(
      engine,
      field,
      tree,
      seed % 7 ? lowest.branches.leaf : lowest.branches.leaf.toReversed(),
    );
    const specks = seed % 3 ? { samples: 4, sizes: countLabels(tree) } : undefined;
    for (const simplified of [lowest, simplify(ranking, { keep: 2 }), simplify(ranking, { keep: 6 }, specks)]) {
      const expected = plainBasins(field, kind, connectivity, featurePeaks(simplified)).map((label) => label + 1);
      expect(basinMask(basins, simplified), `${field.name}, ${kind}, ${connectivity}`).toEqual(expected);
    }
  }
});

test('any vertices can be markers, and the passes give the basins of any of them, whatever the chunks', async () => {
  for (let seed = 100; seed < 160; seed++) {
    const { field, kind, connectivity } = problem(seed);
    const next = random(seed);
    const markers = Int32Array.from(field.values.keys()).filter(() => next() < 0.15);
    const { labels, passes } = await engine.basins(field, {
      kind,
      connectivity,
      markers,
      tuning: { grain: 5 + (seed % 23) },
    });
    expect(labels, field.name).toEqual(plainBasins(field, kind, connectivity, markers));
    expect([passes.from, passes.to]).toEqual(
      [passes.vertex, passes.neighbour].map((ends) => ends.map((v) => labels[v])),
    );

    const owners = joinBasins(
      passes,
      markers.map((_, i) => (i % 4 ? -1 : i / 4)),
    );
    const fewer = plainBasins(
      field,
      kind,
      connectivity,
      markers.filter((_, i) => i % 4 === 0),
    );
    expect(
      labels.map((label) => owners[label] ?? -1),
      field.name,
    ).toEqual(fewer);
  }
});

test('labels that are left in place outlive later jobs, on a grid of several runs with large planes', async () => {
  const field = { ...noise([150, 125, 3], 9), floor: 0.2 };
  const { tree } = await engine.build(field, { kind: 'join', connectivity: 'faces', from: { keep: 300 } });
  const simplified = simplify(rankBranches(field, tree), { keep: 300 });
  const { labels } = await findBasins(engine, field, tree, featurePeaks(simplified), { inPlace: true });
  await engine.build(field);
  const expected = plainBasins(field, 'join', 'faces', featurePeaks(simplified));
  expect(labels.findIndex((label, v) => label !== expected[v])).toBe(-1);
});

test('a contour tree is refused, with the reason', async () => {
  await expect(findBasins(engine, noise([3, 3, 3]), { kind: 'contour' }, Int32Array.of(0))).rejects.toThrow(
    /basins need a join or split tree.*--kind split/,
  );
});
