// biome-ignore-all assist/source/organizeImports: page.ts replaces modules, so it comes first.
import { drop, reload } from './page.ts';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { ball, nrrd } from '../../e2e/helpers/volumes.ts';
import { changeSettings, openFiles } from '../../src/app/state/opening.ts';
import { useStore } from '../../src/app/state/store.ts';
import { createEngine } from '../../src/engine/engine.ts';
import { expectSameTree } from '../engine/fields.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());
afterEach(() => vi.restoreAllMocks());

/** The file is read in three parts. The first has only a pit, and the last a much taller peak. */
const bytes = nrrd(
  '',
  [128, 128, 160],
  (x, y, z) => 9 * ball(13, x - 70, y - 50, z - 146) - ball(20, x - 40, y - 60, z - 25),
).buffer;
const FILE = { 'blobs.nrrd': bytes };

/** The kind of each build of the file, and whether it was begun before it was asked for. */
function watchBuilds() {
  const { mock } = vi.spyOn(Object.getPrototypeOf(engine), 'build');
  return () =>
    mock.calls.flatMap(([{ name }, { kind, arriving }]) => (name === 'blobs.nrrd' ? [[kind, Boolean(arriving)]] : []));
}

const expectPlainTree = async ({ prepared, analysis, recipe }) =>
  expectSameTree(analysis.tree, (await engine.build(prepared.field, { kind: recipe.kind })).tree, recipe.kind);

test('the tree that is begun while a file is read is the one shown, and later builds leave its labels alone', async () => {
  const builds = watchBuilds();
  const { work } = await drop(FILE, { kind: 'contour' });
  await changeSettings({ kind: 'join' });
  expect(builds()).toEqual([
    ['contour', true],
    ['join', false],
  ]);
  await expectPlainTree(work);
});

test('a kind that the first samples suggest gives way to that of all, and that to the work that was kept', async () => {
  const builds = watchBuilds();
  const { work } = await drop(FILE);
  expect(builds()).toEqual([
    ['join', true],
    ['split', true],
  ]);
  await changeSettings({ kind: 'contour' });
  reload();
  const resumed = await drop(FILE);
  expect(builds().slice(-2)).toEqual([
    ['split', true],
    ['contour', false],
  ]);
  for (const each of [work, resumed.work]) await expectPlainTree(each);
});

test('a file that ends early is named, and the next one opens', async () => {
  const header = Buffer.from(
    'NRRD0004\ntype: float\ndimension: 3\nsizes: 128 128 160\nendian: little\nencoding: gzip\n\n',
  );
  const packed = gzipSync(bytes.subarray(-4 * 128 * 128 * 160), { level: 1 });
  const builds = watchBuilds();
  const files = [{ name: 'blobs.nrrd', blob: new Blob([header, packed.subarray(0, -200)]) }];
  await openFiles(
    'files',
    async () => files,
    () => ({ threads: 1, kind: 'split' }),
  );
  expect(builds()[0]).toEqual(['split', true]);
  expect(useStore.getState().failure?.message).toMatch(/blobs.nrrd.*end/);
  await expectPlainTree((await drop(FILE, { kind: 'join' })).work);
});
