// The command on a field that does not fit in the memory that it is given.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, run, succeed, TREELINE, treeline } from '../cli/helpers.ts';
import { hasProgram } from '../export/tools.ts';
import { isThorough } from '../thorough.ts';
import {
  expectSameFolders,
  filesUnder,
  inBlocks,
  into,
  JOB,
  killedAt,
  prepared,
  scanOf,
  TIGHT,
  USUAL,
  whole,
} from './scan.ts';

const slow = test.runIf(isThorough);

/** The first, and in a thorough run all. */
const some = (cases) => (isThorough ? cases : cases.slice(0, 1));

test.each(
  some([
    [JOB, ['mask.zarr', 'labels.nii.gz', 'simplified.fits', 'features.csv', 'arcs.csv', 'nodes.json', 'branches.vtu']],
    [
      '--kind join --keep 9 --min-size 40 --ceiling 1900 --regions basins',
      ['mask.tif', 'labels.vti', 'simplified.zarr'],
    ],
    ['--kind split --persistence 8% --smooth 1 --connectivity full', ['mask.mrc', 'labels.npy', 'simplified.nrrd']],
    [`${JOB} --connectivity faces --crop 3:,5:,: --floor 1500`, ['mask.zarr.zip', 'labels.nii', 'features.csv']],
  ]),
)('writes the bytes of the whole field, and leaves no scratch files: %s', async (job, names) => {
  const cwd = prepared();
  await whole(cwd, job, names);
  const said = await succeed(cwd, ['env', 'TMPDIR=temporary', ...treeline(inBlocks('--json', job, names))]);
  expect(JSON.parse(said).blocks).toBeGreaterThan(3);
  expectSameFolders(cwd, 'tiled', 'whole');
  expect(readdirSync(join(cwd, 'temporary'))).toEqual([]);
});

test.each([
  ['--persistence 200', /a contour tree cannot be computed block by block.*--kind split/],
  [`${JOB} --floor 2000 --distance`, /--distance cannot be computed block by block/],
  ['--kind split', /no threshold cannot.*--persistence or --keep/],
  ['--kind split --keep 100000', /more than \d+ branches.*--keep under/],
  ['--kind split --persistence 1', /more than \d+ branches.*higher --persistence/],
  [`${JOB} --floor 9000`, /floor/],
])('refuses %s, with a way out', async (job, message) => {
  const cwd = prepared();
  const { status, stderr } = await run(cwd, treeline(inBlocks('', job)));
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(stderr).toContain('scan.nrrd');
  expect(readdirSync(join(cwd, 'tiled'))).toEqual([]);
});

test.each(some(['summary- 3', 'merged 1', 'sizes- 3']))('goes on after it is killed at %s', async (when) => {
  const cwd = prepared();
  await whole(cwd);
  expect((await run(cwd, treeline(inBlocks('--work work'), killedAt(when)))).signal).toBe('SIGKILL');
  expect(readdirSync(join(cwd, 'tiled'))).toEqual([]);
  const done = filesUnder(join(cwd, 'work')).filter((name) => /(summary|sizes)-/.test(name));
  const times = () => done.map((name) => statSync(join(cwd, 'work', name)).mtimeMs);
  const before = times();

  const { status, stderr } = await run(cwd, treeline(inBlocks('--work work')));
  expect([status, stderr]).toEqual([0, expect.stringContaining('went on')]);
  expect(done.length).toBeGreaterThan(1);
  expect(times()).toEqual(before);
  expectSameFolders(cwd, 'tiled', 'whole');
});

slow('begins again when the input or an option has changed', async () => {
  const cwd = prepared();
  await succeed(cwd, treeline(inBlocks('--work work')));
  writeFileSync(join(cwd, 'scan.nrrd'), scanOf(2));
  for (const job of [JOB, '--kind join --persistence 200']) {
    await whole(cwd, job);
    expect((await run(cwd, treeline(inBlocks('--work work', job)))).stderr).toContain('have changed');
    expectSameFolders(cwd, 'tiled', 'whole');
    expect(readdirSync(join(cwd, 'work/treeline-blocks'))).toHaveLength(1);
  }
});

slow('says that there is no room, writes nothing, and goes on when there is', async () => {
  const cwd = prepared();
  await whole(cwd);
  const limited = ['sh', '-c', 'ulimit -f 100; exec "$@"', 'sh', ...TREELINE];
  const { status, stderr } = await run(cwd, treeline(inBlocks('--work work'), limited));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/work: the scratch files cannot be written.*Make room/)]);
  expect(readdirSync(join(cwd, 'tiled'))).toEqual([]);
  await succeed(cwd, treeline(inBlocks('--work work')));
  expectSameFolders(cwd, 'tiled', 'whole');
});

slow('runs stage by stage, in any order of ranges, each as often as asked', async () => {
  const cwd = prepared();
  writeFileSync(join(cwd, 'other.nrrd'), scanOf(2));
  const job = `${JOB} --regions basins --floor otsu --shape --measure other.nrrd --where size>9`;
  const names = [...USUAL, 'contacts.csv'];
  await whole(cwd, job, names);
  const stage = (words) => treeline(`blocks ${words} --work work`);
  const plan = stage(`plan scan.nrrd ${job} ${TIGHT} ${into('tiled', names)} --json`);
  const { blocks } = JSON.parse(await succeed(cwd, plan));
  await succeed(cwd, stage(`build 2:${blocks}`));
  expect(await run(cwd, stage('merge'))).toMatchObject({ status: 1, stderr: expect.stringContaining('in order') });
  for (const words of ['build 0:3', 'merge', 'merge', 'label 1/2', 'label 0/2', 'label 1/2', 'write 1/2', 'write'])
    await succeed(cwd, stage(words));
  expect(filesUnder(join(cwd, 'tiled')).filter((name) => !name.startsWith('.'))).toEqual([]);
  for (let i = 0; i < 2; i++) {
    await succeed(cwd, stage('finish'));
    expectSameFolders(cwd, 'tiled', 'whole');
  }
});

slow("the stages write a mask among their input's labels", async () => {
  const cwd = prepared();
  for (const folder of ['whole', 'tiled'])
    await succeed(cwd, treeline(`tree scan.nrrd ${JOB} --simplified ${folder}/i.zarr`));
  const call = (folder) => `${folder}/i.zarr ${JOB} --mask ${folder}/i.zarr/labels/cells`;
  await succeed(cwd, treeline(`tree ${call('whole')}`));
  for (const words of [`plan ${call('tiled')} ${TIGHT}`, 'build', 'merge', 'label', 'write 0/2', 'finish', 'finish'])
    await succeed(cwd, treeline(`blocks ${words} --work work`));
  expectSameFolders(cwd, 'tiled', 'whole');
});

test.runIf(isThorough && hasProgram('snakemake'))(
  'Snakemake runs the stages side by side, and survives a killed job',
  async () => {
    const cwd = prepared();
    await whole(cwd);
    const config = {
      input: 'scan.nrrd',
      work: 'work',
      parts: 3,
      options: `${JOB} --memory 64M ${into('tiled', USUAL)}`,
      treeline: killedAt('summary- 2')
        .map((word) => `'${word}'`)
        .join(' '),
    };
    writeFileSync(join(cwd, 'job.json'), JSON.stringify(config));
    const workflow = ['--snakefile', join(ROOT, 'workflow/Snakefile'), '--configfile', 'job.json'];
    const { status, stderr } = await run(cwd, ['snakemake', ...workflow, '--cores', '3', '--retries', '1']);
    expect(status, stderr).toBe(0);
    expect(new Set(stderr.match(/mem_mb=\d+/g))).toEqual(new Set(['mem_mb=367']));
    expect(readFileSync(join(cwd, 'killed'), 'utf8')).toContain('summary-');
    expectSameFolders(cwd, 'tiled', 'whole');
  },
);
