// A scan of a few blocks, and the ways to run the command on it.
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { folderWith, succeed, TREELINE, treeline } from '../cli/helpers.ts';
import { random } from '../meshes/shapes.ts';
import { expectSameFile, gridOf } from './helpers.ts';

export function scanOf(seed = 1) {
  const next = random(seed);
  const wave = (x, y, z) => Math.sin(x / 5) * Math.cos(y / 7 + seed) * Math.sin(z / 4 + x / 20);
  const grid = gridOf([90, 80, 70], 'uint16', (x, y, z) => 2000 + 900 * wave(x, y, z) + 150 * next());
  const header =
    'NRRD0004\ntype: uint16\ndimension: 3\nsizes: 90 80 70\nspacings: 1 2 3\nendian: little\nencoding: raw\n\n';
  return Buffer.concat([Buffer.from(header), Buffer.from(grid.values.buffer)]);
}

/** So little that the scan takes several blocks. */
export const TIGHT = '--memory 64M --threads 1';

export const JOB = '--kind split --persistence 200';

/** Flags that write these outputs into a folder. */
export const into = (folder, names) => names.map((name) => `--${name.split('.')[0]} ${folder}/${name}`).join(' ');

export const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();

export function expectSameFolders(cwd, actual, expected) {
  const names = filesUnder(join(cwd, expected));
  expect(names.length).toBeGreaterThan(0);
  expect(filesUnder(join(cwd, actual))).toEqual(names);
  for (const name of names)
    expectSameFile(readFileSync(join(cwd, actual, name)), readFileSync(join(cwd, expected, name)), name);
}

/** A module that kills its process as it is about to name a file that matches $KILL_AT, and only the first to get there. */
export const KILLER = `
import fs from 'node:fs';
const { renameSync } = fs;
let seen = 0;
const [pattern, count] = process.env.KILL_AT.split(' ');
fs.renameSync = (from, to) => {
  if (RegExp(pattern).test(to) && ++seen === Number(count) && !fs.existsSync('killed')) {
    fs.writeFileSync('killed', to);
    process.kill(process.pid, 'SIGKILL');
  }
  renameSync(from, to);
};
`;

export const killedAt = (when) => ['env', `KILL_AT=${when}`, TREELINE[0], '--import', './killer.mjs', TREELINE[1]];

export const USUAL = ['mask.zarr', 'labels.nii.gz', 'features.csv'];

/** A folder with the scan, and with empty ones for outputs. */
export function prepared(files = {}) {
  const cwd = folderWith({ 'scan.nrrd': scanOf(), 'killer.mjs': KILLER, ...files });
  for (const folder of ['whole', 'tiled', 'temporary']) mkdirSync(join(cwd, folder));
  return cwd;
}

export const whole = (cwd, job = JOB, names = USUAL) =>
  succeed(cwd, treeline(`tree scan.nrrd ${job} ${into('whole', names)}`));

export const inBlocks = (more = '', job = JOB, names = USUAL) =>
  `tree scan.nrrd ${job} ${TIGHT} ${into('tiled', names)} ${more}`;
