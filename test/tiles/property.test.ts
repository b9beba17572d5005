// Tile by tile, every output is that of the field held whole.
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { summarise } from '../../src/field/summary.ts';
import { randomGrid } from '../engine/fields.ts';
import { random } from '../meshes/shapes.ts';
import { expectSameFile, gridOf, outputsNamed, readerOf, tiled, whole } from './helpers.ts';

const [alone, team] = [1, 3].map((threads) => createEngine({ threads }));
afterAll(() => [alone, team].map((engine) => engine.close()));

const OUTPUTS = outputsNamed(
  'nodes.csv',
  'branches.csv',
  'labels.raw',
  'mask.raw',
  'simplified.raw',
  'arcs.csv',
  'features.csv',
  'arcs.vtu',
  'mask.vti',
  'contacts.csv',
);

/** Another field of the same shape, with missing samples of both kinds. */
function channelsFor(field, access) {
  const next = random(field.values.length);
  const other = gridOf(field.dims, 'float32', () => [Number.NaN, -7][Math.floor(8 * next())] ?? 100 * next());
  const marked = { ...other, missingValues: [-7] };
  return { openChannel: async () => ({ ...readerOf(marked, access), readAll: async () => ({ field: marked }) }) };
}

async function compare(
  field,
  settings,
  layout,
  { access = 'boxes', sparesStore = false, sums = true, engine = alone } = {},
) {
  const what = `${field.name} ${field.dims} ${JSON.stringify({ settings, layout })}`;
  const outputs = OUTPUTS.filter(({ name }) => !field.axes || !name.endsWith('.vti'));
  const more = channelsFor(field, access);
  const inTiles = () => tiled(engine, readerOf(field, access), settings, outputs, layout, { sparesStore, ...more });
  const expected = await whole(engine, field, settings, outputs, more).catch((error) => error);
  if (expected instanceof Error) {
    expect(expected.message, what).toMatch(/floor|ceiling|missing/);
    return expect(inTiles(), what).rejects.toThrow(/floor|ceiling|missing/);
  }
  const found = await inTiles().catch((cause) => expect.fail(`${what}: ${cause.stack}`));
  for (const { name } of outputs) expectSameFile(found[name], expected[name], `${what}: ${name}`, sums);
}

function randomSettings(next, field) {
  const pick = (...list) => list[Math.floor(next() * list.length)];
  const sample = () => Number(field.values[Math.floor(next() * field.values.length)]);
  const finite = (value) => (Number.isFinite(value) ? value : undefined);
  return {
    kind: pick('split', 'join'),
    connectivity: pick('triangulation', 'faces', 'full'),
    regions: pick('cores', 'basins', 'islands'),
    islandsFrom: pick('floor', 'floor', 'lowest'),
    ...pick(
      { persistence: pick(0.5, 1, 2, 20, 60, 1e40) },
      { persistence: pick('1%', '30%', '100%') },
      { keep: pick(1, 2, 5, 50) },
    ),
    ...pick({}, {}, { minSize: pick(2, 4, 20) }),
    ...pick({}, {}, { floor: finite(sample()) }, { ceiling: finite(sample()) }),
    ...pick({}, {}, {}, { smooth: pick(0.4, 1) }),
    ...pick({}, { shape: true }, { shape: true, measure: ['other'] }),
    ...pick({}, {}, {}, { where: [pick('size>2', 'onEdge=1', 'diameter<2.123')] }),
  };
}

const FIRST = Number(process.env.TREELINE_SEED ?? 0);
const SEEDS = Number(process.env.TREELINE_TILE_SEEDS ?? 120);

test(`${SEEDS} seeded fields, with plateaus, missing samples and each type's extremes`, {
  timeout: 3_600_000,
}, async () => {
  let compared = 0;
  for (let seed = FIRST; seed < FIRST + SEEDS; seed++) {
    const field = randomGrid(seed, 8);
    const { lowest, highest, missing } = summarise(field);
    const largest = Math.max(-lowest, highest);
    const isWide = typeof field.values[0] === 'bigint' && largest >= 2 ** 53;
    if (isWide || field.values.length === 1 || missing === field.values.length) continue;
    const next = random(seed + 77);
    next();
    const parts = () => 1 + Math.floor(next() * 3.5);
    const layout = {
      sides: field.dims.map((size) => Math.ceil(size / parts())),
      cuts: 1 + (seed % 3),
      atOnce: seed % 2 ? 8 : 1,
    };
    // Sums that cancel have no digits to compare.
    const sums =
      lowest >= 0 && largest < 1e3 && !field.values.includes?.(typeof field.values[0] === 'bigint' ? -1n : Infinity);
    const access = seed % 5 ? 'boxes' : 'slabs';
    await compare(field, randomSettings(next, field), layout, { access, sparesStore: seed % 7 === 0, sums });
    compared++;
  }
  expect(compared).toBeGreaterThan(0.8 * SEEDS);
});

test('a zero has one sign, whichever tile meets it first', async () => {
  const values = [5, 0, -0, -1, 0, Number.NaN, 0, -0, 4];
  const field = gridOf([3, 3, 1], 'float64', (x, y) => Math.max(values[x + 3 * y], -0));
  for (const floor of [undefined, -0])
    await compare(field, { kind: 'split', persistence: '1%', floor }, { sides: [1, 2, 1], cuts: 2 });
});

describe.each(['split', 'join'])('a %s tree', (kind) => {
  const sign = kind === 'split' ? 1 : -1;

  test('of tiles that are one sample thick', async () => {
    const next = random(5);
    const field = gridOf([4, 3, 3], 'uint8', () => 5 * next());
    await compare(field, { kind, persistence: 1, regions: 'basins' }, { sides: [1, 1, 1], cuts: 3 });
    await compare(field, { kind, keep: 3, connectivity: 'full' }, { sides: [4, 1, 3], cuts: 1 });
  });

  test('of a ridge that winds through every tile, with low peaks along it', async () => {
    const next = random(6);
    const onRidge = (x, y) => y % 2 === 0 || x === (y % 4 === 1 ? 23 : 0);
    const field = gridOf([24, 17, 1], 'int16', (x, y) => 500 + sign * ((onRidge(x, y) ? 100 : 0) + 30 * next()));
    for (const regions of ['cores', 'basins'])
      await compare(field, { kind, persistence: 24, connectivity: 'faces', regions }, { sides: [5, 4, 1], cuts: 2 });
  });

  test('of tiles that are labelled in many chunks', async () => {
    const next = random(7);
    const field = gridOf(
      [101, 67, 59],
      'int16',
      (x, y, z) => 40 * Math.sin(x / 9) * Math.cos((y + z) / 7) + 4 * next(),
    );
    const settings = { kind, persistence: 5, [kind === 'split' ? 'floor' : 'ceiling']: -30 * sign };
    const layout = { sides: [101, 34, 59], cuts: 3 };
    await compare(field, settings, layout, { engine: team, sparesStore: kind === 'join', sums: false });
  });

  test('of rows longer than a chunk, with atoms that need two bytes, and four', async () => {
    const next = random(8);
    const outputs = outputsNamed('labels.raw', 'mask.raw', 'branches.csv');
    for (const length of [20_000, 90_000]) {
      const field = gridOf([length, 3, 1], 'float32', next);
      const settings = { kind, keep: length === 20_000 ? 500 : 35_000, connectivity: 'faces' };
      const found = await tiled(team, readerOf(field), settings, outputs, { sides: [length / 2 + 3, 2, 1] });
      const expected = await whole(team, field, settings, outputs);
      for (const { name } of outputs) expectSameFile(found[name], expected[name], name);
    }
  });

  test('of plateaus that span tiles', async () => {
    const field = gridOf([14, 12, 6], 'uint8', (x, y, z) => (Math.floor(x / 5) + Math.floor(y / 5) * 2 + (z >> 2)) % 3);
    await compare(field, { kind, persistence: 1, regions: 'basins' }, { sides: [4, 4, 3], cuts: 3 });
  });
});

test.each([
  ['uneven steps', { spacing: [0.5, 1.5, 3] }],
  ['uneven slices', { axes: [9, 8, 7].map((size) => Float64Array.from({ length: size }, (_, i) => (i + 1) ** 1.3)) }],
])('shapes and contacts are the same at %s', async (_, geometry) => {
  const next = random(8);
  const field = { ...gridOf([9, 8, 7], 'float32', () => 100 * next()), ...geometry };
  for (const regions of ['cores', 'basins'])
    await compare(field, { kind: 'split', keep: 9, regions, shape: true, floor: 20 }, { sides: [4, 3, 3], cuts: 3 });
});

test('refuses 64-bit integers that float64 cannot tell apart', async () => {
  const field = gridOf([4, 2, 1], 'int64', (x) => 2n ** 53n + BigInt(x));
  const job = tiled(alone, readerOf(field), { kind: 'split', keep: 2 }, [], { sides: [2, 2, 1] });
  await expect(job).rejects.toThrow(/grid: it has 64-bit integers beyond 2\^53.*--crop/);
});
