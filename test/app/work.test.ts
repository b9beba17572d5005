// biome-ignore-all assist/source/organizeImports: page.ts replaces modules, so it comes first.
import { drop, listeners, reload } from './page.ts';
import { expect, test, vi } from 'vitest';
import { ball, noise, nrrd, sample } from '../../e2e/helpers/volumes.ts';
import { ask } from '../../src/app/session/client.ts';
import { BY_NUMBER } from '../../src/app/session/features.ts';
import { addContour, placeContours } from '../../src/app/state/contours.ts';
import {
  addSplitPoint,
  beginSplit,
  dropSelection,
  finishSplit,
  joinSelection,
} from '../../src/app/state/correcting.ts';
import { hideSelection, nameFeature, selectFeature } from '../../src/app/state/exploring.ts';
import { redo, undo } from '../../src/app/state/history.ts';
import { restingMarks } from '../../src/app/state/marks.ts';
import { changeSettings, startAfresh } from '../../src/app/state/opening.ts';
import { projectOf } from '../../src/app/state/record.ts';
import { setExactThreshold, setPruning, settledView } from '../../src/app/state/simplifying.ts';
import { currentView as view, useStore } from '../../src/app/state/store.ts';
import { inPageWords } from '../../src/app/wording.ts';
import { printProject } from '../../src/pipeline/project.ts';
import { atomsIn, objectAt } from '../../src/render/regions.ts';
import { leafArc } from '../../src/tree/branches.ts';

const WIDTH = 80;
const at = (x, y = 12) => x + WIDTH * y;
/** Four noisy cones in a row, of which the first two touch. */
const cones = (x, y) =>
  6 * noise(x, y, 0) +
  Math.max(
    ...[
      [12, 100],
      [24, 90],
      [46, 70],
      [68, 50],
    ].map(([c, height]) => height * ball(9, x - c, y - 12)),
  );
const CONES = { 'cones.nrrd': nrrd('', [WIDTH, 25, 1], cones).buffer };
const OBJECTS = { kind: 'split', floor: 10, persistence: 12, regions: 'basins' };

const count = () => view().simplified.features.branch.length;
const rowAt = (x) => objectAt(view().simplified.objects, at(x));
const name = (row, text) => nameFeature(view().simplified.features.extremum[row], text);
const resting = () => restingMarks(view().simplified, view().marks);

async function exports() {
  const { work, pruning, marks } = await settledView();
  const mask = await ask(work, (remote) => remote.writeOutput(work.id, pruning, 'mask', 'm.raw'));
  const table = await ask(work, (remote) => remote.writeTable(work.id, pruning, BY_NUMBER, marks.names, 't.json'));
  return { mask: new Int32Array(await mask.arrayBuffer()), table: JSON.parse(await table.text()) };
}

async function split(row, ...xs) {
  selectFeature(row);
  beginSplit();
  for (const x of xs) addSplitPoint(at(x));
  await finishSplit();
}

test('names, colours, contours, edits and what is hidden pass to the features of another tree', async () => {
  await drop(CONES, OBJECTS);
  name(rowAt(24), 'second');
  addContour(leafArc(view().simplified, view().simplified.features.branch[rowAt(12)]));
  selectFeature(rowAt(46));
  hideSelection();
  selectFeature(rowAt(68));
  await dropSelection();
  const hues = () => [12, 24, 46].map((x) => view().simplified.rowHues[rowAt(x)]);
  const before = hues();
  for (const change of [{ smooth: 2 }, { floor: 12 }, { distance: true, persistence: 0.5 }, { spacing: [2, 2, 1] }]) {
    await changeSettings(change);
    const { names, hidden, marks, simplified } = await settledView();
    expect([...names], JSON.stringify(change)).toEqual([[rowAt(24), 'second']]);
    expect([hidden.rows.members, rowAt(68), count(), hues()]).toEqual([[rowAt(46)], -1, 3, before]);
    expect(placeContours(view(), marks.contours)[0].branch).toBe(simplified.features.branch[rowAt(12)]);
  }
});

test('what finds no feature is kept, and a dropped feature does not drop the one that it melts into', async () => {
  await drop(CONES, OBJECTS);
  name(rowAt(68), 'low');
  selectFeature(rowAt(24));
  await dropSelection();
  await changeSettings({ floor: 60 });
  expect(resting()).toEqual({ names: ['low'], others: 0 });
  await changeSettings({ floor: 10 });
  await changeSettings({ smooth: 5, persistence: 4 });
  expect([rowAt(24), resting().others]).toEqual([0, 1]);
  await changeSettings({ smooth: undefined, persistence: 12 });
  expect([rowAt(24), [...view().names]]).toEqual([-1, [[rowAt(68), 'low']]]);
});

test('a feature keeps its name and colour when the minimum size picks another leaf', async () => {
  // A peak of 50 that is one sample wide, beside a broad one of 49.
  const row = [0, 60, 90, 91, 92, 93, 60, 1, 30, 50, 40, 46, 47, 48, 49, 45, 30, 2];
  await drop(
    { 'row.nrrd': nrrd('', [row.length, 1, 1], (x) => row[x]).buffer },
    { kind: 'split', persistence: 20, minSize: 3 },
  );
  name(1, 'ring');
  const hue = view().simplified.rowHues[1];
  await setPruning({ threshold: { persistence: 2 } });
  expect([view().simplified.branches.leaf[1], [...view().names], view().simplified.rowHues[1]]).toEqual([
    14,
    [[1, 'ring']],
    hue,
  ]);
});

test('in a contour tree, whose features go by their leaves, the name passes to the new leaf', async () => {
  const row = [0, 60, 90, 91, 92, 93, 60, 10, 30, 50, 40, 46, 47, 48, 49, 45, 30, 2, 0];
  const ridge = nrrd('', [row.length, 3, 1], (x, y) => (y === 1 ? row[x] : -1 - x - 20 * y));
  await drop({ 'ridge.nrrd': ridge.buffer }, { kind: 'contour', persistence: 25, minSize: 3 });
  const named = () => [...view().names.keys()].map((at) => view().simplified.features.extremum[at] - row.length);
  name(view().simplified.features.extremum.indexOf(row.length + 9), 'ring');
  await setPruning({ threshold: { persistence: 2 } });
  expect(named()).toEqual([14]);
  await setPruning({ threshold: { persistence: 25 } });
  expect(named()).toEqual([9]);
});

test('each kind of tree keeps its own work, also through a smoothing that it missed', async () => {
  await drop(CONES, { ...OBJECTS, connectivity: 'full', where: ['size>=5'] });
  name(rowAt(46), 'third');
  const { asked } = view();
  await changeSettings({ kind: 'contour' });
  expect([view().names.size, view().asked.regions]).toEqual([0, 'cores']);
  await changeSettings({ smooth: 2 });
  await changeSettings({ kind: 'split' });
  expect([view().asked, view().work.recipe.connectivity, [...view().names]]).toEqual([
    asked,
    'full',
    [[rowAt(46), 'third']],
  ]);
});

test('each frame keeps its own work, and a floor that one cannot take is set aside for it', async () => {
  const header =
    'NRRD0004\ntype: float\ndimension: 4\nsizes: 80 25 1 4\nkinds: domain domain domain time\nendian: little\nencoding: raw\n\n';
  const frames = sample([WIDTH, 25, 4], (x, y, t) => [Number.NaN, 1, 0.01, 0.9][t] * cones(x, y));
  await drop({ 'frames.nrrd': Buffer.concat([Buffer.from(header), frames]) }, OBJECTS);
  expect(view().work.recipe.frame).toBe(1);
  name(0, 'first');
  await changeSettings({ frame: 2 });
  expect([view().names.size, view().remarks]).toEqual([0, ['Set aside, as it cannot apply here: Floor 10.']]);
  await changeSettings({ frame: 3 });
  expect([view().work.recipe.floor, view().asked.threshold]).toEqual([10, { persistence: 12 }]);
  await changeSettings({ frame: 1 });
  expect([...view().names]).toEqual([[0, 'first']]);
});

test('Drop ends the selection at once, so a second press before its result drops nothing', async () => {
  await drop(CONES, OBJECTS);
  selectFeature(0);
  const first = dropSelection();
  expect(view().selected.rows.size).toBe(0);
  await Promise.all([first, dropSelection()]);
  expect(view().marks.edits).toHaveLength(1);
});

test('Drop, Join and Split reach the picture, the mask and the table, and Undo and Redo retrace them', async () => {
  await drop(CONES, OBJECTS);
  const states = [await exports()];
  for (const [step, features] of [
    [() => [selectFeature(0), selectFeature(1, true), joinSelection()], 3],
    [() => split(rowAt(46), 43, 30, 50), 4],
    [() => name(rowAt(50), 'part'), 4],
    [() => changeSettings({ smooth: 1 }), 4],
    [() => [selectFeature(rowAt(43)), dropSelection()], 3],
    [() => setPruning({ where: ['size>200'], shape: true }), 1],
  ]) {
    await step();
    const { mask, table } = await exports();
    const { objects } = view().simplified;
    expect([count(), table.length]).toEqual([features, features]);
    expect(objects.labels.map((_, vertex) => objectAt(objects, vertex) + 1)).toEqual(mask);
    // As the 3D view has them, a slab at a time.
    const atoms = Int32Array.of(...atomsIn(objects, 0, at(45)), ...atomsIn(objects, at(45)));
    expect(atoms.map((atom) => (objects.rows[atom] < features ? objects.rows[atom] + 1 : 0))).toEqual(mask);
    states.push({ mask, table });
  }
  expect(states[4].table[states[4].mask[at(50)] - 1].name).toBe('part');
  for (const state of states.slice(0, -1).reverse()) expect(await undo().then(exports)).toEqual(state);
  // Without waiting, as with a key that is held down.
  await Promise.all(states.map(redo));
  expect(await exports()).toEqual(states.at(-1));
});

test('an export waits for what was typed', async () => {
  await drop(CONES, OBJECTS);
  void changeSettings({ floor: 60 });
  expect((await exports()).table).toHaveLength(3);
});

test('work comes back with its data, unless the address says otherwise or it is started afresh', async () => {
  await drop(CONES);
  expect([view().work.recipe.kind, count()]).toEqual(['split', 4]);
  await changeSettings({ smooth: 1, track: true });
  await setExactThreshold({ keep: 2 });
  name(1, 'kept');
  const left = printProject(projectOf(view()));
  reload();
  await drop({ 'renamed.nrrd': CONES['cones.nrrd'] });
  expect([printProject(projectOf(view())), view().isResumed]).toEqual([left.replace('cones', 'renamed'), true]);
  reload();
  await drop(CONES, { kind: 'split', keep: 3 });
  expect([count(), view().work.recipe.smooth]).toEqual([3, undefined]);
  await startAfresh();
  expect([count(), view().names.size, view().isResumed, Object.keys(localStorage)]).toEqual([4, 0, undefined, []]);
});

test('where storage is refused, leaving asks first', async () => {
  vi.stubGlobal('localStorage', undefined);
  vi.stubGlobal('confirm', () => false);
  await drop(CONES, OBJECTS);
  const preventDefault = vi.fn();
  listeners.beforeunload({ preventDefault });
  name(0, 'precious');
  listeners.beforeunload({ preventDefault });
  expect(preventDefault).toHaveBeenCalledOnce();
  expect((await drop(CONES)).names.size).toBe(1);
});

test('a project gives other data its settings alone, and waits for its own', async () => {
  await drop(CONES, OBJECTS);
  name(0, 'mine');
  const project = { 'p.treeline.json': printProject(projectOf(view())) };
  await drop({ 'other.nrrd': nrrd('', [WIDTH, 25, 1], (x, y) => cones(x, y) + 1).buffer });
  await drop(project);
  expect([view().work.recipe.floor, view().asked.regions, view().names.size]).toEqual([10, 'basins', 0]);
  expect(view().remarks[0]).toMatch(/other data \(cones.nrrd\), so only its settings/);
  localStorage.removeItem(Object.keys(localStorage)[0]);
  await drop(CONES);
  expect([[...view().names], useStore.getState().pendingProject]).toEqual([[[0, 'mine']], undefined]);
});

test('messages name controls, not flags', () =>
  expect(inPageWords('Give --kind split or --kind join, or leave out --islands-from. Lower --floor.')).toBe(
    'Choose “Peaks” or “Pits”, or clear “Islands from their lowest”. Lower “Floor”.',
  ));
