// biome-ignore-all assist/source/organizeImports: page.ts replaces modules, so it comes first.
import { drop, reload } from './page.ts';
import { expect, test } from 'vitest';
import { ball, noise, nrrd, sample } from '../../e2e/helpers/volumes.ts';
import { trackFrames } from '../../src/app/session/tracking.ts';
import { selectFeature } from '../../src/app/state/exploring.ts';
import { redo, undo } from '../../src/app/state/history.ts';
import { setExactThreshold } from '../../src/app/state/simplifying.ts';
import { goToFrame } from '../../src/app/state/stepping.ts';
import { currentView as view, useStore } from '../../src/app/state/store.ts';
import { frameCount, frameOf, trackSettings } from '../../src/app/state/time.ts';
import { lanesOf } from '../../src/app/time/lanes.ts';
import { makeGrid } from '../../src/field/field.ts';
import { strokesThrough } from '../../src/render/paths.ts';

const OBJECTS = { kind: 'split', floor: 5, persistence: 10, regions: 'basins' };
/** The left cone is the higher at first, and the right one from frame 2 on. */
const cones = (x, y, t) => Math.max((90 - 15 * t) * ball(6, x - 8 - t, y - 6), (50 + 10 * t) * ball(6, x - 30, y - 6));
const series = (formula) => ({
  'cones.nrrd': Buffer.concat([
    Buffer.from('NRRD0004\ntype: float\ndimension: 4\nsizes: 40 12 1 4\nendian: little\nencoding: raw\n\n'),
    sample([40, 12, 4], formula),
  ]),
});
const count = () => view().simplified.features.branch.length;

test('a step keeps the selection, leaves no sheet behind, and is not what Undo takes back', async () => {
  await drop(series(cones), OBJECTS);
  selectFeature(0);
  await setExactThreshold({ persistence: 20 });
  for (const frame of [1, 2, 3]) await goToFrame(frame);
  expect(view().selected.rows.members).toEqual([1]);
  expect(view().others).toEqual([]);
  expect(useStore.getState().past).toHaveLength(1);
  await undo();
  expect([frameOf(view()), view().pruning.threshold]).toEqual([3, { persistence: 10 }]);
  await redo();
  expect([frameOf(view()), view().pruning.threshold]).toEqual([3, { persistence: 20 }]);
});

test.each([0, Number.NaN])('work that was left on a frame of only %d opens there again', async (value) => {
  const files = series((x, y, t) => (t === 2 ? value : cones(x, y, t)));
  await drop(files, OBJECTS);
  await goToFrame(2);
  reload();
  await drop(files);
  expect([frameOf(view()), count()]).toEqual([2, 0]);
  await goToFrame(3);
  expect(count()).toBe(2);
});

test('numbered files are frames when frames are asked for, and a damaged one stops no other', async () => {
  const image = (t) => nrrd('', [40, 12, 1], (x, y) => cones(x, y, t)).buffer;
  await drop(Object.fromEntries([0, 1, 2].map((t) => [`a${t}.nrrd`, image(t)])), { ...OBJECTS, frames: 'all' });
  expect(frameCount(view())).toBe(3);

  const volume = (t) => nrrd('', [40, 12, 2], (x, y) => cones(x, y, t)).buffer;
  const files = { 'v0.nrrd': volume(0), 'v1.nrrd': volume(1).subarray(0, 500), 'v2.nrrd': volume(2) };
  await drop(files, { ...OBJECTS, frames: 'all', gap: 1 });
  await goToFrame(1);
  expect(useStore.getState().failure.message).toMatch(/Frame 1 cannot be shown.*v1\.nrrd/);
  await goToFrame(2);
  expect([frameOf(view()), useStore.getState().failure]).toEqual([2, undefined]);

  const job = { name: 'v0.nrrd', input: view().work.recipe.input, settings: trackSettings(view()), count: 3 };
  const { track, failures } = await trackFrames(job, () => {});
  expect(track).toEqual([1, 2, 2, 1]);
  expect(failures).toEqual([expect.stringContaining('v1.nrrd')]);
});

test('a path leaves a grid that wraps at its edge, and comes in opposite', () => {
  const grid = makeGrid('map', [10, 9, 1], new Float32Array(90));
  expect(strokesThrough(grid, [8, 61])).toEqual([[8, 61]]);
  expect(strokesThrough({ ...grid, periodic: 'x' }, [8, 61, 63])).toEqual([
    [8, 39],
    [30, 61, 63],
  ]);
  expect(strokesThrough({ ...grid, periodic: 'xy' }, [0, 89])).toEqual([
    [0, 0],
    [89, 89],
  ]);
});

test('tracks that touch in time lie in different lanes, the longest at the top', () => {
  const spans = Array.from({ length: 200 }, (_, i) => {
    const first = Math.floor(40 * noise(i, 0, 0));
    return { first, last: i === 77 ? 99 : first + Math.floor(9 * noise(i, 1, 0)) };
  });
  const lanes = lanesOf(spans, 100);
  const touch = (a, b) => a.first <= b.last + 1 && b.first <= a.last + 1;
  expect(spans.filter((a, i) => spans.some((b, j) => j < i && lanes[i] === lanes[j] && touch(a, b)))).toEqual([]);
  expect(lanes[77]).toBe(0);
  expect(Math.max(...lanes)).toBeLessThan(50);
});
