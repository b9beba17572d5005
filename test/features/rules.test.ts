// Only real objects are features: whole, in tiles and on meshes.
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { countOverlaps } from '../../src/features/pairs.ts';
import { CONNECTIVITIES } from '../../src/field/tree.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { random } from '../meshes/shapes.ts';
import { isThorough } from '../thorough.ts';
import { gridOf, outputsNamed, readerOf, tiled } from '../tiles/helpers.ts';
import { line, meshOf } from '../tree/helpers.ts';
import { objectsOf } from './helpers.ts';
import { objectsIn, plainObjects } from './plain.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

function problem(seed) {
  const next = random(31 * seed + 5);
  next();
  const pick = (...list) => list[Math.floor(next() * list.length)];
  const [kind, levels] = [pick('split', 'join'), pick(6, 12, 200)];
  const dims = pick([40, 1, 1], [15, 13, 1], [8, 7, 5]);
  const grid = gridOf(
    dims,
    'int16',
    (x, y) => levels * (0.7 * next() + 0.15 * (1 + Math.sin(x / 2) * Math.cos(y / 3))),
  );
  const cut = Math.round(levels * pick(0.35, 0.5, 0.6));
  const limits = kind === 'split' ? { floor: cut } : { ceiling: levels - cut };
  const settings = {
    ...{ kind, ...limits, persistence: levels * pick(0.01, 0.1, 0.2, 0.35, 0.9), minSize: pick(0, 0, 2, 5, 30) },
    ...{ islandsFrom: pick('floor', 'lowest'), regions: pick('cores', 'cores', 'islands') },
  };
  return {
    grid,
    limits,
    settings,
    connectivity: pick(...CONNECTIVITIES),
    sides: dims.map((size) => Math.ceil(size / pick(2, 3))),
  };
}

test('cores and islands are those of the plain rules, on fields with ties and islands', async () => {
  const counts = [];
  for (let seed = 0; seed < Number(process.env.TREELINE_RUNS ?? (isThorough ? 200 : 80)); seed++) {
    const { grid, limits, settings: given, connectivity, sides } = problem(seed);
    const field = seed % 5 ? grid : meshOf(grid);
    const settings = field === grid ? { ...given, connectivity } : given;
    const what = `seed ${seed}: ${JSON.stringify(settings)}`;
    const { mask, features } = await objectsOf(engine, field, settings);
    expect(objectsIn(mask), what).toEqual(plainObjects({ ...field, ...limits }, settings));
    expect(
      features.map(({ extremum }) => mask[extremum]),
      what,
    ).toEqual(features.map((_, row) => row + 1));
    expect(
      features.filter(
        ({ size, persistence }) => size < Math.max(1, settings.minSize) || persistence < settings.persistence,
      ),
      what,
    ).toEqual([]);
    counts.push(features.length);
    if (field !== grid || seed % 2) continue;
    const files = await tiled(engine, readerOf(grid), settings, outputsNamed('mask.raw'), { sides });
    expect(new Int32Array(Uint8Array.from(files['mask.raw']).buffer), what).toEqual(mask);
  }
  expect([counts.includes(0), Math.max(...counts) > 15]).toEqual([true, true]);
});

test.each(['cores', 'basins', 'islands'])('a pruned island is background, and there may be no %s', async (regions) => {
  const field = line([0, 2, 0, 9, 8, 0, 3, 0]);
  const maskAt = async (settings) => [...(await objectsOf(engine, field, { floor: 1, regions, ...settings })).mask];
  expect(await maskAt({ persistence: 5 })).toEqual([0, 0, 0, 1, 1, 0, 0, 0]);
  expect(await maskAt({ persistence: 9 })).toEqual(Array(8).fill(0));
  expect(await maskAt({ minSize: 3 })).toEqual(Array(8).fill(0));
  expect(await maskAt({ persistence: 1, islandsFrom: 'lowest' })).toEqual([0, 0, 0, 1, 1, 0, 0, 0]);
});

test('a contour tree has islands too, with their pits and holes', async () => {
  const field = line([0, 5, 2, 6, 0, 3, 0]);
  const { mask, features } = await objectsOf(engine, field, { kind: 'contour', floor: 1, regions: 'islands' });
  expect([[...mask], features.map(({ parent }) => parent)]).toEqual([
    [0, 1, 1, 1, 0, 2, 0],
    [0, 0],
  ]);
});

test('overlaps are counted however the masks are cut into runs', async () => {
  const [one, other] = [Int32Array.of(2, 2, 1, 0, 2, 2), Int32Array.of(3, 3, 3, 3, 1, 0)];
  const cut = { ...inOneRun(other), runs: () => [other.subarray(0, 1), other.subarray(1)] };
  expect(await countOverlaps(inOneRun(one), cut)).toEqual({
    first: Int32Array.of(1, 2, 2),
    second: Int32Array.of(3, 1, 3),
    samples: Float64Array.of(1, 1, 2),
  });
});
