import { describe, expect, test } from 'vitest';
import { findRuns } from '../../src/io/detect/runs.ts';
import { permutation } from '../meshes/shapes.ts';
import { file, pack, SLICES, VALUES } from './files/field.ts';
import { png, tiff } from './files/images.ts';
import { npy } from './files/volumes.ts';
import { messageFor, open, valuesIn } from './helpers.ts';

test.each([
  'z_1.0um z_1.25um z_1.5um z_2um z_10um',
  'plane_-10 plane_-2 plane_-1 plane_0 plane_+1 plane_2',
  'plane_-3 plane_-2 plane_-1',
  'z-0.5 z-0.25 z0.0 z0.25',
  'slice-1 slice-2 slice-10',
  'slice--2 slice--1 slice-0 slice-1',
  '-2 -1 0 1',
  '2024-05-1 2024-05-2 2024-05-10',
  'scan1.1 scan1.2 scan1.9 scan1.10 scan1.11',
  '1.2.840.9 1.2.840.10 1.2.840.11',
  'a1.001 a1.002 a1.003 | a2.001 a2.002 a2.003',
  'sample1_01 sample1_02 | sample2_01 sample2_02 | sample3_01 sample3_02',
  'cells_1_c1 cells_2_c1 | cells_1_c2 cells_2_c2 | cells_1_c3 cells_2_c3',
  'cells_t001_c001 cells_t002_c001 | cells_t001_c002 cells_t002_c002',
  'z1_t001 z2_t001 | z1_t002 z2_t002 | z1_t003 z2_t003',
  'cells_ch1 | cells_ch2',
  'a1_7 | a2_8',
  'a1 a2 | b1 b2 | c/a1 c/a2',
])('names make the runs %s', (written) => {
  const runs = written.split(' | ').map((run) => run.split(' ').map((name) => `${name}.tif`));
  const names = runs.flat();
  const shuffled = Array.from(permutation(names.length, 3), (index) => names[index]);
  const found = findRuns(shuffled, (name) => name).map(({ members }) => members);
  expect(found.sort()).toEqual(runs.sort());
});

test('two files of one number are not both in a run', () => {
  const runs = findRuns(['a1.tif', 'a2.tif', 'a1.tiff'], (name) => name);
  expect(runs.map(({ members }) => members)).toEqual([['a1.tif', 'a2.tif'], ['a1.tiff']]);
});

describe('a run', () => {
  const named = (names) => SLICES.map((slice, z) => file(names[z], png(slice))).reverse();

  test('is read in the order of its signed decimals, and these are no gap', async () => {
    const { field, notes } = await open(named(['z_-0.33.png', 'z_0.png', 'z_0.33.png', 'z_0.67.png']));
    expect([[...field.values], notes]).toEqual([VALUES, []]);
  });

  test('is never merged with another', async () => {
    const files = named(['s1_01.png', 's1_02.png', 's2_01.png', 's2_02.png']);
    expect(await messageFor(files)).toMatch(/1 for s1_01.png to s1_02.png; 2 for s2_01.png to s2_02.png/);
    expect(await valuesIn(files, { series: '2' })).toEqual(SLICES.slice(2).flat());
  });

  test('may be frames or channels', async () => {
    const files = named(['1.png', '2.png', '3.png', '4.png']);
    expect((await open(files)).axes).toEqual({ letters: 'ZYX', sizes: [4, 5, 7] });
    expect(await valuesIn(files, { axes: 'TYX', frame: 2 })).toEqual(SLICES[2]);
    expect(await valuesIn(files, { axes: 'CYX', array: '2.png' })).toEqual(SLICES[1]);
    expect(await messageFor(files, { axes: 'XYZ' })).toMatch(/does not fit a run/);
  });

  test('of volumes is offered as frames', async () => {
    const files = [file('t1.tif', tiff(SLICES.toReversed())), file('t2.tif', tiff(SLICES))];
    expect(await messageFor(files)).toMatch(/whole volume.*--axes TZYX/);
    expect(await valuesIn(files, { axes: 'TZYX', frame: 1 })).toEqual(VALUES);
  });

  test('of arrays with colours last is offered as such', async () => {
    const files = [0, 1].map((z) => file(`${z}.npy`, npy({ shape: [5, 7, 2] }, pack('int16', VALUES.slice(70 * z)))));
    expect(await messageFor(files)).toMatch(/--axes ZYXC/);
    expect(await valuesIn(files, { axes: 'ZYXC', array: 'channel 2' })).toEqual(VALUES.filter((_, i) => i % 2));
  });
});
