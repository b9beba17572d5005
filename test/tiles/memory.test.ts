// --memory holds, whatever the field and the outputs, and a plan takes none for the number of its blocks.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { countOf } from '../../src/io/arrays/crop.ts';
import { segment } from '../../src/pipeline/run.ts';
import { layOut } from '../../src/pipeline/tiles/budget.ts';
import {
  groupsUnder,
  groupTiles,
  isTile,
  largestMerge,
  samplesBefore,
  sharedArea,
} from '../../src/pipeline/tiles/tiling.ts';
import { runToTree } from '../../src/pipeline/whole/build.ts';
import { folderWith, run, succeed, TREELINE, treeline } from '../cli/helpers.ts';
import { random } from '../meshes/shapes.ts';
import { isThorough } from '../thorough.ts';
import { gridOf, outputsNamed, readerOf, tiled, whole } from './helpers.ts';

const M = 2 ** 20;
const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

/** With its faces' neighbours, every other sample is a peak. */
function checkerboard(dims) {
  const next = random(1);
  return gridOf(dims, 'uint16', (x, y, z) => 30000 * ((x + y + z) % 2) + 30000 * next());
}
const FACES = { kind: 'split', connectivity: 'faces', keep: 5 };
const reading = (field) => async () => ({ field, format: '', choices: {}, notes: [] });

test.each([
  [1, 1],
  [2, 1],
  [3, 1],
  [2, 4],
  [3, 8],
])('the arithmetic of groups agrees with their list, with %i cuts and %i tiles at once', (cuts, atOnce) => {
  const top = groupTiles([53, 31, 22], [7, 4, 5], cuts, atOnce);
  const all = [...groupsUnder(top)];
  const tiles = all.filter(isTile);
  expect(tiles.map(({ first }) => first)).toEqual([...Array(8 * 8 * 5).keys()]);
  const areas = all.map(({ children }) => children.reduce((sum, child) => sum + sharedArea(child), 0));
  expect(largestMerge(top)).toBe(Math.max(...areas));
  expect(samplesBefore(top, 77)).toBe(tiles.slice(0, 77).reduce((sum, { owned }) => sum + countOf(owned.dims), 0));
  const within = all.filter(({ first, count }) => first >= 13 && first + count <= 200);
  expect([...groupsUnder(top, 13, 200)].map(({ name }) => name)).toEqual(within.map(({ name }) => name));
});

test('refuses a grid of too many blocks', () => {
  expect(() => layOut('huge', [1e6, 1e6, 1e6], 'uint8', [0, 0, 0], FACES, 1)).toThrow(/more than 4194304 blocks.*crop/);
});

test('cuts smaller blocks where one has more nodes than it was sized for', async () => {
  const [field, outputs] = [checkerboard([60, 50, 40]), outputsNamed('mask.raw')];
  const counts = [];
  const onStart = (job) => counts.push(job.top.count);
  const settings = { ...FACES, memory: 70 * M };
  const layout = { mostArcs: 30_000 };
  const found = await tiled(engine, readerOf(field), settings, outputs, layout, { onStart });
  expect(counts).toEqual([1, 2]);
  expect(found['mask.raw'].equals((await whole(engine, field, FACES, outputs))['mask.raw'])).toBe(true);
});

test('holds the engine to the memory where no estimate has refused the field', async () => {
  const built = runToTree({ ...FACES, memory: 30 * M }, { engine, read: reading(checkerboard([100, 100, 100])) });
  await expect(built).rejects.toMatchObject({
    message: expect.stringContaining('more than 30M of memory'),
    remedy: { kind: 'shrink' },
  });
});

test('counts the tables, and the formats that are not written in parts', async () => {
  const next = random(2);
  const field = gridOf([60, 60, 60], 'float32', () => 1000 * next());
  const job = (persistence, ...names) =>
    segment(
      { kind: 'split', persistence, memory: 70 * M },
      {
        engine,
        read: reading(field),
        from: () => ({ persistence }),
        outputs: outputsNamed(...names),
        reader: readerOf(field),
      },
    );
  await job(600, 'features.json', 'arcs.json');
  await job(1, 'branches.csv');
  await expect(job(1, 'features.json', 'arcs.json')).rejects.toThrow(/with the tables, needs about \d+M/);
  await expect(job(600, 'mask.vtu', 'labels.vtu')).rejects.toThrow(
    /labels.vtu: this format cannot be written within 70M/,
  );
});

const PEAK = `import { writeFileSync } from 'node:fs';
process.on('exit', () => writeFileSync('peak', String(1024 * process.resourceUsage().maxRSS)));`;
const nrrd = ({ dims, values }) =>
  Buffer.concat([
    Buffer.from(`NRRD0004\ntype: uint16\ndimension: 3\nsizes: ${dims.join(' ')}\nendian: little\nencoding: gzip\n\n`),
    gzipSync(Buffer.from(values.buffer), { level: 1 }),
  ]);

test.runIf(isThorough)('stays within its memory on a checkerboard, and on a plan of a million blocks', async () => {
  const next = random(3);
  const array = { zarr_format: 2, shape: [7000, 30000, 30000], chunks: [64, 64, 64], dtype: '|u1', order: 'C' };
  const cwd = folderWith({
    'peak.mjs': PEAK,
    'tiny.nrrd': nrrd(checkerboard([4, 4, 4])),
    'board.nrrd': nrrd(checkerboard([200, 200, 60])),
    'noise.nrrd': nrrd(gridOf([160, 160, 160], 'uint16', () => 60_000 * next())),
    'vast.zarr/.zarray': JSON.stringify({ ...array, compressor: null, fill_value: 0, filters: null }),
  });
  async function peakOf(words, threads = 1) {
    await succeed(cwd, treeline(`${words} --threads ${threads}`, [TREELINE[0], '--import', './peak.mjs', TREELINE[1]]));
    return Number(readFileSync(join(cwd, 'peak'), 'utf8'));
  }
  const job = '--kind split --connectivity faces --keep 5';
  const base = await peakOf(`tree tiny.nrrd ${job}`);
  expect((await peakOf(`tree board.nrrd ${job} --memory 150M --mask m.raw`)) - base).toBeLessThan(150 * M);
  // A tiny field's run starts no workers, so all that they hold counts.
  expect((await peakOf(`tree noise.nrrd ${job} --memory 150M --mask m.raw`, 8)) - base).toBeLessThan(150 * M);
  expect((await peakOf(`blocks plan vast.zarr ${job} --memory 256M --work vast`)) - base).toBeLessThan(50 * M);

  const stage = (words) => treeline(`blocks ${words} --work work`);
  const plan = async () =>
    JSON.parse(await succeed(cwd, stage(`plan board.nrrd ${job} --memory 150M --threads 1 --json`)));
  const { blocks } = await plan();
  expect(await run(cwd, stage('build'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('smaller blocks'),
  });
  expect((await plan()).blocks).toBeGreaterThan(blocks);
  await succeed(cwd, stage('build 0:1'));
});
