import fc from 'fast-check';
import { expect, it } from 'vitest';
import { emptyTally, foldTally, tallySamples } from '../../src/features/tally.ts';
import { gridIndex, makeGrid, position } from '../../src/field/field.ts';
import { segmentationOf } from '../../src/pipeline/segmentation.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { finishMoments } from '../../src/tree/measure/moments.ts';
import { finishSums } from '../../src/tree/measure/sums.ts';
import { sampleVolumes, voxelVolume } from '../../src/tree/measure/volumes.ts';
import { analyse, grids, kinds, line, meshOf, sampled } from '../tree/helpers.ts';
import { rowsIn, segmentationFor } from './helpers.ts';

const TURNED = {
  spacing: [0.5, 2, 3],
  origin: [1e4, -20, 30],
  direction: [
    [-0.6, 0.8, 0],
    [0.8, 0.6, 0],
    [0, 0, 1],
  ],
};

const total = (numbers) => numbers.reduce((a, b) => a + b, 0);
const near = (numbers, digits = 7) =>
  Array.from(numbers, (number) => (Number.isNaN(number) ? number : expect.closeTo(number, digits)));

async function rowsOf(field, kind, settings, source = field) {
  const result = segmentationFor(field, analyse(field, kind).tree, source).at(simplificationOf(settings));
  return { mask: (await result.mask()).whole(), rows: rowsIn(await result.table()) };
}

it('measures each number of the mask, on turned grids and on meshes', async () => {
  await fc.assert(
    fc.asyncProperty(grids, kinds, fc.nat(6), fc.boolean(), async (grid, kind, keep, asMesh) => {
      const turned = { ...grid, ...TURNED, values: grid.values.map((value) => 1 + Math.min(Math.abs(value), 200)) };
      const field = asMesh ? meshOf(turned) : turned;
      const volumeOf = asMesh ? sampleVolumes(field) : () => voxelVolume(field);
      const { mask, rows } = await rowsOf(field, kind, { keep });
      expect(rows.map(({ persistence }) => persistence)).toEqual(
        rows.map(({ persistence }) => persistence).sort((a, b) => b - a),
      );
      for (const row of rows) {
        const vertices = [...mask.keys()].filter((v) => mask[v] === row.feature);
        expect([row.size, row.sum]).toEqual(near([vertices.length, total(vertices.map((v) => field.values[v]))]));
        const weigh = (of) => total(vertices.map((v) => field.values[v] * volumeOf(v) * of(position(field, v))));
        const centre = [0, 1, 2].map((c) => weigh((place) => place[c]) / weigh(() => 1));
        expect([row.weightedX, row.weightedY, row.weightedZ]).toEqual(near(centre));
        // The variances are the eigenvalues if their first three power sums are the traces of the matrix's powers.
        const matrix = centre.map((a, i) =>
          centre.map((b, j) => weigh((place) => (place[i] - a) * (place[j] - b)) / weigh(() => 1)),
        );
        const times = (left) =>
          left.map((line) => matrix.map((column) => total(line.map((entry, k) => entry * column[k]))));
        const traces = [matrix, times(matrix), times(times(matrix))].map(
          (power) => power[0][0] + power[1][1] + power[2][2],
        );
        const sigmas = [row.sigma1, row.sigma2, row.sigma3];
        expect([2, 4, 6].map((power) => total(sigmas.map((sigma) => sigma ** power)))).toEqual(near(traces, 5));
        expect(sigmas).toEqual(sigmas.toSorted((a, b) => b - a));
      }
    }),
    { seed: 12, numRuns: 120 },
  );
});

it('has its columns in order, and takes the tree from the prepared field and the sums from the source', async () => {
  const prepared = { ...line([0, 9, 5, 7, 0, 4, 0]), floor: 1 };
  const { rows } = await rowsOf(prepared, 'split', { persistence: 1 }, line([10, 20, 30, 40, 50, 60, 70]));
  expect(Object.keys(rows[0]).join()).toBe(
    'feature,parent,persistence,extremum,extremumValue,saddleValue,extremumX,extremumY,extremumZ,size,volume,sum,mean,integral,' +
      'centroidX,centroidY,centroidZ,weightedX,weightedY,weightedZ,sigma1,sigma2,sigma3,minX,minY,minZ,maxX,maxY,maxZ,' +
      'minValue,maxValue,std,onEdge',
  );
  expect(rows).toMatchObject([
    { feature: 1, parent: 0, persistence: 8, extremum: 1, extremumValue: 9, saddleValue: 1, sum: 20, sigma1: 0 },
    { feature: 2, parent: 0, persistence: 3, extremum: 5, extremumValue: 4, saddleValue: 1, sum: 60, weightedX: 5 },
    { feature: 3, parent: 1, persistence: 2, extremum: 3, extremumValue: 7, saddleValue: 5, sum: 40, extremumX: 3 },
  ]);
});

it.each([
  ['split', 1],
  ['join', -1],
])('takes a peak that the minimum size has pruned into a core for its extremum, in a %s tree', async (kind, sign) => {
  const field = line([0, 6, 7, 8, 5, 9, 4, 1, 3, 3.5, 3.2, 3.1, 0].map((value) => sign * value));
  expect((await rowsOf(field, kind, { minSize: 2 })).rows.map(({ extremum }) => extremum)).toEqual([5, 9]);
});

it('gives no centre or spread where the weights cancel or leave a negative variance', async () => {
  expect((await rowsOf(line([-1, 1]), 'split', { keep: 1 })).rows[0]).toMatchObject({
    weightedX: Number.NaN,
    sigma1: Number.NaN,
    centroidX: 0.5,
  });
  expect((await rowsOf(line([-1, 4, -1]), 'split', { keep: 1 })).rows[0]).toMatchObject({
    weightedX: 1,
    sigma3: Number.NaN,
  });
});

it.each([
  ['turned', TURNED],
  ['rectilinear', { axes: [23, 21, 19].map((size) => Float64Array.from({ length: size }, (_, i) => i ** 1.5)) }],
])('sums a %s grid box by box as it does whole', (_, geometry) => {
  const grid = sampled([23, 21, 19], (x, y, z) => 1 + ((x * x + 7 * y * z) % 13), geometry);
  const labels = Int32Array.from(grid.values, (_, v) => (Math.floor(v / 9) % 4) - 1);
  const peaks = Float64Array.of(0, 1, 2).map((row) => labels.indexOf(row));
  const sums = emptyTally(3, peaks);
  for (const box of [
    { start: [0, 0, 0], dims: [23, 21, 4] },
    { start: [0, 0, 4], dims: [23, 5, 15] },
    { start: [0, 5, 4], dims: [22, 16, 15] },
    { start: [22, 5, 4], dims: [1, 16, 15] },
  ]) {
    const inside = (_, v) =>
      gridIndex(grid.dims, v).every((at, c) => at >= box.start[c] && at < box.start[c] + box.dims[c]);
    const reversed = labels.filter(inside).map((number) => (number < 0 ? number : 2 - number));
    const part = { values: grid.values.filter(inside), labels: reversed, box };
    foldTally(grid, tallySamples(grid, part, 3, Float64Array.of(peaks[2], 5, 77)), Int32Array.of(2, 1, 0), sums);
  }
  const [parts, whole] = [sums, tallySamples(grid, { values: grid.values, labels }, 3, peaks)].map((all) => ({
    ...finishSums(all.sums),
    ...finishMoments(grid, peaks, all.moments),
  }));
  for (const name of ['size', 'sum', 'boxMin', 'boxMax']) expect(parts[name]).toEqual(whole[name]);
  for (const name of Object.keys(whole)) expect([...parts[name]]).toEqual(near(whole[name], 5));
});

it('measures and names vertices past 2³¹', async () => {
  const { values: _, ...geometry } = makeGrid('large', [4000, 4000, 4000], new Uint8Array());
  const small = line([1, 3]);
  const id = (vertex) => 10 + vertex + 4000 * (20 + 4000 * 3000);
  const samples = {
    values: small.values,
    labels: Int32Array.of(0, 0),
    box: { start: [10, 20, 3000], dims: [2, 1, 1] },
  };
  const provider = segmentationFor(small, analyse(small, 'split').tree);
  const arcs = { tally: async (_array, _table, count, anchors) => tallySamples(geometry, samples, count, anchors) };
  const large = segmentationOf({ ...provider, arcs, vertices: { ...provider.vertices, geometry, id } });
  const { columns } = await large.at(simplificationOf({ keep: 1 })).table();
  expect(
    ['extremum', 'extremumX', 'extremumZ', 'weightedX', 'weightedZ', 'maxY'].map((name) => columns[name](0)),
  ).toEqual([48000080011, 11, 3000, 10.75, 3000, 20]);
});
