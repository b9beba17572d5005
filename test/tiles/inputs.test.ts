// What reaches the tiles: every reader's boxes, the library's files, and ids that need more than 32 bits.
import { readdirSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { buildTree, buildTreeInBlocks, readField } from '../../src/index.ts';
import { openGrid } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { buildTile } from '../../src/pipeline/tiles/build-tiles.ts';
import { tilesIn } from '../../src/pipeline/tiles/job.ts';
import { plan } from '../../src/pipeline/tiles/plan.ts';
import { readTile } from '../../src/pipeline/tiles/samples.ts';
import { blobStore } from '../../src/pipeline/tiles/store.ts';
import { folderWith } from '../cli/helpers.ts';
import { GRIDS } from '../io/files/examples.ts';
import { fieldOf } from '../io/helpers.ts';
import { expectSameFile, gridOf, outputsNamed, readerOf, tiled, whole } from './helpers.ts';
import { scanOf } from './scan.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

test.each(Object.entries(GRIDS))('%s gives the same mask tile by tile', async (_, files) => {
  const [settings, outputs] = [{ kind: 'split', keep: 4, regions: 'basins' }, outputsNamed('mask.nrrd')];
  const reader = await openGrid(files.map(({ name, buffer }) => bytesSource(name, buffer)));
  const found = await tiled(engine, reader, settings, outputs, { sides: [4, 5, 2] });
  expect(found).toEqual(await whole(engine, await fieldOf(files), settings, outputs));
});

test("a tile past 2³² keeps its peak's id", async () => {
  const dims = [2000, 2000, 2000];
  const peak = [1990, 1985, 1995];
  const reader = {
    ...readerOf({ ...gridOf([1, 1, 1], 'uint8', () => 0), dims }),
    read: async ({ start, dims }) =>
      gridOf(dims, 'uint8', (...at) => (at.every((index, axis) => start[axis] + index === peak[axis]) ? 9 : 0)).values,
  };
  const request = { reader, fingerprint: '', settings: { kind: 'split', keep: 2 }, layout: { sides: [99, 99, 99] } };
  const job = await plan({ ...request, store: blobStore() }, { engine });
  const tile = tilesIn(job).at(-1);
  const { graph } = await buildTile(job, tile, (await readTile(job, tile)).field);
  expect(graph.ids[graph.values.indexOf(9)]).toBe(1990 + 2000 * (1985 + 2000 * 1995));
});

test('the library goes block by block, and writes what it does from the whole field', async () => {
  const file = new File([scanOf()], 'scan.nrrd');
  const work = folderWith({});
  const phases = new Set();
  const options = { kind: 'split', keep: 12, memory: 64 * 2 ** 20, threads: 1, work };
  const tree = await buildTreeInBlocks(file, { ...options, onProgress: ({ phase }) => phases.add(phase) });
  const expected = (await buildTree((await readField(file)).field, { kind: 'split' })).simplify({ keep: 12 });
  for (const part of ['arcs', 'branches'])
    for (const key of Object.keys(tree[part])) expect([...tree[part][key]], key).toEqual([...expected[part][key]]);
  for (const { output, name } of outputsNamed('mask.zarr', 'simplified.nii', 'features.csv')) {
    const parts = [];
    for await (const part of tree.write(output, name)) parts.push(part);
    expectSameFile(Buffer.concat(parts), Buffer.concat(await expected.write(output, name)), name);
  }
  tree.close();
  expect([...phases]).toEqual(expect.arrayContaining(['building', 'labelling', 'writing']));
  expect(readdirSync(work, { recursive: true }).filter((name) => name.includes('labels-')).length).toBeGreaterThan(3);
  await expect(buildTreeInBlocks(file, { ...options, kind: 'contour' })).rejects.toThrow('block by block');
  await expect(buildTreeInBlocks(file, { ...options, signal: AbortSignal.abort() })).rejects.toThrow('aborted');
});
