// The columns of range, shape and channels, and the contacts, against peers and plain counts.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { SHAPE_KEYS } from '../../src/features/columns/needs.ts';
import { SHAPE_COLUMNS } from '../../src/features/columns/shape.ts';
import { gridIndex } from '../../src/field/field.ts';
import { segment } from '../../src/pipeline/run.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { exitWeigher, stepsOf } from '../../src/tree/measure/crofton.ts';
import { hasModules, runPython, scratchFolder } from '../export/tools.ts';
import { random } from '../meshes/shapes.ts';
import { gridOf, outputsNamed, readerOf, tiled } from '../tiles/helpers.ts';
import { meshOf } from '../tree/helpers.ts';
import { objectsOf, resultOf, rowsIn } from './helpers.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());
const folder = scratchFolder();

const ISLANDS = { floor: 0, persistence: 1e-9, regions: 'islands', shape: true };
const near = (row, digits = 8) =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [name, expect.closeTo(value, digits)]));
const jsonOf = (parts) => JSON.parse(Buffer.concat(parts).toString());
const evenAxes = (dims, spacing = [1, 1, 1]) =>
  dims.map((size, axis) => Float64Array.from({ length: size }, (_, i) => i * spacing[axis]));

function noiseOf(dims, seed) {
  const next = random(seed);
  return gridOf(dims, 'float64', () => 100 * next());
}

it('knows the keys of shape without loading their columns', () => {
  expect(SHAPE_COLUMNS.flatMap(({ keys }) => keys)).toEqual(SHAPE_KEYS);
});

it.runIf(hasModules('skimage'))("equals scikit-image's regionprops and perimeter_crofton", async () => {
  // Wide enough to be taken in several strips.
  const field = noiseOf([1203, 70, 1], 1);
  const settings = { smooth: 4, floor: 49, persistence: 0.5, regions: 'basins', shape: true };
  const { mask, features } = await objectsOf(engine, field, settings);
  writeFileSync(join(folder, 'dims.json'), JSON.stringify(field.dims));
  writeFileSync(join(folder, 'mask.raw'), mask);
  writeFileSync(join(folder, 'image.raw'), field.values);
  const theirs = runPython(new URL('peers.py', import.meta.url), folder);
  expect(theirs.length).toBeGreaterThan(50);
  for (const [row, { orientation, ...rest }] of theirs.entries()) {
    expect(features[row]).toMatchObject(near(rest, 6));
    if (rest.axis1 - rest.axis2 > 1e-3)
      expect(Math.sin(((features[row].orientation - orientation) * Math.PI) / 180)).toBeCloseTo(0, 8);
  }
});

describe('a ball', () => {
  const ball = (axes) =>
    gridOf(
      axes.map(({ length }) => length),
      'float32',
      (x, y, z) => 20 - Math.hypot(axes[0][x] - 23.3, axes[1][y] - 22.9, axes[2][z] - 23.6),
    );
  const expectBall = ([{ surface, diameter, axis1, axis3, roundness }]) => {
    for (const share of [surface / (1600 * Math.PI), diameter / 40, axis1 / 40, axis3 / 40, roundness ** (1 / 3)])
      expect(Math.abs(share - 1)).toBeLessThan(0.03);
  };

  it.each([[[1, 1, 1]], [[1, 1, 4]], [[0.7, 2, 3]]])('has its true surface at a spacing of %j', async (spacing) => {
    const dims = spacing.map((step) => Math.ceil(48 / step));
    expectBall((await objectsOf(engine, { ...ball(evenAxes(dims, spacing)), spacing }, ISLANDS)).features);
  });

  it('has it in slices that are unevenly spaced', async () => {
    const axes = [...evenAxes([32, 32], [1.5, 1.5]), Float64Array.from({ length: 25 }, (_, i) => i + (i * i) / 24)];
    expectBall((await objectsOf(engine, { ...ball(axes), axes, spacing: [1.5, 1.5, 2] }, ISLANDS)).features);
  });
});

it("weighs a cube's directions by their shares of the sphere", () => {
  const grid = noiseOf([2, 2, 2], 1);
  const weights = exitWeigher(grid)(stepsOf(grid));
  // Along an edge, across a face and through the cube: the cells of the 26 directions.
  const shares = [weights[0], weights[1] * Math.SQRT2, weights[4] * Math.sqrt(3)].map((weight) => weight / 8);
  expect(shares).toEqual([0.045778, 0.036981, 0.035196].map((share) => expect.closeTo(share, 6)));
});

it("measures an image alike in any of the grid's planes, and whatever its thickness", async () => {
  const image = gridOf([30, 20, 1], 'float32', (x, y) => 8 - Math.hypot((x - 14 - (y - 9)) / 1.2, y - 9));
  const shapeOf = async (geometry) => {
    const [row] = (await objectsOf(engine, { ...image, ...geometry }, ISLANDS)).features;
    return Object.fromEntries(SHAPE_KEYS.map((key) => [key, row[key]]));
  };
  const flat = near(await shapeOf({ spacing: [2, 3, 1] }));
  expect(await shapeOf({ spacing: [2, 3, 7] })).toEqual(flat);
  expect(await shapeOf({ dims: [30, 1, 20], spacing: [2, 5, 3] })).toEqual(flat);
  expect(await shapeOf({ dims: [1, 30, 20], spacing: [5, 2, 3] })).toEqual(flat);
});

it('loses no digits of a spread to a large offset, whole or in tiles', async () => {
  const field = gridOf([9, 4, 1], 'float64', (x, y) => 1e15 + ((x + y) % 2));
  const settings = { kind: 'split', keep: 1, regions: 'islands' };
  const files = await tiled(engine, readerOf(field), settings, outputsNamed('features.json'), { sides: [2, 3, 1] });
  for (const [row] of [(await objectsOf(engine, field, settings)).features, jsonOf([files['features.json']])])
    expect(row).toMatchObject({ minValue: 1e15, maxValue: 1e15 + 1, std: expect.closeTo(0.5, 12) });
});

it.each([[[9, 8, 1]], [[7, 6, 6]]])("finds a mesh's boundary where its grid of %j has its edge", async (dims) => {
  const grid = noiseOf(dims, 4);
  const [onGrid, onMesh] = [
    await objectsOf(engine, grid, { persistence: 1 }),
    await objectsOf(engine, meshOf(grid), { persistence: 1, shape: true }),
  ].map(({ features }) => features);
  expect(new Set(onGrid.map(({ onEdge }) => onEdge))).toEqual(new Set([0, 1]));
  expect(onMesh.map(({ onEdge, std }) => ({ onEdge, std }))).toEqual(
    onGrid.map(({ onEdge, std }) => near({ onEdge, std })),
  );
  expect(Object.keys(onMesh[0]).slice(-4)).toEqual(['diameter', 'axis1', 'axis2', 'axis3']);
});

describe.each(['even', 'rectilinear'])('on an %s grid that wraps', (kind) => {
  const dims = [13, 12, 10];
  const blobAt = (centre) => ({
    ...gridOf(dims, 'float64', (...at) => {
      const [x, y, z] = at.map((index, c) => ((index - centre[c] + 5 + dims[c]) % dims[c]) - 5);
      return 3.3 - Math.hypot(x - 0.3 * y + 0.2, y, 1.2 * z - 0.1);
    }),
    spacing: [2, 1, 3],
    axes: kind === 'even' ? undefined : evenAxes(dims, [2, 1, 3]),
  });

  it('measures a region across the seams as it does in the middle', async () => {
    const [[middle], [corner]] = [
      (await objectsOf(engine, blobAt([6, 6, 5]), ISLANDS)).features,
      (await objectsOf(engine, blobAt([0, 11, 0]), { ...ISLANDS, periodic: 'xyz' })).features,
    ];
    const { extremum: _, orientation: __, ...expected } = middle;
    for (const [c, axis] of [...'XYZ'].entries()) {
      const [shift, period] = [[-12, 5, -15][c], [26, 12, 30][c]];
      for (const name of ['extremum', 'min', 'max']) expected[name + axis] += shift;
      for (const name of ['centroid', 'weighted'])
        expected[name + axis] = (expected[name + axis] + shift + period) % period;
    }
    expect(corner).toMatchObject(near(expected));
    expect(corner.onEdge).toBe(0);
    expect(corner.weightedX).toBeGreaterThan(25);
  });

  it('has edges where it does not wrap', async () => {
    expect((await objectsOf(engine, blobAt([0, 6, 1]), { ...ISLANDS, periodic: 'x' })).features[0].onEdge).toBe(1);
  });
});

describe('contacts', () => {
  function plainContacts({ dims, values, spacing }, mask, periodic, sign) {
    const found = new Map();
    for (const [v, one] of mask.entries())
      for (const [axis, size] of dims.entries()) {
        const at = gridIndex(dims, v);
        if (size === 1 || (++at[axis] === size && !periodic.includes('xyz'[axis]))) continue;
        at[axis] %= size;
        const next = at[0] + dims[0] * (at[1] + dims[1] * at[2]);
        const [feature, other] = [one, mask[next]].sort((a, b) => a - b);
        if (feature === 0 || feature === other) continue;
        const row = found.get(feature * 1e4 + other) ?? { feature, other, faces: 0, area: 0, pass: -sign * Infinity };
        found.set(feature * 1e4 + other, row);
        row.faces++;
        row.area += spacing.reduce((area, step, c) => (c === axis || dims[c] === 1 ? area : area * step), 1);
        row.pass = sign * Math.max(sign * row.pass, Math.min(sign * values[v], sign * values[next]));
      }
    return [...found].sort(([a], [b]) => a - b).map(([, row]) => row);
  }

  it.each([
    [[14, 11, 9], { kind: 'split' }],
    [[14, 11, 9], { kind: 'join', ceiling: 80, where: ['size>9'] }],
    [[9, 7, 5], { kind: 'split', periodic: 'xyz' }],
    [[2, 30, 1], { kind: 'split', periodic: 'x' }],
    [[4200, 11, 1], { kind: 'join', periodic: 'y', smooth: 2, persistence: 3 }],
  ])('of %j samples are those that a plain count finds, with %j', async (dims, settings) => {
    const field = { ...noiseOf(dims, 2), spacing: [0.5, 2, 3] };
    const result = await resultOf(engine, field, { persistence: 5, regions: 'basins', ...settings });
    const mask = (await result.mask()).whole();
    const expected = plainContacts(result.prepared, mask, settings.periodic ?? '', settings.kind === 'join' ? -1 : 1);
    expect(expected.length).toBeGreaterThan(3);
    expect(jsonOf(await result.write('contacts', 'c.json'))).toEqual(expected);
  });

  it('are refused on a mesh', async () => {
    const result = await resultOf(engine, meshOf(noiseOf([4, 4, 1], 1)), { kind: 'split' });
    await expect(result.write('contacts', 'c.csv')).rejects.toThrow(/--contacts .* this is a mesh/);
  });
});

describe('--measure', () => {
  const field = gridOf([7, 1, 1], 'uint8', (x) => [5, 6, 7, 4, 0, 3, 2][x]);
  const channel = (name, values) => ({ ...gridOf([values.length, 1, 1], 'float32', (x) => values[x]), name });

  async function measured(channels, more = {}) {
    const settings = { kind: 'split', floor: 0, regions: 'islands', measure: Object.keys(channels), ...more };
    const openChannel = async (name) => ({ readAll: async () => ({ field: channels[name] }) });
    const segmented = await segment(settings, { engine, read: async () => ({ field }), openChannel });
    return segmented.at(simplificationOf(settings)).table();
  }

  it('leaves out missing samples, and names its columns after the file or the array', async () => {
    const table = await measured({
      'in/a,b.nii.gz': { ...channel('in/a,b.nii.gz', [Number.NaN, 2, -9, 6, 100, -9, -9]), missingValues: [-9] },
      'pm2.5': channel('air.nc', [1, 1, 1, 1, 1, 1, 3]),
    });
    expect(rowsIn(table)).toMatchObject([
      { a_b_mean: 4, a_b_sum: 8, a_b_min: 2, a_b_max: 6, a_b_std: 2, 'pm2.5_mean': 1 },
      { a_b_mean: Number.NaN, a_b_sum: 0, a_b_min: Number.NaN, a_b_std: Number.NaN, 'pm2.5_max': 3 },
    ]);
    const usual = table.headings.filter(({ isUsual }) => isUsual).map(({ title }) => title);
    expect(usual).toEqual(['Persistence', 'Samples', 'Maximum', 'a_b mean', 'pm2.5 mean']);
  });

  it('can choose the features', async () => {
    const table = await measured({ red: channel('', [1, 1, 1, 1, 1, 8, 9]) }, { where: ['red_mean>5'] });
    expect(rowsIn(table)).toMatchObject([{ feature: 1, extremum: 5, red_mean: 8.5 }]);
  });

  it('refuses another shape, and two of one name', async () => {
    await expect(measured({ 'b.tif': channel('b.tif', [1, 2]) })).rejects.toThrow(/b.tif: .*2x1x1.*7x1x1.*same shape/);
    const twins = Object.fromEntries(['x/b.tif', 'y/b.png'].map((name) => [name, { ...field, name }]));
    await expect(measured(twins)).rejects.toThrow(/both give the column "b_mean"/);
  });
});
