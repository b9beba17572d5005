// Jobs and stages that meet in one folder, and what they leave behind.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { buildTreeInBlocks } from '../../src/index.ts';
import { folderWith, ROOT, run, succeed, TREELINE, treeline } from '../cli/helpers.ts';
import { isThorough } from '../thorough.ts';
import { expectSameFolders, inBlocks, into, JOB, killedAt, prepared, scanOf, TIGHT, whole } from './scan.ts';

const slow = test.runIf(isThorough);
const SMALL = '--crop :,:,:20';
const OPTIONS = {
  kind: 'split',
  keep: 5,
  memory: 64 * 2 ** 20,
  threads: 1,
  crop: [
    [0, 80],
    [0, 80],
    [0, 20],
  ],
};
const stage = (words, command = TREELINE) => treeline(`blocks ${words} --work work`, command);

/** A module that holds its process, before it writes or names the file that $PAUSE_AT tells of, while "paused" exists. */
const PAUSER = `
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
const [pattern, count] = process.env.PAUSE_AT.split(' ');
let seen = 0;
const pausing = (act, which) => (...args) => {
  if (RegExp(pattern).test(args[which]) && ++seen === Number(count)) {
    fs.writeFileSync('paused', '');
    while (fs.existsSync('paused')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
  return act(...args);
};
fs.renameSync = pausing(fs.renameSync, 1);
fs.promises.writeFile = pausing(fs.promises.writeFile, 0);
syncBuiltinESMExports();
`;

/** Starts a command and waits until it is held. The result lets it go on, and gives how it ended. */
async function paused(cwd, when, words) {
  writeFileSync(join(cwd, 'pauser.mjs'), PAUSER);
  const ended = run(
    cwd,
    treeline(words, ['env', `PAUSE_AT=${when}`, TREELINE[0], '--import', './pauser.mjs', TREELINE[1]]),
  );
  await vi.waitUntil(() => existsSync(join(cwd, 'paused')), { timeout: 60_000 });
  return () => {
    rmSync(join(cwd, 'paused'));
    return ended;
  };
}

test('a tree keeps its scratch files while another job uses the same folder', async () => {
  const [file, work] = [new File([scanOf()], 'scan.nrrd'), folderWith({})];
  const first = await buildTreeInBlocks(file, { ...OPTIONS, work });
  const mask = await buffer(first.write('mask', 'mask.raw'));
  const second = await buildTreeInBlocks(file, { ...OPTIONS, kind: 'join', work });
  expect((await buffer(second.write('mask', 'mask.raw'))).equals(mask)).toBe(false);
  expect((await buffer(first.write('mask', 'mask.raw'))).equals(mask)).toBe(true);
  for (const tree of [first, second]) tree.close();
  (await buildTreeInBlocks(file, { ...OPTIONS, keep: 2, work })).close();
  expect(readdirSync(join(work, 'treeline-blocks'))).toHaveLength(1);
});

test('a job goes on with more memory, where that gives the same blocks', async () => {
  const [file, work] = [new File([scanOf()], 'scan.nrrd'), folderWith({})];
  const builds = [];
  for (const memory of [2 ** 28, 2 ** 29]) {
    const phases = new Set();
    (await buildTreeInBlocks(file, { ...OPTIONS, memory, work, onProgress: ({ phase }) => phases.add(phase) })).close();
    builds.push(phases.has('building'));
  }
  expect(builds).toEqual([true, false]);
});

slow('a command keeps its scratch files while another job uses the same folder', async () => {
  const cwd = prepared();
  await whole(cwd);
  const resume = await paused(cwd, 'summary- 3', inBlocks('--work work'));
  await succeed(cwd, treeline(`tree scan.nrrd --kind join --keep 3 ${TIGHT} --mask other.raw --work work`));
  expect((await resume()).status).toBe(0);
  expectSameFolders(cwd, 'tiled', 'whole');
});

test('a folder serves the stages of one job at a time', async () => {
  const cwd = prepared();
  const plan = (job, mask) => stage(`plan scan.nrrd ${SMALL} --kind split ${job} --threads 1 --mask ${mask}`);
  await succeed(cwd, plan('--keep 3', 'a.raw'));
  const other = await run(cwd, plan('--keep 4', 'b.raw'));
  expect([other.status, other.stderr]).toEqual([1, expect.stringMatching(/another job.*a\.raw.*another --work/)]);
  expect((await run(cwd, plan('--keep 5', 'a.raw'))).stderr).toContain('have changed');
  if (!isThorough) return;
  await succeed(cwd, treeline(inBlocks(`${SMALL} --work work`)));
  for (const words of ['build', 'merge', 'label', 'finish']) await succeed(cwd, stage(words));
  await succeed(cwd, plan('--keep 4', 'b.raw'));
});

const PAUSES = [
  ['finish', 'zarr/0/ 2'],
  ['write', 'zarr/0/ 2'],
  ['finish', 'mask.zarr$ 1'],
];

test.each(PAUSES.slice(0, isThorough ? undefined : 1))('"finish" overtakes a "%s" held at %s', async (held, when) => {
  const [cwd, job, names] = [prepared(), `${JOB} --crop :,:,:30`, ['mask.zarr', 'features.csv']];
  await whole(cwd, job, names);
  for (const words of [`plan scan.nrrd ${job} ${TIGHT} ${into('tiled', names)}`, 'build', 'merge', 'label'])
    await succeed(cwd, stage(words));
  const resume = await paused(cwd, when, `blocks ${held} --work work`);
  await succeed(cwd, stage('finish'));
  expect(await resume()).toMatchObject({ status: 0 });
  expectSameFolders(cwd, 'tiled', 'whole');
});

test('leaves alone an input that lies among the scratch files, and names a --work that is no folder', async () => {
  const input = 'work/treeline-blocks/scan.nrrd';
  const cwd = prepared({ [input]: scanOf() });
  const inside = await run(cwd, treeline(`tree ${input} ${JOB} ${TIGHT} --work work`));
  expect([inside.status, inside.stderr]).toEqual([2, expect.stringContaining('among the scratch files')]);
  expect(readFileSync(join(cwd, input)).equals(scanOf())).toBe(true);
  const { status, stderr } = await run(cwd, treeline(inBlocks('--work scan.nrrd')));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/scan.nrrd: .*it is a file.*may write to with --work/)]);
});

test.runIf(existsSync('/dev/full'))('names a full disk behind stdout', async () => {
  const { status, stderr } = await run(
    prepared(),
    treeline('info scan.nrrd', ['sh', '-c', 'exec "$@" >/dev/full', 'sh', ...TREELINE]),
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^treeline: stdout: .*no space left on device.*\n$/)]);
});

test("removes a killed process's temporary folder at the next run, and never a live one's", async () => {
  const cwd = prepared();
  const left = () => readdirSync(join(cwd, 'temporary'));
  await run(cwd, ['env', 'TMPDIR=temporary', ...treeline(inBlocks(SMALL), killedAt('summary- 1'))]);
  const killed = left();
  expect(killed).toHaveLength(1);
  vi.stubEnv('TMPDIR', join(cwd, 'temporary'));
  onTestFinished(vi.unstubAllEnvs);
  const live = await buildTreeInBlocks(new File([scanOf()], 'scan.nrrd'), OPTIONS);
  const own = left();
  expect(own).toEqual([expect.not.stringContaining(killed[0])]);

  const unclosed = `
    import { readFileSync } from 'node:fs';
    import { buildTreeInBlocks } from '${pathToFileURL(join(ROOT, 'dist/lib/index.js'))}';
    await buildTreeInBlocks({ name: 'scan.nrrd', data: readFileSync('scan.nrrd') }, ${JSON.stringify(OPTIONS)});`;
  await succeed(cwd, ['env', 'TMPDIR=temporary', TREELINE[0], '--input-type=module', '--eval', unclosed]);
  expect(left()).toEqual(own);
  live.close();
  expect(left()).toEqual([]);
});

test('the library names a wrong argument, and passes on what onProgress throws', async () => {
  const file = new File([scanOf()], 'scan.nrrd');
  for (const name of ['work', 'signal', 'onProgress'])
    await expect(buildTreeInBlocks(file, { ...OPTIONS, [name]: 5 })).rejects.toThrow(`${name} must be`);
  const thrown = new Error('mine');
  const onProgress = () => {
    throw thrown;
  };
  await expect(buildTreeInBlocks(file, { ...OPTIONS, onProgress })).rejects.toBe(thrown);
  const tree = await buildTreeInBlocks(file, OPTIONS);
  await expect(buffer(tree.write('nope'))).rejects.toThrow(/output must be one of .*mask.*not nope/);
  await expect(buffer(tree.write('mask'))).rejects.toThrow('fileName must be');
  tree.close();
  await expect(buffer(tree.write('mask', 'mask.raw'))).rejects.toThrow('closed');
});
