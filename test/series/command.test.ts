import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { folderWith, run, succeed, treeline } from '../cli/helpers.ts';
import { cones, csvRows, joined, npy } from './helpers.ts';

const image = (...list) => npy([9, 24], cones([24, 9], list));
const FILES = {
  'in/a.npy': image([4, 4, 9], [18, 4, 5]),
  'in/b.npy': image([4, 4, 9]).subarray(0, 300),
  'in/c.npy': image(),
  'in/d.npy': image([9, 4, 9]),
  'other/a.npy': image([4, 4, 9]),
  'shapes/f1.npy': image([4, 4, 9]),
  'shapes/f2.npy': npy([3, 3], new Float32Array(9)),
  'movie.npy': npy([3, 9, 24], joined([4, 5, 6].map((x) => cones([24, 9], [[x, 4, 9]])))),
};
const JOB = '--kind split --floor 0';
const MOVIE = `tree movie.npy --axes TYX ${JOB}`;
const listing = (folder) => readdirSync(folder, { recursive: true }).sort();

test('names a damaged file, finishes the others, and ends with status 1', async () => {
  const folder = folderWith(FILES);
  const outputs = '--features f.csv --summary s.json --mask out/{name}/mask.tif --json';
  const { status, stderr, stdout } = await run(folder, treeline(`tree in --each ${JOB} --persistence 1 ${outputs}`));
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { fields: 4, empty: 1, failed: 1, features: 3 }]);
  expect(stderr.split('\n').filter((line) => line && !line.includes('%'))).toEqual([
    expect.stringMatching(/^treeline: in\/b\.npy: /),
  ]);
  const features = csvRows(readFileSync(join(folder, 'f.csv')));
  expect(features.map(({ file, feature }) => `${file} ${feature}`)).toEqual(['in/a.npy 1', 'in/a.npy 2', 'in/d.npy 1']);
  expect(JSON.parse(readFileSync(join(folder, 's.json'), 'utf8'))).toEqual([
    { file: 'in/a.npy', floor: 0, features: 2, error: '' },
    { file: 'in/b.npy', floor: null, features: null, error: expect.stringContaining('in/b.npy') },
    { file: 'in/c.npy', floor: 0, features: 0, error: '' },
    { file: 'in/d.npy', floor: 0, features: 1, error: '' },
  ]);
  const masks = listing(join(folder, 'out')).filter((name) => name.includes('.'));
  expect(masks).toEqual(['a', 'c', 'd'].map((name) => join(name, 'mask.tif')));
});

test('measures another file at each frame, also after an empty one, and gathers contacts', async () => {
  const pair = [4, 9].map((x) => [x, 4, 20 - x]);
  const folder = folderWith({
    'movie.npy': npy([3, 9, 24], joined([[], pair, pair].map((list) => cones([24, 9], list)))),
    'dye.npy': npy([3, 9, 24], joined([5, 6, 7].map((value) => new Float32Array(9 * 24).fill(value)))),
  });
  const outputs = '--measure dye.npy --shape --features f.csv --contacts c.csv';
  await succeed(folder, treeline(`${MOVIE} --frames all --persistence 1 --regions basins --track ${outputs}`));
  const [features, contacts] = ['f.csv', 'c.csv'].map((name) => csvRows(readFileSync(join(folder, name))));
  expect(features.map((row) => row.dye_mean)).toEqual([6, 6, 7, 7]);
  expect(Object.keys(features[0]).at(-1)).toBe('mergesInto');
  expect(contacts).toMatchObject([1, 2].map((frame) => ({ frame, feature: 1, other: 2 })));
});

test('keeps an earlier table if every field fails', async () => {
  const folder = folderWith({ ...FILES, 'f.csv': 'earlier' });
  const { status, stderr } = await run(folder, treeline(`${MOVIE} --frames all --where colour>1 --features f.csv`));
  expect([status, readFileSync(join(folder, 'f.csv'), 'utf8')]).toEqual([1, 'earlier']);
  expect(stderr.match(/frame \d/g)).toEqual(['frame 0']);
});

test.each([
  [`${MOVIE} --track`, 2, /--track needs --frames/],
  [`${MOVIE} --frames all --reach 3`, 2, /--reach needs --track/],
  [`${MOVIE} --frames all --tracks t.csv`, 2, /--tracks needs --track/],
  [`${MOVIE} --summary s.csv`, 2, /--summary needs --each or --frames/],
  [`${MOVIE} --frames all --frame 1`, 2, /Give only one of them/],
  [`${MOVIE} --frames all --mask m.vti`, 2, /m\.vti.*\{frame\}/],
  [`${MOVIE} --frames all --arcs a.vtu`, 2, /a\.vtu.*\{frame\}/],
  [`${MOVIE} --frames all --periodic x --kind contour`.replace('--kind split ', ''), 2, /--periodic/],
  [`${MOVIE} --frames 5:9 --mask m.npy`, 1, /3 frames.*within 0:3/],
  [`${MOVIE} --frames all --mask m{frame}.npy --labels m1.npy`, 1, /m1\.npy: two outputs/],
  [`tree shapes ${JOB} --frames all --features f.csv`, 1, /f2\.npy.*3x3/],
  [`tree in --each ${JOB} --mask m.tif`, 1, /both in\/a\.npy and in\/b\.npy.*Put \{name\}/],
  [`tree in other --each ${JOB} --features {name}.csv`, 1, /both in\/a\.npy and other\/a\.npy/],
  [`tree in --each ${JOB} --mask in/{name}.npy`, 2, /is an input/],
  [`blocks plan movie.npy --work w ${JOB} --keep 2 --frames all`, 2, /--frames is for a series/],
])('refuses %s before any work', async (call, code, words) => {
  const folder = folderWith(FILES);
  const before = listing(folder);
  const { status, stderr } = await run(folder, treeline(call));
  expect([status, stderr.trim().split('\n')]).toEqual([code, [expect.stringMatching(words)]]);
  expect(listing(folder)).toEqual(before);
});

test.skipIf(process.platform === 'win32')('Ctrl-C leaves no partial file', async () => {
  const values = new Uint8Array(20_000 * 64).map((_, v) => 1 + ((v * v) % 251));
  const folder = folderWith({ 'movie.npy': npy([20_000, 8, 8], values, 'u1') });
  const [program, ...words] = treeline(`${MOVIE} --frames all --mask m.npy --labels l.zarr --features f.csv`);
  const child = spawn(program, words, { cwd: folder, stdio: 'ignore' });
  const ended = once(child, 'close');
  while (readdirSync(folder).length < 3 && child.exitCode === null) await setTimeout(10);
  child.kill('SIGINT');
  expect([await ended, listing(folder)]).toEqual([[null, 'SIGINT'], ['movie.npy']]);
});

test('tells of a floor that was worked out, and of features that a plateau makes', async () => {
  // The plateau's two arms begin apart, and meet only at a lower id.
  const cup = Uint8Array.from('00000 09990 09090 00000'.replaceAll(' ', ''), Number);
  const folder = folderWith({ 'cup.npy': npy([4, 5], cup, 'u1') });
  const call = treeline('tree cup.npy --kind split --connectivity faces --floor li --features f.csv --json');
  const { stdout, stderr } = await run(folder, call);
  const [name, floor] = Object.entries(JSON.parse(stdout)).at(-1);
  expect([name, floor > 0 && floor < 9]).toEqual(['floor', true]);
  expect(stderr).toContain(`--floor li put the floor at ${floor}.`);
  expect(stderr).toContain('1 of 2 features has a persistence of 0');
  expect(await succeed(folder, treeline(`tree cup.npy ${JOB} --json`))).not.toContain('floor');
});
