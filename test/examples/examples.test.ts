import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { BONES } from '../../src/examples/anatomy.ts';
import { placeCells } from '../../src/examples/cells.ts';
import { EXAMPLES } from '../../src/examples/index.ts';
import { gridIndex } from '../../src/field/field.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { openingSimplification } from '../../src/tree/simplify/opening.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { leafMask } from '../tree/painted.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

async function analyse(id) {
  const sample = EXAMPLES.find((each) => each.id === id);
  const field = await sample.make();
  const { tree } = await engine.build(field, { kind: sample.kind });
  const ranking = rankBranches(field, tree);
  const sizes = countLabels(tree);
  const { persistence, minSize } = openingSimplification(ranking, sizes);
  return { field, tree, ranking, opening: simplify(ranking, { persistence }, { samples: minSize, sizes }) };
}

test("the foot's features are its 26 bones and then, at a higher threshold, its five toes and its heel", async () => {
  const { field, tree, ranking, opening } = await analyse('foot');
  const [nx, ny] = field.dims;
  const middles = BONES.map(({ from, to }) => {
    const [x, y, z] = [0, 1, 2].map((c) => Math.round(((from[c] + to[c]) / 2 - field.origin[c]) / field.spacing[c]));
    return x + nx * (y + ny * z);
  });
  const featuresAt = (simplified) => {
    const mask = leafMask(tree, simplified);
    return middles.map((vertex) => mask[vertex]);
  };
  expect(ranking.branches.leaf.length).toBeGreaterThan(10_000);

  const byBone = featuresAt(opening);
  expect(opening.branches.leaf).toHaveLength(26);
  expect(byBone.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 26 }, (_, i) => i + 1));

  const grouped = simplify(ranking, { persistence: 800 });
  const byToe = featuresAt(grouped);
  expect(grouped.branches.leaf).toHaveLength(6);
  expect(byToe).not.toContain(0);
  for (const [a, one] of BONES.entries())
    for (const [b, other] of BONES.entries()) expect(byToe[a] === byToe[b]).toBe(one.group === other.group);
});

test('the noisy field opens on its twelve spots, among thousands of false ones', async () => {
  const { field, ranking, opening } = await analyse('noise');
  const spots = [...opening.branches.leaf, opening.branches.saddle[0]].map((vertex) => field.values[vertex]);
  expect(spots.filter((value) => value > 0.5)).toHaveLength(8);
  expect(spots.filter((value) => value < -0.5)).toHaveLength(4);
  expect(spots).toHaveLength(12);
  expect(ranking.branches.leaf.length).toBeGreaterThan(5000);
});

test('the ball of cells opens on a peak in each cell', async () => {
  const { field, opening } = await analyse('cells');
  const cells = placeCells();
  const cellOf = (vertex) =>
    cells.findIndex(({ centre }) => Math.hypot(...gridIndex(field.dims, vertex).map((at, c) => at - centre[c])) < 6);
  expect(cells.length).toBeGreaterThan(50);
  expect([...opening.branches.leaf].map(cellOf).sort((a, b) => a - b)).toEqual([...cells.keys()]);
});

test('the terrain is an image with both summits and hollows, and the same every time', async () => {
  const { field, opening } = await analyse('terrain');
  const { leaf, saddle } = opening.branches;
  const summits = leaf.filter((vertex, branch) => field.values[vertex] > field.values[saddle[branch]]);
  expect(field.dims[2]).toBe(1);
  expect(summits.length).toBeGreaterThan(3);
  expect(summits.length).toBeLessThan(leaf.length);
  const again = await EXAMPLES.find(({ id }) => id === 'terrain').make();
  expect(again.values.every((value, vertex) => value === field.values[vertex])).toBe(true);
});
