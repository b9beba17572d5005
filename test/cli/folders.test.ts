// Outputs that are folders: only our own are replaced, and labels join their image.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { draftIn } from '../../src/cli/drafts.ts';
import { whyNotOurs } from '../../src/cli/zarr-folders.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { putImage, putVolume } from '../export/files.ts';
import { isThorough } from '../thorough.ts';
import { expectSameFolders, filesUnder, TIGHT } from '../tiles/scan.ts';
import { folderWith, hills, hillsNrrd, run, succeed, TREELINE, treeline, writeFiles } from './helpers.ts';

const JOB = '--kind split --keep 3';
const contents = (folder) => filesUnder(folder).map((name) => [name, readFileSync(join(folder, name), 'hex')]);
const jsonAt = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const putMask = (path) => putVolume(path, { kind: 'mask', field: hills, samples: inOneRun(hills.values) });
const hidden = (folder) => readdirSync(folder).filter((name) => name.startsWith('.treeline'));
const waves = ([nx, ny, nz]) =>
  new Int32Array(nx * ny * nz).map(
    (_, v) => 1000 * Math.sin((v % nx) / 9) * Math.cos((Math.floor(v / nx) % ny) / 11) * Math.sin(1 + v / nx / ny / 13),
  );

const ARRAY = { zarr_format: 2, shape: [6, 10, 24], chunks: [6, 10, 24], dtype: '<f4', order: 'C' };
const arrayAt = (path) => ({
  [`${path}/.zarray`]: JSON.stringify({ ...ARRAY, compressor: null, filters: null, fill_value: 0 }),
  [`${path}/0.0.0`]: new Uint8Array(hills.values.buffer),
});
const groupAt = (path) => ({ [`${path}/.zgroup`]: '{"zarr_format": 2}' });

test.each([
  ['notes', { 'notes.txt': '' }, /holds notes.txt/],
  ['notes among its chunks', { '0/0/0/notes': '' }, /holds 0\/0\/0\/notes/],
  ['another array', arrayAt('1'), /holds 1,/],
  ['labels', { 'labels/.zgroup': '{}' }, /holds labels/],
  ['attributes on its array', { '0/.zattrs': '{}' }, /holds 0\/.zattrs/],
  ["another's array for its own", arrayAt('0'), /not a Zarr folder as Treeline wrote it/],
])('a mask is no longer ours once it has %s', async (_, added, cause) => {
  const mask = await putMask(join(folderWith({}), 'mask.zarr'));
  writeFiles(mask, { '.DS_Store': '' });
  expect(whyNotOurs(mask)).toBeUndefined();
  expect(whyNotOurs(writeFiles(mask, added))).toMatch(cause);
});

test('a mask is no longer ours once it has an attribute or a link', async () => {
  const folder = folderWith({});
  const [noted, linked] = [await putMask(join(folder, 'a.zarr')), await putMask(join(folder, 'b.zarr'))];
  writeFiles(noted, { '.zattrs': JSON.stringify({ ...jsonAt(noted, '.zattrs'), checkedBy: 'me' }) });
  symlinkSync(noted, join(linked, '0/7'));
  expect([whyNotOurs(noted), whyNotOurs(linked)]).toEqual([expect.any(String), expect.stringContaining('0/7')]);
});

test('a mask in the first form that Treeline wrote is replaced', async () => {
  const axes = [...'zyx'].map((name) => ({ name, type: 'space' }));
  const multiscales = [{ version: '0.4', name: 'mask', axes, datasets: [{ path: '0' }] }];
  const cwd = folderWith({
    'hills.nrrd': hillsNrrd,
    ...groupAt('m.zarr'),
    'm.zarr/.zattrs': JSON.stringify({ multiscales, 'image-label': { version: '0.4' } }),
    'm.zarr/0/.zarray': JSON.stringify({ ...ARRAY, compressor: { id: 'zlib', level: 2 }, dimension_separator: '/' }),
    'm.zarr/0/0/0/9': '',
  });
  await succeed(cwd, treeline(`tree hills.nrrd ${JOB} --mask m.zarr`));
  expect([filesUnder(join(cwd, 'm.zarr')), hidden(cwd)]).toEqual([['.zattrs', '.zgroup', '0/.zarray', '0/0/0/0'], []]);
});

test.each([
  ['hills.nrrd --mask g.zarr', 1, /g.zarr: it is there already/],
  ['g.zarr --mask g.zarr', 2, /is an input/],
  ['g.zarr --array raw.zarr --mask g.zarr/raw.zarr', 2, /is an input/],
  ['g.zarr --mask g.zarr/ours.zarr', 2, /is an input/],
  ['g.zarr/ours.zarr/0 --mask g.zarr/ours.zarr', 2, /is an input/],
  ['g.zarr --array raw.zarr --mask g.zarr/labels/a', 2, /not the OME-Zarr image that is read/],
  ['hills.nrrd --mask g.zarr/ours.zarr/labels/a', 2, /not the OME-Zarr image that is read/],
])('tree %s loses nothing', async (call, wanted, message) => {
  const cwd = folderWith({ 'hills.nrrd': hillsNrrd, ...groupAt('g.zarr'), ...arrayAt('g.zarr/raw.zarr') });
  await putMask(join(cwd, 'g.zarr/ours.zarr'));
  const before = contents(cwd);
  const { status, stderr } = await run(cwd, treeline(`tree ${call} ${JOB}`));
  expect([status, stderr]).toEqual([wanted, expect.stringMatching(message)]);
  expect(contents(cwd)).toEqual(before);
});

/** A module that acts just before its process's $TURN-th renaming: it runs $RIVAL to its end, or else kills the process. */
const HOOK = `
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
const { renameSync } = fs;
let seen = 0;
fs.renameSync = (from, to) => {
  if (++seen === Number(process.env.TURN)) {
    if (!process.env.RIVAL) process.kill(process.pid, 'SIGKILL');
    execFileSync(process.execPath, [process.argv[1], ...process.env.RIVAL.split(' ')]);
    fs.writeFileSync('raced', '');
  }
  renameSync(from, to);
};
syncBuiltinESMExports();
`;

const hooked = (turn, rival = '') => [
  'env',
  `RIVAL=${rival}`,
  `TURN=${turn}`,
  TREELINE[0],
  '--import',
  './hook.mjs',
  TREELINE[1],
];

async function race(cwd, call, rival, turn) {
  await succeed(writeFiles(cwd, { 'hook.mjs': HOOK }), treeline(call, hooked(turn, rival)));
  expect(existsSync(join(cwd, 'raced'))).toBe(true);
}

test("the next run removes a killed process's draft, and leaves those in use", async () => {
  const cwd = folderWith({ 'hills.nrrd': hillsNrrd, 'hook.mjs': HOOK });
  const call = `tree hills.nrrd ${JOB} --mask m.zarr`;
  expect((await run(cwd, treeline(call, hooked(1)))).signal).toBe('SIGKILL');
  const [killed] = hidden(cwd);
  const inUse = [draftIn(cwd), join(cwd, killed.replace(/-\w{8}-/, '-00000000-'))];
  for (const draft of inUse) mkdirSync(draft);
  await succeed(cwd, treeline(call));
  expect(
    hidden(cwd)
      .map((name) => join(cwd, name))
      .sort(),
  ).toEqual(inUse.sort());
});

test.each([2, 3])('a folder is replaced whole when another process replaces it before step %i', async (turn) => {
  const cwd = folderWith({ 'hills.nrrd': hillsNrrd });
  await putMask(join(cwd, 'm.zarr'));
  await race(cwd, `tree hills.nrrd ${JOB} --mask m.zarr`, `tree hills.nrrd ${JOB} --labels m.zarr`, turn);
  expect(jsonAt(cwd, 'm.zarr/.zattrs').multiscales[0].name).toBe('mask');
  expect([filesUnder(join(cwd, 'm.zarr')).length, hidden(cwd)]).toEqual([4, []]);
});

test('two processes that add labels at once both have theirs listed', async () => {
  const cwd = folderWith({});
  await putImage(join(cwd, 'i.zarr'), [20, 20, 4], { values: waves });
  const call = (name) => `tree i.zarr ${JOB} --mask i.zarr/labels/${name}`;
  await race(cwd, call('a'), call('b'), 3);
  expect(jsonAt(cwd, 'i.zarr/labels/.zattrs')).toEqual({ labels: ['a', 'b'] });
});

test.each([2, 3])('labels join the list of an image in Zarr %i, and nothing else changes', async (zarrVersion) => {
  const cwd = folderWith({});
  const image = await putImage(join(cwd, 'i.zarr'), [20, 20, 4], { zarrVersion, values: waves });
  const file = zarrVersion === 3 ? 'labels/zarr.json' : 'labels/.zattrs';
  const groupOf = (labels) =>
    zarrVersion === 3
      ? { zarr_format: 3, node_type: 'group', attributes: { ome: { version: '0.5', labels }, note: 1 } }
      : { labels, note: 1 };
  writeFiles(image, { ...(zarrVersion === 2 && groupAt('labels')), [file]: JSON.stringify(groupOf(['theirs'])) });
  await putImage(join(image, 'labels/theirs'), [20, 20, 4], { zarrVersion });
  const others = () => contents(image).filter(([name]) => name !== file && !name.startsWith('labels/nuclei/'));
  const before = others();
  const call = (more) => treeline(`tree i.zarr ${JOB} --mask i.zarr/labels/${more}`);
  for (const more of ['nuclei', 'nuclei/ --frame 1']) await succeed(cwd, call(more));
  expect((await run(cwd, call('theirs'))).status).toBe(1);
  expect((await run(cwd, call('nuclei --array labels/nuclei'))).status).toBe(2);
  expect([jsonAt(image, file), others()]).toEqual([groupOf(['theirs', 'nuclei']), before]);
  expect(readdirSync(join(image, 'labels/nuclei/0', zarrVersion === 3 ? 'c' : ''))).not.toContain('0');
});

test.runIf(isThorough)(
  'a label image and a NetCDF have the same bytes whole, block by block and in stages',
  async () => {
    const cwd = folderWith({});
    const ways = ['whole', 'tiled', 'staged'];
    for (const way of ways)
      await putImage(join(cwd, way, 'i.zarr'), [140, 75, 70], { times: 1, channels: 1, values: waves });
    const job = (way) => `${way}/i.zarr ${JOB} --crop 9:,3:,2:69 --mask ${way}/i.zarr/labels/m --labels ${way}/l.nc`;
    await succeed(cwd, treeline(`tree ${job('whole')}`));
    expect(JSON.parse(await succeed(cwd, treeline(`tree ${job('tiled')} ${TIGHT} --json`))).blocks).toBeGreaterThan(1);
    await succeed(cwd, treeline(`blocks plan ${job('staged')} ${TIGHT} --work w`));
    for (const stage of ['build', 'merge', 'label', 'write', 'finish'])
      await succeed(cwd, treeline(`blocks ${stage} --work w`));
    for (const way of ways.slice(1)) expectSameFolders(cwd, way, 'whole');
  },
);
