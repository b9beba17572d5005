import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { folderWith, hillsHeader, hillsNrrd, hillsRaw, run, succeed, treeline } from './helpers.ts';

const files = {
  'scan.nrrd': hillsNrrd,
  'short.nrrd': hillsNrrd.subarray(0, 1000),
  'huge.nrrd': `${hillsHeader.replace('24 10 6', '2000 2000 2000')}\n`,
  'lone.nhdr': `${hillsHeader}data file: gone.raw\n`,
  'notes.txt': 'Dear diary',
  'bare.raw': hillsRaw,
  'void_2x1_float32.raw': Buffer.from(Float32Array.of(Number.NaN, Number.NaN).buffer),
  'ring.obj': 'v 0 0 0\nv 4 0 1\nv 2 4 2\nv 1 1 3\nv 3 1 4\nv 2 3 5\nf 1 2 5 4\nf 2 3 6 5\nf 3 1 4 6\n',
  'empty/.hidden': '',
};

it.each<[number, string, RegExp]>([
  [1, 'tree absent.nrrd', /absent.nrrd: .*no such file/],
  [1, 'open absent.nrrd --no-browser', /absent.nrrd: .*no such file/],
  [1, 'info empty', /empty: the folder is empty/],
  [1, 'info notes.txt', /notes.txt: /],
  [1, 'tree short.nrrd --labels l.raw', /short.nrrd: .*truncated/],
  [1, 'tree huge.nrrd', /huge.nrrd: /],
  [1, 'info lone.nhdr', /lone.nhdr: .*gone.raw/],
  [1, 'tree bare.raw', /bare.raw: .*--dims/],
  [1, 'tree void_2x1_float32.raw', /every sample is missing/],
  [1, 'tree ring.obj --arcs a.csv', /ring.obj: .*split/],
  [1, 'tree ring.obj --kind join --labels l.nii', /l.nii: .*mesh/],
  [1, 'info scan.nrrd --probe 1440', /scan.nrrd: .*0 to 1439/],
  [1, 'tree scan.nrrd --arcs a.csv --labels nowhere/l.raw', /nowhere\/l.raw: it cannot be written/],
  [1, 'tree scan.nrrd --floor 1e3 --features f.csv', /scan.nrrd: the floor 1000 is at or above every sample/],
  [1, 'info scan.nrrd --distance', /scan.nrrd: --distance .*no sample is missing/],
  [2, 'info scan.nrrd --smooth -1', /--smooth.*from 0 up/],
  [2, 'open scan.nrrd --regions basins', /scan.nrrd: basins need a join or split tree/],
  [2, 'trees scan.nrrd', /Did you mean tree/],
  [2, 'tree', /INPUT/],
  [2, 'tree scan.nrrd --lables l.raw', /Did you mean --labels/],
  [2, 'info scan.nrrd --keep 3', /unknown option '--keep'/],
  [2, 'tree scan.nrrd --kind reeb', /contour, join, split/],
  [2, 'tree scan.nrrd --persistence -1', /--persistence.*from 0 up/],
  [2, 'tree scan.nrrd --persistence 5 --keep 3', /--keep.*--persistence/],
  [2, 'tree scan.nrrd --keep 2.5', /--keep.*whole number/],
  [2, 'tree scan.nrrd --threads 9999', /threads.*from 1 to/],
  [2, 'tree bare.raw --dims 24x0', /--dims/],
  [2, 'open --port 70000', /--port/],
  [2, 'tree scan.nrrd --labels l.png', /l.png: .*\.nrrd/],
  [2, 'tree scan.nrrd --labels l.raw --mask ./l.raw', /two outputs/],
  [2, 'tree scan.nrrd --labels scan.nrrd', /scan.nrrd: it is an input/],
])('exits with %i and one line, and writes nothing, for "%s"', async (code, call, message) => {
  const folder = folderWith(files);
  const { status, stdout, stderr } = await run(folder, treeline(call));
  expect(stderr).toMatch(/^treeline: .*\n$/);
  expect(stderr).toMatch(message);
  expect([status, stdout, readdirSync(folder).length]).toEqual([code, '', Object.keys(files).length]);
});

it('helps when asked, and when called with nothing', async () => {
  const folder = folderWith({});
  expect(await succeed(folder, treeline('tree --help'))).toMatch(/--downsample.*--min-size.*--labels/s);
  expect(await succeed(folder, treeline('--version'))).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(await run(folder, treeline(''))).toMatchObject({ status: 2, stderr: expect.stringContaining('Examples:') });
});
