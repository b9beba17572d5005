import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gridIndex, position } from '../../src/field/field.ts';
import { cross, length, minus, triple } from '../../src/field/vectors.ts';
import { boundaryOf } from '../../src/render/prepare/boundary.ts';
import { BRICK, Bricks } from '../../src/render/prepare/bricks.ts';
import { prepareDisplay } from '../../src/render/prepare/display.ts';
import { pointIn, toScene } from '../../src/render/prepare/placement.ts';
import { countOf } from '../../src/render/prepare/resample.ts';
import { sectionThrough } from '../../src/render/prepare/tetrahedra.ts';
import { intensityOf, NO_INTENSITY, valueScale } from '../../src/render/prepare/value-scale.ts';
import { planVoxels, voxelSlabs } from '../../src/render/prepare/voxels.ts';
import { planeOf } from '../../src/render/scene/staging.ts';
import { block as cubes, random, shuffled } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { grids, line, meshOf, sampled } from '../tree/helpers.ts';

const displayOf = (field) => prepareDisplay(field, referenceTree(field, 'split'));

/** A field's voxels in one piece, labelled by their vertices' ids. */
function voxelsOf(field, limits = {}, kind = 'split') {
  const labels = Int32Array.from(field.values.keys());
  const display = prepareDisplay(field, { kind, labels });
  const plan = planVoxels(field, display, { count: Infinity, side: 2048, ...limits });
  const [intensities, highLabels, lowLabels] = [Float32Array, Int32Array, Int32Array].map(
    (Type) => new Type(countOf(plan.dims)),
  );
  const bricks = new Bricks(plan.dims);
  let [at, slabs] = [0, 0];
  for (const slab of voxelSlabs(field, display, plan, { labels })) {
    for (const [name, whole] of Object.entries({ intensities, highLabels, lowLabels })) whole.set(slab[name], at);
    bricks.include(slab);
    at += slab.intensities.length;
    slabs++;
  }
  expect(at).toBe(intensities.length);
  return { ...display, ...plan, intensities, highLabels, lowLabels, bricks, slabs };
}

const slope = ([x, y, z]) => x + 2 * y + 3 * z;

/** Gives a field the values of a linear function of its true positions. */
const sloped = (field) => ({ ...field, values: field.values.map((_, vertex) => slope(position(field, vertex))) });

function area({ vertices, triangles }) {
  const corner = (at) => triple((c) => vertices[4 * triangles[at] + c]);
  let sum = 0;
  for (let at = 0; at < triangles.length; at += 3)
    sum += length(cross(minus(corner(at + 1), corner(at)), minus(corner(at + 2), corner(at)))) / 2;
  return sum;
}

test('intensities keep the order of any values, within what a shader takes for present', () => {
  const values = fc.array(fc.double({ noNaN: true }), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(values, (samples) => {
      const scale = valueScale(line(samples));
      const intensities = samples
        .toSorted((a, b) => (a < b ? -1 : Number(a > b)))
        .map((value) => intensityOf(scale, value));
      expect(intensities.every((intensity, i) => intensity >= (intensities[i - 1] ?? -2) && intensity <= 3)).toBe(true);
      expect(intensityOf(scale, Number.NaN)).toBe(NO_INTENSITY);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  ['fill values of 1e35', (share, i) => (i % 100 ? share : 1e35)],
  ['values that differ in the ninth decimal', (share) => 1.5e6 + share * 5e-8],
])('%s leave the other samples their contrast', (_, value) => {
  const next = random(2);
  const scale = valueScale(line(Array.from({ length: 5000 }, (_, i) => value(next(), i))));
  expect(
    Math.fround(intensityOf(scale, value(0.9, 1))) - Math.fround(intensityOf(scale, value(0.1, 1))),
  ).toBeGreaterThan(0.7);
});

test('the first parting lies above the noise of a background, not under it', () => {
  const next = random(6);
  const noisy = (x, y, z) =>
    50 +
    12 * (next() + next() + next()) +
    900 * Math.exp(-(((x % 8) - 4) ** 2 + ((y % 8) - 4) ** 2 + (z - 12) ** 2) / 8);
  const { partings, median, standsOut } = valueScale(sampled([32, 32, 24], noisy));
  expect(partings[0]).toBeGreaterThan(median);
  expect(standsOut).toEqual([false, true]);
});

const block = sampled([5, 4, 3], () => 0);
const uneven = [Float64Array.of(0, 1, 1.5, 7, 9), Float64Array.of(6, 5, 2, 0), Float64Array.of(0, 0.2, 3)];
const bent = Float64Array.from([...block.values.keys()].flatMap((v) => position(block, v).map((at) => at + at * at)));

test.each([
  [
    'an oblique grid',
    {
      ...block,
      spacing: [1, 2, 3],
      direction: [
        [0.6, 0.8, 0],
        [0.8, -0.6, 0],
        [0, 0, 1],
      ],
    },
  ],
  ['a rectilinear grid', { ...block, axes: uneven }],
  ['a curvilinear grid', { ...block, points: bent }],
  ['a tetrahedral mesh', meshOf(block)],
])('the voxels of %s have the values of their true positions', (_, shape) => {
  const field = sloped(shape);
  const { placement, scale, dims, box, intensities, highLabels, lowLabels } = voxelsOf(field);
  expect(intensities.includes(NO_INTENSITY)).toBe(false);
  const next = random(3);
  for (let i = 0; i < 200; i++) {
    const index = triple((axis) => Math.floor(next() * dims[axis]));
    const inScene = pointIn(
      box,
      triple((axis) => index[axis] / (dims[axis] - 1)),
    );
    const world = triple((c) => placement.centre[c] + placement.radius * inScene[c]);
    const voxel = index[0] + dims[0] * (index[1] + dims[1] * index[2]);
    expect(intensities[voxel]).toBeCloseTo(intensityOf(scale, slope(world)), 4);
    expect(field.values[highLabels[voxel]]).toBeGreaterThan(slope(world) - 0.02);
    expect(field.values[lowLabels[voxel]]).toBeLessThan(slope(world) + 0.02);
  }
});

test('every slice of a series that lacks some is met exactly, and the even axes are left alone', () => {
  const heights = Float64Array.from({ length: 300 }, (_, z) => 2.5 * (z < 100 ? z : z + 3));
  const axes = [70, 60].map((size) => Float64Array.from({ length: size }, (_, i) => i)).concat(heights);
  const { dims, slabs, scale, intensities } = voxelsOf(sampled([70, 60, 300], (_x, _y, z) => z % 7, { axes }));
  expect([dims, slabs]).toEqual([[70, 60, 303], 2]);
  for (const [z, height] of heights.entries())
    expect(intensities[(70 * 60 * height) / 2.5]).toBe(Math.fround(intensityOf(scale, z % 7)));
});

test("a tetrahedral mesh's skin and cut have the area of its faces and its section", () => {
  const { simplices, placement } = displayOf(sloped(meshOf(block)));
  const section = sectionThrough(simplices, planeOf(placement.box, { axis: 0, share: 0.4, keeps: 'high' }));
  expect(area(simplices) * placement.radius ** 2).toBeCloseTo(2 * (4 * 3 + 3 * 2 + 2 * 4), 3);
  expect(area(section) * placement.radius ** 2).toBeCloseTo(3 * 2, 3);
});

test('the boundary of a hollow block has its outer and its inner faces, however it is numbered', () => {
  const hollow = shuffled(
    cubes(6, (x, y, z) => Math.max(...[x, y, z].map((at) => Math.abs(at - 2.5))) > 1),
    4,
  );
  expect(boundaryOf(hollow.tetrahedra, hollow.values.length)).toHaveLength(3 * 2 * 6 * (6 * 6 + 2 * 2));
});

test('any grid can be drawn, and a brick bounds the intensities at all corners of its cells', () => {
  const check = (field) => {
    const { isSolid, simplices } = displayOf(field);
    if (!isSolid) {
      expect(simplices.vertices.every(Number.isFinite)).toBe(true);
      expect(new Set([...simplices.triangles, ...simplices.lines]).size).toBe(field.values.length);
      return;
    }
    const { intensities, bricks } = voxelsOf(field);
    for (const [voxel, intensity] of intensities.entries())
      for (const back of [0, 1]) {
        const index = position(field, voxel);
        const [x, y, z] = triple((a) => Math.min(Math.floor(Math.max(index[a] - back, 0) / BRICK), bricks.dims[a] - 1));
        const at = 2 * (x + bricks.dims[0] * (y + bricks.dims[1] * z));
        expect(bricks.ranges[at] <= intensity && intensity <= bricks.ranges[at + 1]).toBe(true);
      }
  };
  check(sampled([19, 17, 10], (x, y, z) => x * y - z * z));
  fc.assert(fc.property(grids, check), { seed: 2, numRuns: 60 });
});

test.each([
  ['split', 1],
  ['join', -1],
])('the smaller copy for a %s tree keeps every speck near its place, and coarsens the finest axes', (kind, sign) => {
  const next = random(5);
  const field = sampled([41, 40, 21], () => 0, { spacing: [1, 1, 4] });
  const specks = Array.from({ length: 21 }, (_, z) => 41 * 40 * z + Math.floor(next() * 41 * 40));
  for (const vertex of specks) field.values[vertex] = sign;
  const { dims, box, placement, highLabels } = voxelsOf(field, { count: 10_000 }, kind);
  expect(dims).toEqual([21, 20, 21]);
  for (const vertex of specks) {
    const index = gridIndex(dims, highLabels.indexOf(vertex));
    const drawn = pointIn(
      box,
      triple((axis) => index[axis] / (dims[axis] - 1)),
    );
    expect(placement.radius * length(minus(drawn, toScene(placement, position(field, vertex))))).toBeCloseTo(
      Math.SQRT1_2,
    );
  }
});

test('only a grid too long for a texture gets a smaller copy where there is room', () => {
  const field = sampled([3000, 2, 2], (x) => x);
  expect(voxelsOf(field).dims).toEqual([1500, 2, 2]);
  expect(voxelsOf(field, { side: 4096 }).dims).toEqual(field.dims);
});

test('samples under a floor keep their greys, and basins end between the floor and the next value', () => {
  const field = sampled([10, 3, 3], (x) => 10 * x);
  const [plain, floored] = [voxelsOf(field), voxelsOf({ ...field, floor: 40 })];
  expect(floored.intensities).toEqual(plain.intensities);
  expect([plain.basinEdge, floored.basinEdge]).toEqual([undefined, 0.5]);
  expect(voxelsOf({ ...field, ceiling: 50 }, {}, 'join').basinEdge).toBe(0.5);
});
