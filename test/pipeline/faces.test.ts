// The page, the command and the library give the same bytes.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { computeWork } from '../../src/app/session/computing.ts';
import { commandFor } from '../../src/app/state/command.ts';
import { createProgram } from '../../src/cli/program.ts';
import { createEngine } from '../../src/engine/engine.ts';
import { buildTree, readField } from '../../src/index.ts';
import { segment } from '../../src/pipeline/run.ts';
import { optionsOf, parseAddress, printOptions, settingsFor, without } from '../../src/pipeline/settings.ts';
import { simplificationOf } from '../../src/pipeline/steps/simplify.ts';
import { folderWith, hills, hillsHeader, hillsNrrd, hillsRaw } from '../cli/helpers.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

const OUTPUTS = {
  labels: 'l.npy',
  mask: 'm.nrrd',
  simplified: 's.nii',
  features: 'f.csv',
  arcs: 'a.csv',
  nodes: 'n.json',
  branches: 'b.csv',
};

/** Runs a line as a shell would split it, in this process. Returns what it printed. */
async function command(folder: string, line: string): Promise<string> {
  const words = execFileSync('sh', ['-c', `treeline() { printf '%s\\0' "$@"; }; ${line}`], { encoding: 'utf8' });
  const [log, before] = [vi.spyOn(console, 'log').mockReturnValue(), process.cwd()];
  vi.spyOn(console, 'error').mockReturnValue();
  process.chdir(folder);
  try {
    await createProgram().parseAsync(words.split('\0').slice(0, -1), { from: 'user' });
    return log.mock.calls.join('\n');
  } finally {
    process.chdir(before);
    vi.restoreAllMocks();
  }
}

it.each([
  [{ 'scan.nrrd': hillsNrrd }, 'persistence=0.7&min-size=3'],
  [{ "Ann's scan $1.nrrd": hillsNrrd }, 'kind=split&smooth=0.6&floor=-0.25&keep=4&regions=basins&connectivity=26'],
  [{ 'scan.nrrd': hillsNrrd }, 'kind=split&floor=9&persistence=0.2&regions=islands&islands-from=lowest'],
  [
    { '-scan.bin': hillsRaw },
    'dims=24x10x6&type=float32&crop=1:,0:9,:&spacing=0.3,0.7,1.1&kind=join&ceiling=50&persistence=1%25',
  ],
  [
    { 'set/a.nhdr': `${hillsHeader}data file: a.raw\n`, 'set/a.raw': hillsRaw },
    'kind=split&floor=9&distance&persistence=1e-7&regions=basins&connectivity=faces&threads=1&method=direct',
  ],
])('"Copy as command" and the library reproduce the page\'s exports: %#', async (named, address) => {
  const settings = parseAddress(new URLSearchParams(address));
  const files = Object.entries(named).map(([name, bytes]) => ({ name, blob: new Blob([bytes]) }));
  const recipe = { kind: 'contour', method: 'reduced', ...settings, input: { files } } as const;
  const around = { engineWith: () => engine, signal: new AbortController().signal, report() {} };
  const work = await computeWork({ id: 1, recipe, whole: true }, undefined, around);
  const pruning = simplificationOf(settings);

  const folder = folderWith(named);
  await command(
    folder,
    commandFor({ work: { ...work, recipe: without(recipe, 'simplify', 'measure') }, pruning }, OUTPUTS),
  );
  const sources = files.map(({ name, blob }) => ({ name, data: blob }));
  const { field } = await readField(sources, settingsFor(settings, 'read'));
  const tree = (await buildTree(field, settings)).simplify({ ...pruning.threshold, minSize: pruning.minSize });
  expect(tree.branches.leaf.length).toBeGreaterThan(2);
  for (const [output, name] of Object.entries(OUTPUTS)) {
    const exported = Buffer.concat(await work.segmentation.at(pruning).write(output, name)).toString('latin1');
    expect(readFileSync(join(folder, name), 'latin1'), output).toBe(exported);
    expect(Buffer.concat(await tree.write(output, name)).toString('latin1'), output).toBe(exported);
  }
});

it('flattens a tree that was built without its weakest branches as it does the whole one', async () => {
  const read = async () => ({ field: hills, format: '', choices: {}, notes: [] });
  const flattened = async (from?) => {
    const results = await segment({}, { engine, read, from });
    expect(Boolean(results.tree.presimplified?.below)).toBe(Boolean(from));
    return Buffer.concat(await results.at(simplificationOf({ keep: 3 })).write('simplified', 's.raw'));
  };
  const whole = await flattened();
  expect([whole.equals(await flattened(() => ({ keep: 10 }))), whole.equals(hillsRaw)]).toEqual([true, false]);
});

it('measures the samples as they were read, in regions of the prepared field', async () => {
  const folder = folderWith({ 'row_9x1x1_uint8.raw': Uint8Array.of(0, 10, 20, 60, 0, 7, 7, 0, 0) });
  const options = '--kind split --floor 0 --distance --persistence 0.5 --regions basins --features f.json --mask m.raw';
  await command(folder, `treeline tree row_9x1x1_uint8.raw ${options}`);
  expect([...new Int32Array(Uint8Array.from(readFileSync(join(folder, 'm.raw'))).buffer)]).toEqual([
    0, 1, 1, 1, 0, 2, 2, 0, 0,
  ]);
  expect(JSON.parse(readFileSync(join(folder, 'f.json'), 'utf8'))).toMatchObject([
    { feature: 1, persistence: 2, extremum: 2, extremumValue: 2, size: 3, sum: 90 },
    { feature: 2, persistence: 1, size: 2, sum: 14 },
  ]);
});

it('takes every option in the address, under the name of its flag', () => {
  const texts = {
    ...{ array: 'a b', frame: '2', series: '1.2', dims: '4x5x6', type: 'int16', 'big-endian': 'true', offset: '8' },
    ...{ axes: 'ZYX', spacing: '1,2,0.5', 'merge-points': 'true', missing: '-1', crop: '0:2,1:,0:', downsample: '2' },
    ...{
      smooth: '1.5',
      floor: '-3',
      ceiling: '9',
      distance: 'true',
      kind: 'join',
      connectivity: 'full',
      'islands-from': 'lowest',
    },
    ...{ periodic: 'xz', 'fill-holes': 'true', 'smooth-distance': '1', shape: 'true', measure: 'a', where: 'size>=3' },
    ...{ frames: '1:9:2', track: 'true', reach: '4', gap: '1' },
    ...{ method: 'direct', threads: '3', persistence: '5%', keep: '7', 'min-size': '4', regions: 'basins' },
  };
  const printed = printOptions(parseAddress(new URLSearchParams(texts)));
  const shaping = optionsOf().filter(({ flag, incidental }) => flag in texts || !incidental);
  expect(Object.fromEntries(shaping.map(({ flag, name }) => [flag, printed[name]]))).toEqual(texts);
});

it('describes the prepared field in `info`', async () => {
  const folder = folderWith({ 'row_7x1x1_uint8.raw': Uint8Array.of(0, 9, 9, 9, 9, 1, 9) });
  const line = 'treeline info row_7x1x1_uint8.raw --spacing 2,1,1 --floor 1 --distance --probe 0,1,2 --json';
  const probes = [
    [0, null],
    [1, 2],
    [2, 4],
  ];
  const prepared = { min: 2, max: 4, missing: 2, probes, type: 'float32', space: null };
  expect(JSON.parse(await command(folder, line))).toMatchObject(prepared);
  const placed = 'NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 1 1\nspace: RAS\nspace units: "mm" "mm" "mm"\n';
  const scan = `${placed}space directions: (1,0,0) (0,1,0) (0,0,1)\nencoding: raw\n\nab`;
  const told = await command(folderWith({ 'a.nrrd': scan }), 'treeline info a.nrrd --json');
  expect(JSON.parse(told)).toMatchObject({ space: 'RAS', unit: 'mm' });
});

it('refuses an option that is given twice, unless it can be repeated', async () => {
  const folder = folderWith({ 'scan.nrrd': hillsNrrd });
  const write = vi.spyOn(process.stderr, 'write');
  for (const twice of ['--keep 2 --keep 3', '--mask a.raw --mask b.raw']) {
    write.mockReturnValue(true);
    await expect(command(folder, `treeline tree scan.nrrd ${twice}`)).rejects.toThrow('more than once');
  }
  await command(folder, "treeline tree scan.nrrd --keep 9 --where 'feature>1' --where 'feature<4' --features f.json");
  expect(JSON.parse(readFileSync(join(folder, 'f.json'), 'utf8'))).toHaveLength(2);
});

it('checks the values that a program gives', async () => {
  for (const options of [{ smooth: -1 }, { floor: Number.NaN }, { connectivity: 'edges' }, { regions: 'all' }])
    await expect(buildTree(hills, options as never)).rejects.toThrow(new RegExp(`^${Object.keys(options)}: `));
  const tree = await buildTree(hills);
  expect(() => tree.simplify({ regions: 'basins' })).toThrow('basins need a join or split tree');
});

describe('a folder as an output', () => {
  const line = 'treeline tree scan.nrrd --threads 1 --keep 3';

  it('replaces an earlier Zarr of ours whole', async () => {
    const folder = folderWith({ 'scan.nrrd': hillsNrrd });
    await command(folder, `${line} --crop 0:9,:,: --mask m.zarr`);
    await command(folder, `${line} --mask m.zarr/`);
    expect(readdirSync(folder).sort()).toEqual(['m.zarr', 'scan.nrrd']);
    expect(readdirSync(join(folder, 'm.zarr')).sort()).toEqual(['.zattrs', '.zgroup', '0']);
    expect(JSON.parse(readFileSync(join(folder, 'm.zarr/0/.zarray'), 'utf8')).shape).toEqual([6, 10, 24]);
  });

  it('goes over no other folder, no input and no other output', async () => {
    const folder = folderWith({
      'scan.nrrd': hillsNrrd,
      'notes.zarr/a.txt': '',
      'in.zarr/.zgroup': '{}',
      'in.zarr/scan.nrrd': hillsNrrd,
    });
    await expect(command(folder, `${line} --mask notes.zarr`)).rejects.toThrow('is not a Zarr folder');
    await expect(command(folder, 'treeline tree in.zarr/scan.nrrd --mask in.zarr')).rejects.toThrow('it is an input');
    await expect(command(folder, `${line} --mask in.zarr --arcs in.zarr/a.csv`)).rejects.toThrow('two outputs');
    expect(['notes.zarr/a.txt', 'in.zarr/scan.nrrd'].map((path) => existsSync(join(folder, path)))).toEqual([
      true,
      true,
    ]);
  });

  it('is not left behind when another output is refused half-way', async () => {
    const folder = folderWith({ 'a_3x1x1_float64.raw': Buffer.from(Float64Array.of(0.1, 0.3, 0.2).buffer) });
    const refused = command(folder, 'treeline tree a_3x1x1_float64.raw --threads 1 --mask m.zarr --simplified s.mrc');
    await expect(refused).rejects.toThrow(/^s\.mrc: /);
    expect(readdirSync(folder)).toEqual(['a_3x1x1_float64.raw']);
  });
});
