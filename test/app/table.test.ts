// biome-ignore-all assist/source/organizeImports: page.ts replaces modules, so it comes first.
import { drop } from './page.ts';
import { expect, test } from 'vitest';
import { ball, nrrd } from '../../e2e/helpers/volumes.ts';
import { columnScale } from '../../src/app/panels/columnScale.ts';
import { ask } from '../../src/app/session/client.ts';
import { boundsOf, setBounds, withBounds } from '../../src/app/state/conditions.ts';
import { dropSelection } from '../../src/app/state/correcting.ts';
import { countCells } from '../../src/app/state/counting.ts';
import { selectFeature } from '../../src/app/state/exploring.ts';
import { undo } from '../../src/app/state/history.ts';
import { changeSettings } from '../../src/app/state/opening.ts';
import { setPruning, settledView } from '../../src/app/state/simplifying.ts';
import { currentView as view, useStore } from '../../src/app/state/store.ts';
import { colourBy, measureFiles, provideColumn, stopMeasuring } from '../../src/app/state/tabulating.ts';
import { FADED_HUE, NO_HUE, rampHue } from '../../src/render/colours.ts';
import { objectAt } from '../../src/render/regions.ts';
import { isThorough } from '../thorough.ts';

const DIMS = [80, 25, 1];
/** Their centres along x, their radii and their heights. */
const CONES = [
  [12, 10, 100],
  [36, 6, 90],
  [60, 8, 70],
];
const cones = (x, y) => Math.max(...CONES.map(([at, radius, height]) => height * ball(radius, x - at, y - 12)));
const INPUT = { 'cones.nrrd': nrrd('', DIMS, cones).buffer };
const OBJECTS = { kind: 'split', floor: 0, persistence: 5, regions: 'basins' };
const given = (name, formula, dims = DIMS) => ({ name, blob: new Blob([nrrd('', dims, formula).buffer]) });

async function column(key, isUnchosen = false) {
  const { work, pruning } = await settledView();
  const found = await ask(work, (remote) => remote.column(work.id, pruning, key, isUnchosen));
  return found && [...found.values];
}

test('one end of a range is replaced, and every other condition stays as it was given', () => {
  const where = ['size>5', 'size<90', 'mean!=3', 'onEdge=0'];
  expect(boundsOf(where, 'size')).toEqual({ from: 5, to: 90 });
  expect(withBounds(where, 'size', { from: 7 })).toEqual(['size<90', 'mean!=3', 'onEdge=0', 'size>=7']);
  expect(withBounds(where, 'size', { from: undefined, to: undefined })).toEqual(['mean!=3', 'onEdge=0']);
  expect(withBounds(['onEdge=0'], 'onEdge', { to: 1 })).toEqual(['onEdge>=0', 'onEdge<=1']);
});

test('a scale is logarithmic only where values would crowd, and copes with none or one', () => {
  const scaleOf = (...values) => columnScale(Float64Array.from(values));
  expect(scaleOf(1, 2, 3, 10, 100).place(10)).toBeCloseTo(0.5);
  expect(scaleOf(1, 40, 70, 101, NaN, Infinity).place(51)).toBe(0.5);
  expect(scaleOf(0, 1, 2, 100).isLogarithmic).toBe(false);
  expect(scaleOf(7, 7).place(7)).toBe(0.5);
  expect(scaleOf().marks(5)).toEqual([0]);
});

test('what a condition leaves out is counted and faded, and what is dropped is neither', async () => {
  await drop(INPUT, OBJECTS);
  const sizes = await column('size');
  selectFeature(2);
  await dropSelection();
  await setBounds('size', { from: sizes[1] }, true);
  await setBounds('size', { from: sizes[1] + 1 }, true);
  const { objects, leftOut, hues, unedited } = view().simplified;
  expect(leftOut.count).toBe(1);
  expect([...unedited.branch].slice(1).map((branch) => hues[branch])).toEqual([FADED_HUE, NO_HUE]);
  const centres = CONES.map(([x]) => x + 12 * DIMS[0]);
  expect(centres.map((vertex) => objects.rows[objects.labels[vertex]])).toEqual([0, 1, -1]);
  expect(centres.map((vertex) => objectAt(objects, vertex))).toEqual([0, -1, -1]);
  expect([await column('size'), await column('size', true)]).toEqual([[sizes[0]], sizes.slice(0, 2)]);
  await undo();
  expect(await column('size')).toEqual(sizes.slice(0, 2));
});

test('the rows that conditions leave are sorted under their new numbers', async () => {
  const { work, pruning } = await drop(INPUT, { ...OBJECTS, where: ['persistence<95'] });
  const query = { sortBy: ['size'], descending: true };
  const { order } = await ask(work, (remote) => remote.table(work.id, pruning, query, 0, 9));
  expect([...order]).toEqual([1, 0]);
});

test("a mask's table opens on its distances, since its samples say nothing", async () => {
  const mask = { 'mask.nrrd': nrrd('', DIMS, (x, y) => Number(cones(x, y) > 0)).buffer };
  const { work, pruning } = await drop(mask, { ...OBJECTS, distance: true });
  const headings = await ask(work, (remote) => remote.headings(work.id, pruning));
  const usual = headings.flatMap(({ keys, isUsual }) => (isUsual ? keys : []));
  expect(usual).toEqual(['persistence', 'extremumValue', 'saddleValue', 'size']);
});

test('a change of the conditions measures nothing again', async () => {
  await drop(INPUT, OBJECTS);
  const { computeWork } = await import('../../src/app/session/computing.ts');
  const { createEngine } = await import('../../src/engine/engine.ts');
  const engine = createEngine({ threads: 1 });
  const around = { engineWith: () => engine, signal: new AbortController().signal, report() {} };
  const { segmentation } = await computeWork(
    { id: 0, recipe: { ...view().work.recipe, ...OBJECTS } },
    undefined,
    around,
  );
  const tableAt = (where) => segmentation.at({ ...view().pruning, where }).unchosen.table();
  expect(await tableAt(['size>200'])).toBe(await tableAt(['mean<20']));
  engine.close();
});

test('a column colours the features through a new threshold and a new tree, until another input', async () => {
  await drop(INPUT, OBJECTS);
  await colourBy('size');
  expect([...view().simplified.rowHues].slice(0, 2)).toEqual([rampHue(1), rampHue(0)]);
  await changeSettings({ smooth: 0.5, floor: 1 });
  await setPruning({ threshold: { keep: 2 } });
  expect([...view().simplified.rowHues]).toEqual([rampHue(1), rampHue(0)]);
  await drop({ 'other.nrrd': nrrd('', DIMS, (x, y) => 2 * cones(x, y)).buffer }, OBJECTS);
  await expect.poll(() => view().simplified.shades).toBeUndefined();
});

test('a file is measured, replaced by one of its name, cropped with the input, and let go with its conditions', async () => {
  await drop(INPUT, OBJECTS);
  await measureFiles([given('red.nrrd', (x) => x)]);
  expect(await column('red_mean')).toEqual([12, 36, 60]);
  await measureFiles([given('red.nrrd', (x) => 2 * x)]);
  expect(await column('red_mean')).toEqual([24, 72, 120]);
  await changeSettings({
    crop: [
      [25, 80],
      [0, 25],
      [0, 1],
    ],
  });
  expect(await column('red_mean')).toEqual([72, 120]);
  await setPruning({ where: ['red_mean>100', 'size>1'] });
  await stopMeasuring('red.nrrd');
  expect(view().pruning).toMatchObject({ measure: undefined, where: ['size>1'] });
});

test('a file of another shape is refused, and one of its name that was measured stays', async () => {
  await drop(INPUT, OBJECTS);
  await measureFiles([given('red.nrrd', (x) => x)]);
  await measureFiles([given('red.nrrd', () => 1, [8, 8, 1])]);
  expect(useStore.getState().failure.message).toMatch(/red.nrrd.*8x8x1.*80x25x1/);
  expect(await column('red_mean')).toEqual([12, 36, 60]);
});

test('of what an address asks, only an unknown channel and an unknown column are set aside', async () => {
  const { pruning, remarks } = await drop(INPUT, { ...OBJECTS, measure: ['blue'], where: ['sise>3', 'size>150'] });
  expect([pruning.measure, pruning.where]).toEqual([undefined, ['size>150']]);
  expect(remarks).toEqual([
    expect.stringMatching(/blue.*neither an array/),
    expect.stringMatching(/no column "sise".*persistence/),
  ]);
});

test.runIf(isThorough)(
  'block by block, the shape and a file are measured when they are asked for, and stay',
  async () => {
    const dims = [72, 72, 72];
    const twoBalls = (x, y, z) => Math.max(...[20, 50].map((at) => at * ball(12, x - at, y - 36, z - 36)));
    await drop({ 'balls.nrrd': nrrd('', dims, twoBalls).buffer }, { ...OBJECTS, memory: 2 ** 26 });
    expect(view().work.analysis.tiled).toBeDefined();
    await provideColumn('diameter');
    await measureFiles([given('red.nrrd', (x) => x, dims)]);
    await changeSettings({ floor: 0.001 });
    expect(await column('red_mean')).toEqual([50, 20]);
    expect((await column('diameter')).map(Math.round)).toEqual([24, 24]);
  },
  60_000,
);

test.each([
  ['bright', 1, 'split'],
  ['dark', -1, 'join'],
])('Count cells parts %s discs that touch, at any spacing, and leaves specks out', async (_, sign, kind) => {
  const isCell = (x, y) => [20, 36, 62].some((at) => Math.hypot(x - at, y - 12) < (at > 60 ? 3 : 9));
  const image = nrrd('', DIMS, (x, y) => 100 + 80 * sign * isCell(x, y), 'spacings: 0.01 0.01 1');
  await drop({ 'cells.nrrd': image.buffer }, { kind });
  await countCells();
  expect(await column('size')).toHaveLength(2);
  expect(view().simplified.leftOut.count).toBe(1);
  await undo();
  expect((await settledView()).work.recipe.distance).toBeUndefined();
});

test('Count cells on a constant image names the cause, and the work stays', async () => {
  const { work } = await drop({ 'flat.nrrd': nrrd('', DIMS, () => 5).buffer }, { kind: 'split' });
  await countCells();
  expect(useStore.getState().failure.message).toMatch(/flat.nrrd: .*(every|all)/);
  expect([view().work, view().remarks]).toEqual([work, []]);
});
