import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type Field, type Grid, makeGrid, position } from '../../src/field/field.ts';
import { finishSums, type Measures, sumRegions } from '../../src/tree/measure/sums.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { analyse, grids, kinds, meshOf, sampled } from './helpers.ts';
import { simplifiedLabels } from './painted.ts';

const measureLabels = (field, tree, simplified) =>
  finishSums(
    sumRegions(field, { values: field.values, labels: simplifiedLabels(tree, simplified) }, simplified.arcDown.length),
  );

const TURNED: Partial<Grid> = {
  spacing: [0.5, 2, 3],
  origin: [10, -20, 30],
  direction: [
    [-0.6, 0.8, 0],
    [0.8, 0.6, 0],
    [0, 0, 1],
  ],
};

function expectRegion(measures: Measures, region: number, field: Field, vertices: number[]): void {
  const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
  expect([measures.size[region], measures.volume[region]]).toEqual([vertices.length, 3 * vertices.length]);
  if (vertices.length === 0) return;
  const total = sum(vertices.map((v) => Number(field.values[v])));
  expect(measures.mean[region]).toBeCloseTo(total / vertices.length, 9);
  expect(measures.integral[region]).toBeCloseTo(3 * total, 9);
  for (const c of [0, 1, 2]) {
    const places = vertices.map((v) => position(field, v)[c]);
    expect(measures.centroid[3 * region + c]).toBeCloseTo(sum(places) / places.length, 9);
    expect(measures.boxMin[3 * region + c]).toBeCloseTo(Math.min(...places), 9);
    expect(measures.boxMax[3 * region + c]).toBeCloseTo(Math.max(...places), 9);
  }
}

it('measures exactly the vertices with each label', () => {
  fc.assert(
    fc.property(grids, kinds, fc.nat(20), (grid, kind, keep) => {
      const values = (grid.values as Float64Array).map((value) => Math.min(Math.max(value, -5), 200));
      const field = { ...grid, ...TURNED, values };
      const { tree, ranking } = analyse(field, kind);
      const simplified = simplify(ranking, { keep });
      const labels = simplifiedLabels(tree, simplified);
      const measures = measureLabels(field, tree, simplified);
      for (const arc of simplified.arcDown.keys())
        expectRegion(
          measures,
          arc,
          field,
          [...labels.keys()].filter((v) => labels[v] === arc),
        );
    }),
    { seed: 5, numRuns: 200 },
  );
});

function measureWhole(field: Field): Measures {
  const { tree, ranking } = analyse(field, 'split');
  return measureLabels(field, tree, simplify(ranking, { keep: 1 }));
}

const ramp = sampled([3, 4, 5], (x) => x, TURNED);

it('sums a noisy grid of several chunks as it does a curvilinear one with the same positions', () => {
  const even = sampled([37, 23, 21], (x, y, z) => Math.round(1e4 * Math.sin(x * x + 77 * y + z * z * x)) % 9, TURNED);
  const points = Float64Array.from([...even.values.keys()].flatMap((vertex) => position(even, vertex)));
  const { tree } = analyse(even, 'contour');
  const samples = { values: even.values, labels: tree.labels };
  const [quick, plain] = [even, { ...even, points }].map((field) => sumRegions(field, samples, tree.arcDown.length));
  expect(quick.length).toBeGreaterThan(1000);
  expect(quick.findIndex((sum, i) => sum !== plain[i] && !(Math.abs(sum - plain[i]) < 1e-6))).toBe(-1);
});

it.each([Int8Array, Uint8Array, Int16Array, Uint16Array])('sums runs of small integers as of floats: %#', (Type) => {
  for (const nx of [1, 3, 17, 64, 9001]) {
    const grid = sampled([nx, Math.ceil(12_000 / nx), 2], () => 0, TURNED);
    const values = new Type(grid.values.length).map((_, v) => (v < 9000 ? -1 : v * v));
    const labels = Int32Array.from(values, (_, v) => (v % 700 < 200 ? ((v * v) % 11) - 2 : Math.floor(v / 333) % 9));
    const [quick, plain] = [values, Float64Array.from(values)].map((as) => sumRegions(grid, { values: as, labels }, 9));
    expect(quick).toEqual(plain);
  }
});

it('gives a curvilinear grid the measures of the even grid that it traces', () => {
  const [even, curved] = [ramp, { ...makeGrid('curved', ramp.dims, ramp.values), points: meshOf(ramp).points }].map(
    measureWhole,
  );
  for (const [name, numbers] of Object.entries(even))
    expect([...curved[name]]).toEqual([...numbers].map((number) => expect.closeTo(number, 9)));
});

it('weighs the samples of a rectilinear grid by the steps beside them', () => {
  const axes = [Float64Array.of(0, 1, 5), Float64Array.of(0, 2), Float64Array.of(7)] as const;
  const { volume, integral, mean, centroid } = measureWhole(sampled([3, 2, 1], (x) => x, { axes }));
  // The widths are 1, 2.5 and 4 along x, and 2 along y.
  expect([volume[0], integral[0], mean[0], ...centroid]).toEqual([30, 42, 1, 3, 1, 7]);
});

it('shares the cells of a mesh among their corners', () => {
  const solid = measureWhole(meshOf(ramp));
  expect([solid.volume[0], solid.integral[0]]).toEqual([expect.closeTo(72, 9), expect.closeTo(72, 9)]);
  expect(measureWhole(meshOf(sampled([3, 4, 1], (x) => x, TURNED))).volume[0]).toBeCloseTo(6, 9);
  expect(measureWhole(meshOf(sampled([3, 1, 1], (x) => x, TURNED))).volume[0]).toBeCloseTo(1, 9);
});

it('sums 64-bit integers', () => {
  expect(measureWhole(makeGrid('wide', [3, 1, 1], BigInt64Array.of(1n, 2n ** 40n, 2n))).integral[0]).toBe(2 ** 40 + 3);
});
