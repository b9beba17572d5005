// `--measure` and `--contacts`, as the command reads and writes them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { folderWith, hills, hillsNrrd, run, succeed, treeline } from './helpers.ts';

function npy(shape: number[], values: Float32Array): Buffer {
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'), Buffer.from(values.buffer)]);
}

/** The hills times each factor, along a first axis. */
const scaled = (...factors: number[]): Buffer =>
  npy([factors.length, 6, 10, 24], Float32Array.from(factors.flatMap((by) => [...hills.values].map((v) => by * v))));
const doubled = npy(
  [6, 10, 24],
  hills.values.map((value) => 2 * value),
);

const JOB = '--kind split --keep 3 --regions basins --threads 1 --features f.json';
const rowsIn = (folder: string, name = 'f.json') => JSON.parse(readFileSync(join(folder, name), 'utf8'));

function expectFactor(rows, prefix: string, factor: (row) => number): void {
  expect(rows.length).toBeGreaterThan(1);
  for (const row of rows)
    expect([row[`${prefix}_max`], row[`${prefix}_std`]]).toEqual([
      factor(row) * row.maxValue,
      expect.closeTo(factor(row) * row.std, 8),
    ]);
}

it("measures a file with the input's crop and downsampling", async () => {
  const folder = folderWith({ 'hills.nrrd': hillsNrrd, 'in/twice.npy': doubled });
  await succeed(folder, treeline(`tree hills.nrrd ${JOB} --measure in/twice.npy --crop 1:23,1:9,0:6 --downsample 2`));
  expectFactor(rowsIn(folder), 'twice', () => 2);
});

it('measures a channel of the input', async () => {
  const folder = folderWith({ 'a.npy': scaled(1, 2, 4) });
  const { stderr } = await run(folder, treeline(`tree a.npy --axes CZYX ${JOB} --measure green`));
  const [, last] = /"green" is neither one of its arrays nor a file.*"([^"]+)"/.exec(stderr);
  await succeed(folder, [...treeline(`tree a.npy --axes CZYX ${JOB} --measure`), last]);
  expectFactor(rowsIn(folder), last, () => 4);
});

it('takes the same frame of a file that has several, and the one of a file that has not', async () => {
  const folder = folderWith({ 'a.npy': scaled(1, 1), 'b.npy': scaled(4, 8), 'still.npy': doubled });
  const job = `tree a.npy --axes TZYX ${JOB} --measure b.npy --measure still.npy`;
  await succeed(folder, treeline(`${job} --frame 1`));
  expectFactor(rowsIn(folder), 'b', () => 8);
  await succeed(folder, treeline(`${job} --frames all`));
  expectFactor(rowsIn(folder), 'b', ({ frame }) => [4, 8][frame]);
  expectFactor(rowsIn(folder), 'still', () => 2);
});

it('measures in stages that run from another folder', async () => {
  const folder = folderWith({ 'job/a.nrrd': hillsNrrd, 'job/b.npy': doubled, 'job/c.npy.gz': gzipSync(doubled) });
  const job = `a.nrrd ${JOB} --measure b.npy --measure c.npy.gz --contacts c.json --work w`;
  await succeed(join(folder, 'job'), treeline(`blocks plan ${job}`));
  for (const stage of ['build', 'merge', 'label', 'finish'])
    await succeed(folder, treeline(`blocks ${stage} --work job/w`));
  for (const prefix of ['b', 'c']) expectFactor(rowsIn(folder, 'job/f.json'), prefix, () => 2);
  expect(rowsIn(folder, 'job/c.json')).toMatchObject([
    { feature: 1, other: 2 },
    { feature: 2, other: 3 },
  ]);
});

it('refuses a file of another shape, and never writes over one that it measures', async () => {
  const folder = folderWith({ 'a.nrrd': hillsNrrd, 'b.npy': doubled, 'c.npy': npy([3, 2], new Float32Array(6)) });
  expect(await run(folder, treeline(`tree a.nrrd ${JOB} --measure c.npy`))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/c\.npy: .*2x3x1.*24x10x6.*same shape/),
  });
  expect(await run(folder, treeline(`tree a.nrrd ${JOB} --measure b.npy --mask b.npy`))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/b\.npy: it is an input/),
  });
  expect(readFileSync(join(folder, 'b.npy'))).toEqual(doubled);
});
