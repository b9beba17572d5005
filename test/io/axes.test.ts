import { describe, expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { arrangeAxes } from '../../src/io/arrays/axes.ts';
import { parseOptions } from '../../src/pipeline/settings.ts';
import { GRIDS, MESHES, zip } from './files/examples.ts';
import { DIMS, file, join, pack, VALUES } from './files/field.ts';
import { nifti, npy } from './files/volumes.ts';
import { fieldOf, messageFor, open, valuesIn, valuesOf } from './helpers.ts';

const count = (length) => Array.from({ length }, (_, i) => i);
const product = (sizes) => sizes.reduce((a, b) => a * b, 1);
const counting = (shape, fortran = 'False') => npy({ shape, fortran }, pack('int16', count(product(shape))));

const permutations = (letters) =>
  letters.length <= 1
    ? [letters]
    : [...letters].flatMap((letter) => permutations(letters.replace(letter, '')).map((rest) => letter + rest));

describe('the axes of an array', () => {
  const SIZES = { T: 2, C: 3, Z: 4, Y: 5, X: 6 };

  test.each(['False', 'True'])('may come in any order, where fortran_order is %s', async (fortran) => {
    for (const axes of permutations('TCZYX')) {
      const bytes = counting(
        [...axes].map((letter) => SIZES[letter]),
        fortran,
      );
      const slowestFirst = fortran === 'True' ? [...axes].reverse() : [...axes];
      const expected = count(2 * 2 * 3).map((i) => {
        const at = { T: 1, C: 2, X: 1 + 2 * (i % 3), Y: 2 * (Math.floor(i / 3) % 2), Z: 1 + 2 * Math.floor(i / 6) };
        return slowestFirst.reduce((index, letter) => index * SIZES[letter] + at[letter], 0);
      });
      const options = parseOptions({ axes, frame: '1', array: 'channel 3', crop: '1:6,0:4,1:4', downsample: '2' });
      expect(await valuesIn(bytes, options), axes).toEqual(expected);
    }
  });

  test.each([
    [[4, 5, 7], 'False', 'zyx'],
    [[7, 5, 4], 'True', 'xyz'],
    [[7, 5], 'True', 'xy'],
    [[1, 4, 5, 7, 1], 'False', '1zyx1'],
    [[2, 4, 5, 7], 'False', 'zyx'],
  ])('of shape %j, where fortran_order is %s, are recorded as %s', async (shape, fortran, order) => {
    expect((await fieldOf(counting(shape, fortran))).arrayOrder).toBe(order);
  });

  test.each([
    [[9, 13, 3], 'YXC', [13, 9, 1]],
    [[7, 9, 13, 3], 'ZYXC', [13, 9, 7]],
  ])('of shape %j may end in colours, and a note offers --axes %s', async (shape, axes, dims) => {
    expect((await open(counting(shape))).notes.join()).toContain(`--axes ${axes}.`);
    const { field, choices, notes } = await open(counting(shape), { axes });
    expect([field.dims, choices.arrays.all.length, notes]).toEqual([dims, 3, []]);
  });

  test('get a note where time is guessed, and none as a plain volume', async () => {
    expect((await open(counting([2, 6, 7, 8]))).notes.join()).toMatch(/taken as TZYX/);
    expect((await open(counting([6, 7, 8]))).notes).toEqual([]);
  });

  test('must each get a letter', async () => {
    expect(await messageFor(counting([6, 7, 8]), { axes: 'YX' })).toMatch(/names 2 axes, but it has 3.*such as ZYX/);
    for (const axes of ['ZYY', 'TC', 'ABC']) expect(() => parseOptions({ axes })).toThrow(/TCZYX/);
  });

  test('come to one unit, or say that they cannot', () => {
    const z = { size: 3, kind: 'z', positions: [0, 0.2, 0.5], unit: 'µm' };
    const x = { size: 2, kind: 'x', step: -65, origin: 10, unit: 'nanometer' };
    const { geometry } = arrangeAxes('a', [z, x], {});
    expect([geometry.unit, geometry.axes.map((axis) => [...axis])]).toEqual(['nm', [[10, -55], [0], [0, 200, 500]]]);
    expect(arrangeAxes('a', [{ ...z, unit: 'hPa' }, x], {}).notes.join()).toMatch(/x in nm, z in hPa/);
  });
});

describe('the members of an .npz', () => {
  const npz = [
    zip('a.npz', [file('t.npy', counting([3])), file('u1.npy', counting([4, 5])), file('u2.npy', counting([5, 2, 2]))]),
  ];

  test('are arrays, of which the largest is taken', async () => {
    expect((await open(npz)).choices).toEqual({ arrays: { all: ['t', 'u1', 'u2'], chosen: 'u1' } });
    expect(await fieldOf(npz, { array: 'u2' })).toMatchObject({ name: 'a.npz', array: 'u2', dims: [2, 2, 5] });
    expect(await messageFor(npz, { array: 'v' })).toMatch(/no array "v".*"t", "u1", "u2"/);
  });

  test('list their channels, and answer to a number too', async () => {
    const { field, choices } = await open(npz, { array: 'u2, channel 2', axes: 'YXC' });
    expect([field.values[1], choices.arrays.all]).toEqual([3, ['t', 'u1', 'u2, channel 1', 'u2, channel 2']]);
    expect((await fieldOf(npz, { series: '1' })).array).toBe('t');
  });
});

describe('a raw file', () => {
  const described = { dims: DIMS, type: 'int16' };

  test('may be big-endian, and may have a header, even one that looks like another format', async () => {
    const bytes = join('NRRD0004\n', pack('int16', VALUES, true));
    expect(await valuesIn([file('a.raw', bytes)], { ...described, bigEndian: true, offset: 9 })).toEqual(VALUES);
  });

  test('that is too long is offered the offset', async () => {
    const given = [file('a.raw', Buffer.alloc(512), pack('int16', VALUES))];
    expect(await messageFor(given, described)).toMatch(/--offset 512 if/);
    expect(await messageFor(given, { ...described, offset: 600 })).toMatch(/does not match/);
  });
});

test.each([
  ['a.csv', '1,2\n3,4\n'],
  ['a.dat', '# x y\r\n1.5 2e3\r\n3 nan\r\n'],
])('the table %s is not taken for raw samples', async (name, text) => {
  expect(await messageFor([file(name, text)])).toMatch(/a table .*\.npy/);
});

describe('--spacing', () => {
  test('counts before cropping and downsampling, and outranks a header', async () => {
    const field = await fieldOf(nifti(), parseOptions({ spacing: '0.5,1,8', crop: '2:,0:,1:', downsample: '2' }));
    expect([field.spacing, field.origin, field.header]).toEqual([[1, 2, 16], [1, 0, 8], undefined]);
  });

  test('makes an uneven grid even', async () => {
    const axes = 'X_COORDINATES 3 float\n1 2 9\nY_COORDINATES 1 float\n0\nZ_COORDINATES 1 float\n0';
    const text = `# vtk DataFile Version 3.0\nt\nASCII\nDATASET RECTILINEAR_GRID\nDIMENSIONS 3 1 1\n${axes}\nPOINT_DATA 3\nSCALARS v int\n1 2 3\n`;
    expect(position(await fieldOf(text, { spacing: [2, 1, 1] }), 2)).toEqual([5, 0, 0]);
  });

  test('must be positive', async () => {
    expect(() => parseOptions({ spacing: '1,0,1' })).toThrow(/positive/);
    expect(await messageFor(nifti(), { spacing: [1, -1, 1] })).toMatch(/positive/);
  });
});

describe('an option that cannot apply is an error', () => {
  const ANYWHERE = { array: 'nothing', frame: '9', series: '99', axes: 'TTTCZYX' };
  const RAW_ONLY = { dims: '70x2x1', type: 'uint64', bigEndian: 'true', offset: '2' };
  const flagOf = (name) => `--${name.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`;
  async function expectRefused(files, texts) {
    for (const [name, text] of Object.entries(texts))
      expect(await messageFor(files, parseOptions({ [name]: text })), name).toContain(flagOf(name));
  }

  test.each(Object.entries(GRIDS).filter(([name]) => !/^DICOM, (?!implicit)/.test(name)))('%s', async (name, files) => {
    await expectRefused(files, { ...ANYWHERE, mergePoints: 'true', ...(!name.startsWith('raw') && RAW_ONLY) });
  });

  test.each(Object.entries(MESHES))('%s', async (_, files) => {
    await expectRefused(files, { ...ANYWHERE, ...RAW_ONLY, spacing: '1,1,1', crop: '0:1,0:1,0:1', downsample: '2' });
  });

  test('but one that only repeats what the file says is not', async () => {
    const { field } = await open(GRIDS.NRRD, { dims: DIMS, type: 'int16', frame: 0, series: '1', mergePoints: false });
    expect(valuesOf(field)).toEqual(VALUES);
  });
});
