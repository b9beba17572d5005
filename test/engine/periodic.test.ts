import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { gridIndex } from '../../src/field/field.ts';
import { CONNECTIVITIES } from '../../src/field/tree.ts';
import { readField } from '../../src/index.ts';
import { rankBranches } from '../../src/tree/simplify/ranking.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { objectsOf } from '../features/helpers.ts';
import { plainBasins, plainDistance, plainSmooth } from '../filters/plain.ts';
import { random } from '../meshes/shapes.ts';
import { referenceTree, wrapped } from '../reference.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { isThorough } from '../thorough.ts';
import { expectSameTree, METHODS, noise, randomGrid } from './fields.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

const AXES = ['x', 'y', 'z', 'xy', 'xz', 'yz', 'xyz'];

function problem(seed) {
  const grid = seed % 13 === 12 ? noise([17, 14, 12], seed) : randomGrid(seed);
  const field = { ...grid, periodic: AXES[seed % 7] };
  return { field, kind: seed % 2 ? 'split' : 'join', connectivity: CONNECTIVITIES[seed % 3] };
}

test('the trees are those of the sequential sweep, by both methods, whole and presimplified', {
  timeout: 60_000,
}, async () => {
  for (let seed = 0; seed < (isThorough ? 336 : 84); seed++) {
    const { field, kind, connectivity } = problem(seed);
    const expected = referenceTree(field, kind, connectivity);
    const branchesOf = (tree) => simplify(rankBranches(field, tree), { keep: 3 }).branches;
    for (const method of METHODS) {
      const options = { kind, connectivity, method, tuning: { grain: [3, 1e9][(seed >> 1) % 2], block: seed % 11 } };
      expectSameTree((await engine.build(field, options)).tree, expected, `${field.name}, ${method}`);
      const { tree } = await engine.build(field, { ...options, from: { keep: 3 } });
      expect(branchesOf(tree).leaf, `${field.name}, ${method}`).toEqual(branchesOf(expected).leaf);
    }
  }
});

test('basins follow the rule', { timeout: 60_000 }, async () => {
  for (let seed = 0; seed < (isThorough ? 336 : 84); seed++) {
    const { field, kind, connectivity } = problem(seed);
    const next = random(seed);
    const markers = Int32Array.from(field.values.keys()).filter(() => next() < 0.1);
    const tuning = { grain: [5, 23, 1e9, 1e9][(seed >> 1) % 4] };
    const { labels } = await engine.basins(field, { kind, connectivity, markers, tuning });
    expect(labels, field.name).toEqual(plainBasins(field, kind, connectivity, markers));
  }
});

test('smoothing and the distance wrap around, also where the blur is wider than the grid', async () => {
  for (let seed = 0; seed < 56; seed++) {
    const { dims } = randomGrid(seed, 6);
    const field = {
      ...noise(dims, seed + 1),
      periodic: AXES[seed % 7],
      floor: [0.05, 0.3][seed % 2],
      spacing: [1, 2, 1.5],
    };
    const sigmas = [0, 1, 2].map((axis) => [0.3, 0.6, 1.7][(seed + axis) % 3]);
    const tuning = { grain: 1 + (seed % 5) };
    for (const [found, expected] of [
      [await engine.smooth(field, sigmas, { tuning }), plainSmooth(field, sigmas)],
      [await engine.distance(field, { tuning }), plainDistance(field)],
    ]) {
      const differs = (value, v) => !(Object.is(value, expected[v]) || Math.abs(value - expected[v]) < 1e-5);
      expect(found.findIndex(differs), `seed ${seed}`).toBe(-1);
    }
  }
});

test('rolling a field without ties rolls its mask', async () => {
  for (let seed = 1; seed <= 14; seed++) {
    const periodic = AXES[seed % 7];
    const grid = noise([19, 12, 7], seed);
    const field = { ...grid, values: Float64Array.from(grid.values) };
    const roll = (numbers) =>
      numbers.map((_, v) => {
        const [x, y, z] = gridIndex(field.dims, v).map((index, axis) =>
          periodic.includes('xyz'[axis]) ? wrapped({ ...field, periodic }, axis, index + seed + axis) : index,
        );
        return numbers[x + 19 * (y + 12 * z)];
      });
    const settings = {
      ...{ kind: seed % 2 ? 'split' : 'join', connectivity: CONNECTIVITIES[seed % 3], periodic, keep: 9 },
      ...{ regions: seed % 4 < 2 ? 'basins' : 'cores', smooth: seed % 5 ? undefined : 0.8 },
    };
    const maskOf = async (values) => (await objectsOf(engine, { ...field, values }, settings)).mask;
    expect(await maskOf(roll(field.values)), `seed ${seed}`).toEqual(roll(await maskOf(field.values)));
  }
});

test.runIf(hasShared)("a periodic box has GUDHI's haloes, with their births and deaths", async () => {
  const read = (name) => readFileSync(sharedPath(`series/${name}`));
  const { field } = await readField({ name: 'box.npy', data: read('periodic-box.npy') });
  const { features } = await objectsOf(engine, field, { connectivity: 'full', periodic: 'xyz', persistence: 5 });
  const rows = read('periodic-box-gudhi.csv').toString().trim().split('\n').slice(1);
  const pairs = rows.map((row) => row.split(',').map(Number));
  expect(features).toHaveLength(112);
  const births = new Map(features.map((feature) => [field.values[feature.extremum], feature.persistence]));
  for (const [birth, death] of pairs) {
    expect(births.has(birth)).toBe(true);
    if (birth < Math.max(...births.keys())) expect(births.get(birth)).toBeCloseTo(birth - death, 4);
  }
});

test('a contour tree is refused, with the reason', async () => {
  await expect(engine.build({ ...noise([4, 4, 4]), periodic: 'y' })).rejects.toThrow(/loops.*--kind split/);
});
