import { expect, it, vi } from 'vitest';
import * as library from '../../src/index.ts';
import { hills, hillsHeader, hillsNrrd, hillsRaw } from '../cli/helpers.ts';
import { referenceTree } from '../reference.ts';
import { NaiveTree } from '../tree/naive.ts';

const { buildTree, gridField, InputError, readField } = library;

it('exports only what it promises', () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'buildTree',
    'buildTreeInBlocks',
    'createEngine',
    'gridField',
    'readField',
    'runSeries',
  ]);
});

it('reads Files, Blobs and bytes, one or several', async () => {
  const header = new File([`${hillsHeader}data file: scan.raw\n`], 'scan.nhdr');
  for (const files of [
    new File([hillsNrrd], 'scan.nrrd'),
    { name: 'scan.nrrd', data: hillsNrrd },
    { name: 'scan.nrrd', data: new Uint8Array(hillsNrrd).buffer },
    new Set([header, { name: 'scan.raw', data: new Blob([hillsRaw]) }]),
  ])
    expect([...(await readField(files)).field.values]).toEqual([...hills.values]);
});

it('says what is wrong with a file, and with a call', async () => {
  await expect(readField({ name: 'scan.nrrd', data: hillsNrrd.subarray(0, 999) })).rejects.toThrow(InputError);
  await expect(readField('scan.nrrd' as never)).rejects.toThrow('opens no paths');
  await expect(buildTree(gridField(hills.values, [5, 5]))).rejects.toThrow('do not fill a grid of 5x5x1');
  const tree = await buildTree(hills);
  for (const options of [{ persistence: -1 }, { percent: Number.NaN }, { keep: 2, percent: 1 }])
    expect(() => tree.simplify(options)).toThrow(RangeError);
});

it('names the argument that is wrong', async () => {
  const tree = await buildTree(hills);
  expect(() => tree.simplify()).toThrow(/^options: /);
  await expect(tree.write('nope', 'a.csv')).rejects.toThrow(/^output: "nope" is not one of labels/);
  await expect(tree.write('mask')).rejects.toThrow(/^fileName: /);
  await expect(buildTree({})).rejects.toThrow(/^field: /);
  for (const crop of [[[5, 2]], 7])
    await expect(readField(new File([hillsNrrd], 'scan.nrrd'), { crop })).rejects.toThrow(/^crop: /);
  const onProgress = () => {
    throw new Error('mine');
  };
  await expect(buildTree(hills, { onProgress })).rejects.toThrow('mine');
});

it('obeys a threshold that is given to the build, and warns of an option that there is not', async () => {
  const warn = vi.spyOn(console, 'warn').mockReturnValue();
  const tree = await buildTree(hills, { kind: 'split', persistence: 10, floor: 'otsu', smoth: 1 });
  expect(tree.branches).toEqual(
    (await buildTree(hills, { kind: 'split', floor: tree.floor })).simplify({ persistence: 10 }).branches,
  );
  expect(tree.simplify({}).branches.leaf.length).toBeGreaterThanOrEqual(tree.branches.leaf.length);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('no option "smoth"')]]);
  warn.mockRestore();
});

it('measures other fields by name', async () => {
  const twice = gridField(
    hills.values.map((value) => 2 * value),
    hills.dims,
  );
  const tree = await buildTree(hills, { kind: 'split', keep: 3, measure: { twice }, where: ['twice_sum>0'] });
  const rows = JSON.parse(await new Blob(await tree.write('features', 'f.json')).text());
  expect(rows.map((row) => row.twice_sum / row.sum)).toEqual([2, 2, 2]);
  await expect(buildTree(hills, { measure: ['twice'] })).rejects.toThrow(/^measure: /);
});

it('builds with progress, simplifies from the whole tree each time, and writes', async () => {
  const fractions: number[] = [];
  const tree = await buildTree(gridField(hills.values, [24, 10, 6]), {
    kind: 'split',
    onProgress: ({ fraction }) => fractions.push(fraction),
  });
  const reference = referenceTree(hills, 'split');
  expect(fractions.length).toBeGreaterThan(0);
  expect([...tree.labels]).toEqual([...reference.labels]);

  const simple = tree.simplify({ keep: 1 }).simplify({ persistence: 10 });
  const { arcs, labels } = new NaiveTree(hills, reference).prune(10).result();
  expect(Array.from(simple.arcs.down, (down, arc) => [down, simple.arcs.up[arc]])).toEqual(arcs);
  expect([[...simple.labels], simple.branches.leaf.length]).toEqual([labels, 3]);
  for (const each of [tree, simple]) {
    const parts = await each.write('labels', 'labels.nii');
    expect(parts.every(({ buffer }) => buffer instanceof ArrayBuffer)).toBe(true);
    expect([...(await readField(new File(parts, 'labels.nii'))).field.values]).toEqual([...each.labels]);
  }
});

it("runs many fields on the caller's engine, which stays open", async () => {
  const engine = library.createEngine({ threads: 2 });
  const [first, second] = await Promise.all(['split', 'join'].map((kind) => buildTree(hills, { kind, engine })));
  const mask = (tree) => tree.simplify({ keep: 3, regions: 'basins' }).write('mask', 'm.raw');
  expect(await mask(first)).toEqual(await mask(await buildTree(hills, { kind: 'split' })));
  engine.close();
  expect([...second.labels]).toEqual([...referenceTree(hills, 'join').labels]);
});

it("rejects with the signal's reason", async () => {
  const controller = new AbortController();
  const building = buildTree(hills, { signal: controller.signal });
  controller.abort(new Error('enough'));
  await expect(building).rejects.toThrow('enough');
  await expect(readField(new File([hillsNrrd], 'scan.nrrd'), { signal: controller.signal })).rejects.toThrow('enough');
});
