import fc from 'fast-check';
import { expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { cross, length, minus, triple } from '../../src/field/vectors.ts';
import { boundaryOf } from '../../src/render/prepare/boundary.ts';
import { BRICK } from '../../src/render/prepare/bricks.ts';
import { prepareDisplay } from '../../src/render/prepare/display.ts';
import { pointIn } from '../../src/render/prepare/placement.ts';
import { sectionThrough } from '../../src/render/prepare/tetrahedra.ts';
import { intensityOf, NO_INTENSITY, valueScale } from '../../src/render/prepare/value-scale.ts';
import { countOf, fitDims, LONGEST_SIDE } from '../../src/render/prepare/voxels.ts';
import { planeOf } from '../../src/render/scene/staging.ts';
import { block as cubes, random, shuffled } from '../meshes/shapes.ts';
import { referenceTree } from '../reference.ts';
import { grids, line, meshOf, sampled } from '../tree/helpers.ts';

const displayOf = (field) => prepareDisplay(field, referenceTree(field, 'split'));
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
  const { placement, scale, volume } = displayOf(sloped(shape));
  const { dims, intensities } = volume.voxels;
  expect(intensities.includes(NO_INTENSITY)).toBe(false);
  const next = random(3);
  for (let i = 0; i < 200; i++) {
    const index = triple((axis) => Math.floor(next() * dims[axis]));
    const inScene = pointIn(
      placement.box,
      triple((axis) => index[axis] / (dims[axis] - 1)),
    );
    const world = triple((c) => placement.centre[c] + placement.radius * inScene[c]);
    expect(intensities[index[0] + dims[0] * (index[1] + dims[1] * index[2])]).toBeCloseTo(
      intensityOf(scale, slope(world)),
      4,
    );
  }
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
    const { volume, simplices } = displayOf(field);
    if (!volume) {
      expect(simplices.vertices.every(Number.isFinite)).toBe(true);
      expect(new Set([...simplices.triangles, ...simplices.lines]).size).toBe(field.values.length);
      return;
    }
    const { voxels, bricks } = volume;
    for (const [voxel, intensity] of voxels.intensities.entries())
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

test('a grid too long or too large for a texture gets a smaller copy with the same ends', () => {
  const { voxels } = displayOf(sampled([3000, 2, 2], (x) => x)).volume;
  expect(voxels.dims).toEqual([LONGEST_SIDE, 2, 2]);
  expect([voxels.intensities[0], voxels.intensities[LONGEST_SIDE - 1]]).toEqual([0, 1]);
  const fitted = fitDims([1024, 512, 512], 2 ** 25);
  expect(countOf(fitted) / 2 ** 25).toBeGreaterThan(0.85);
  expect(countOf(fitted)).toBeLessThanOrEqual(2 ** 25);
  expect(fitted[0] / fitted[1]).toBeCloseTo(2, 1);
});
