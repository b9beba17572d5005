import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { SAMPLE_TYPES } from '../../src/field/samples.ts';
import { CONNECTIVITIES } from '../../src/field/tree.ts';
import { readField } from '../../src/index.ts';
import { joinBasins } from '../../src/tree/segment/basins.ts';
import { objectsOf } from '../features/helpers.ts';
import { missingIn } from '../filters/fields.ts';
import { plainBasins, plainDepths } from '../filters/plain.ts';
import { meshOf, random, sheet } from '../meshes/shapes.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { isThorough } from '../thorough.ts';
import { expectSameFile, gridOf, outputsNamed, readerOf, tiled, whole } from '../tiles/helpers.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

const SHAPES = [
  [131, 20, 1],
  [3, 45, 9],
  [23, 9, 8],
  [64, 2, 11],
  [1, 5, 90],
];

/** Wide terraces with a few specks, some of them missing, so that depths pass the most that are counted. */
function terraces(seed) {
  const next = random(seed * 7919 + 3);
  next();
  const type = SAMPLE_TYPES[seed % SAMPLE_TYPES.length];
  const cast = type.endsWith('int64') ? BigInt : Number;
  const [width, specks] = [8 + 40 * next(), 0.02 * next() ** 2];
  const level = (x, y, z) =>
    next() < specks ? Math.floor(6 * next()) : 1 + (Math.floor((x + 0.6 * y + z) / width) % 3);
  const grid = gridOf(SHAPES[Math.floor(seed / 3) % SHAPES.length], type, (...at) => cast(level(...at)));
  return { ...grid, name: `terraces ${seed}`, missingValues: seed % 7 < 2 ? [cast(5)] : undefined };
}

const kindOf = (seed) => (seed % 11 < 6 ? 'split' : 'join');

function asMesh({ values, missingValues, name }) {
  const side = Math.floor(Math.sqrt(values.length));
  const triangles = sheet(side - 1, (x, y) => x + side * y);
  return { ...meshOf(values.length, triangles), values, missingValues, name };
}

test('depths, basins and passes follow the rule on wide plateaus, of grids, periodic grids and meshes', {
  timeout: 60_000,
}, async () => {
  const seen = new Set();
  for (let seed = 0; seed < (isThorough ? 120 : 45); seed++) {
    const grid = { ...terraces(seed), periodic: ['', '', 'x', '', 'yz', '', 'xyz'][seed % 7] };
    const field = seed % 9 === 0 ? asMesh(grid) : grid;
    const [kind, connectivity] = [kindOf(seed), CONNECTIVITIES[seed % 3]];
    const options = { kind, connectivity, tuning: { grain: [7, 100, 1e9, 1e9][seed % 4] } };
    const missing = missingIn(field);
    const present = (depths) => Array.from(depths).filter((_, v) => !missing[v]);
    const depths = present(plainDepths(field, kind, connectivity));
    expect(present(await engine.plateauDepths(field, options)), field.name).toEqual(depths);
    for (const depth of depths) seen.add(depth);

    const next = random(seed);
    const markers = Int32Array.from(field.values.keys()).filter(() => next() < 0.02);
    const { labels, passes } = await engine.basins(field, { ...options, markers });
    expect(labels, field.name).toEqual(plainBasins(field, kind, connectivity, markers));
    const owners = joinBasins(
      passes,
      markers.map((_, i) => (i % 3 ? -1 : i / 3)),
    );
    const fewer = markers.filter((_, i) => i % 3 === 0);
    expect(
      labels.map((label) => owners[label] ?? -1),
      field.name,
    ).toEqual(plainBasins(field, kind, connectivity, fewer));
  }
  expect(seen.size).toBe(17);
});

test('two equal peaks halve the plateau between them', async () => {
  const field = gridOf([22, 1, 1], 'uint8', (x) => (x % 21 === 0 ? 2 : 1));
  const { labels } = await engine.basins(field, { kind: 'split', markers: Int32Array.of(0, 21) });
  expect(labels.join('')).toBe('0'.repeat(11) + '1'.repeat(11));
});

test('plateaus that span blocks are shared as in the whole field', { timeout: 60_000 }, async () => {
  const outputs = outputsNamed('mask.raw');
  for (let seed = 0; seed < (isThorough ? 48 : 12); seed++) {
    const field = terraces(seed);
    const smooth = seed % 8 === 5 ? 0.3 : undefined;
    const settings = {
      kind: kindOf(seed),
      connectivity: CONNECTIVITIES[seed % 3],
      regions: 'basins',
      persistence: 0.5,
      smooth,
    };
    const layout = {
      sides: field.dims.map((size) => Math.max(6, Math.ceil(size / (2 + (seed % 2))))),
      cuts: 1 + (seed % 3),
    };
    const expected = await whole(engine, field, settings, outputs);
    const found = await tiled(engine, readerOf(field), settings, outputs, layout);
    expectSameFile(found['mask.raw'], expected['mask.raw'], field.name);
  }
});

test.runIf(hasShared).each([
  ['plateau-throat', 'pores.tif', { floor: 0, distance: true, persistence: 2 }],
  ['plateau-walls', 'walls.tif', { kind: 'join', persistence: 63 }],
])("the basins of %s are within a twentieth of scikit-image's sizes", async (folder, image, settings) => {
  const read = async (name) =>
    (await readField({ name, data: readFileSync(sharedPath(`faults/more/${folder}/${name}`)) })).field;
  const { mask, peaks } = await objectsOf(engine, await read(image), {
    ...settings,
    connectivity: 'faces',
    regions: 'basins',
  });
  const { values: expected } = await read('expected.npy');
  const sizeAt = (labels, peak) => labels.filter((label) => label === labels[peak]).length;
  expect(peaks).toHaveLength(Math.max(...expected));
  for (const peak of peaks) expect(Math.abs(sizeAt(mask, peak) / sizeAt(expected, peak) - 1)).toBeLessThan(0.05);
});
