import { describe, expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { SAMPLE_ARRAYS, SAMPLE_TYPES } from '../../src/field/samples.ts';
import { DIMS, file, join, PLANE, pack, SLICES, VALUES } from './files/field.ts';
import { cube, fitsImage, fitsUnit, metaImage, mrc, nifti, npy, nrrd } from './files/volumes.ts';
import { fieldOf, messageFor, near, open, valuesIn, valuesOf } from './helpers.ts';

const LATER = VALUES.map((value) => value + 200);
const BOTH = [...VALUES, ...LATER];

/** Where the first sample lies, and the next one along each axis. */
async function corners(bytes) {
  const field = await fieldOf(bytes);
  return [0, 1, DIMS[0], PLANE].flatMap((vertex) => position(field, vertex));
}

describe('geometry', () => {
  // A quarter turn about z, with steps of 2, 3 and 4.
  const TURNED = near([10, 20, 30, 10, 22, 30, 7, 20, 30, 10, 20, 34]);
  const qform = [
    [252, 'int16', [1]],
    [256, 'float32', [0, 0, Math.SQRT1_2, 10, 20, 30]],
  ];
  const sform = [
    [252, 'int16', [1, 1]],
    [280, 'float32', [0, -3, 0, 10, 2, 0, 0, 20, 0, 0, 4, 30]],
  ];
  const directions = { 'space directions': '(0,2,0) (-3,0,0) (0,0,4)', 'space origin': '(10,20,30)' };

  test.each([
    ['NRRD', 'LPS', nrrd({ space: 'left-posterior-superior', ...directions })],
    [
      'MetaImage',
      'LPS',
      metaImage({ TransformMatrix: '0 1 0 -1 0 0 0 0 1', ElementSpacing: '2 3 4', Offset: '10 20 30' }),
    ],
    ['a qform', 'RAS', nifti({ fields: qform })],
    ['an sform, which outranks the qform,', 'RAS', nifti({ fields: sform })],
  ])('%s places a turned grid in %s', async (_, space, bytes) => {
    expect(await corners(bytes)).toEqual(TURNED);
    expect((await fieldOf(bytes)).space).toBe(space);
  });

  test('a negative qfac mirrors z', async () => {
    expect((await corners(nifti({ fields: [...qform, [76, 'float32', [-1]]] }))).at(-1)).toBeCloseTo(26);
  });

  test('a negative NRRD spacing flips its axis', async () => {
    expect(await fieldOf(nrrd({ spacings: '-2 nan 3' }))).toMatchObject({
      spacing: [2, 1, 3],
      direction: [
        [-1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    });
  });

  test('MRC axes are permuted, and start at their first index', async () => {
    const fields = [
      [16, 'int32', [1, 2, 3, 10, 10, 10]],
      [40, 'float32', [20, 30, 40]],
      [64, 'int32', [3, 1, 2]],
    ];
    expect(await corners(mrc({ fields }))).toEqual(near([4, 9, 4, 4, 9, 8, 6, 9, 4, 4, 12, 4]));
  });

  test("a cube's last axis is x", async () => {
    expect(await corners(cube())).toEqual(near([1, 2, 3, 1, 2, 5, 1, 2.25, 3, 1.5, 2, 3]));
  });
});

describe('values', () => {
  test.each(SAMPLE_TYPES)('%s keeps its type in either byte order', async (type) => {
    for (const endian of ['little', 'big']) {
      const { values } = await fieldOf(nrrd({ type, endian }, pack(type, VALUES, endian === 'big')));
      expect([values.constructor, Array.from(values, Number)]).toEqual([SAMPLE_ARRAYS[type], VALUES]);
    }
  });

  test('64-bit integers keep their last digit, in text too', async () => {
    const { values } = await fieldOf(
      nrrd({ type: 'int64', sizes: '2', encoding: 'text' }, '9007199254740993 -9007199254740993'),
    );
    expect([...values]).toEqual([2n ** 53n + 1n, -(2n ** 53n) - 1n]);
  });

  test.each([
    ['uint8', '300'],
    ['int32', '1.5'],
    ['int16', 'nan'],
    ['uint64', '-1'],
  ])('%s text cannot hold %s', async (type, text) => {
    expect(await messageFor(nrrd({ type, sizes: '1', encoding: 'text' }, text))).toContain(
      `does not fit its type, ${type}`,
    );
  });

  test('half floats are widened', async () => {
    const bytes = npy({ descr: '<f2', shape: [4] }, pack('uint16', [0x3c00, 0xc100, 1, 0x7e00]));
    expect(await valuesIn(bytes)).toEqual([1, -2.5, 2 ** -24, NaN]);
  });

  test('a scale gives integers where it can, and float64 otherwise', async () => {
    for (const [slope, Type] of [
      [1, Int16Array],
      [1000, Int32Array],
      [0.25, Float64Array],
    ]) {
      const { values } = await fieldOf(nifti({ fields: [[112, 'float32', [slope, -1024]]] }));
      expect(values).toEqual(Type.from(VALUES, (value) => value * slope - 1024));
    }
  });

  test('a FITS blank is matched before scaling', async () => {
    expect(await valuesIn(fitsImage({ BZERO: 32768, BLANK: 10 }))).toEqual(
      VALUES.map((value) => (value === 10 ? NaN : value + 32768)),
    );
  });

  test('vectors give their length, wherever their axis lies', async () => {
    const [x, y] = [3, 4].map((factor) => VALUES.map((value) => factor * value));
    const mixed = pack(
      'int16',
      x.flatMap((value, i) => [value, y[i]]),
    );
    for (const bytes of [
      nrrd({ sizes: '2 7 5 4', kinds: 'vector domain domain domain' }, mixed),
      nrrd({ sizes: '7 5 4 2', kinds: 'domain domain domain vector' }, pack('int16', [...x, ...y])),
      metaImage({ ElementNumberOfChannels: 2 }, mixed),
      nifti({ dims: [...DIMS, 1, 2] }, [...x, ...y]),
    ]) {
      const { field, notes } = await open(bytes);
      expect([valuesOf(field), notes.join()]).toEqual([
        VALUES.map((value) => 5 * value),
        expect.stringContaining('magnitude'),
      ]);
    }
  });

  test('samples that spell line ends or a signature stay samples', async () => {
    expect(await valuesIn(nrrd({ type: 'uchar', sizes: '4' }, '\n\r\n\n'))).toEqual([10, 13, 10, 10]);
    expect(await valuesIn([file('a_2x2_uint8.raw', [0x1f, 0x8b, 8, 0])])).toEqual([0x1f, 0x8b, 8, 0]);
  });
});

describe('choices', () => {
  const dims = [...DIMS, 2];
  test.each([
    ['NRRD', nrrd({ sizes: dims.join(' ') }, pack('int16', BOTH))],
    [
      'NRRD with its list first',
      nrrd(
        { sizes: '2 7 5 4', kinds: 'list domain domain domain' },
        pack(
          'int16',
          VALUES.flatMap((value, i) => [value, LATER[i]]),
        ),
      ),
    ],
    ['MetaImage', metaImage({ NDims: 4, DimSize: dims.join(' ') }, pack('int16', BOTH))],
    ['NIfTI', nifti({ dims }, BOTH)],
    ['NumPy', npy({ shape: dims.toReversed() }, pack('int16', BOTH))],
    ['FITS', fitsImage({ dims }, BOTH)],
    [
      'MRC',
      mrc(
        {
          fields: [
            [8, 'int32', [8]],
            [88, 'int32', [401]],
          ],
        },
        pack('float32', BOTH),
      ),
    ],
  ])('%s has frames', async (_, bytes) => {
    const { field, choices } = await open(bytes);
    expect([valuesOf(field), choices]).toEqual([VALUES, { frames: { count: 2, chosen: 0 } }]);
    expect(await valuesIn(bytes, { frame: 1 })).toEqual(LATER);
    expect(await messageFor(bytes, { frame: 2 })).toMatch(/--frame from 0 to 1/);
  });

  const table = fitsUnit(
    { XTENSION: "'BINTABLE'", BITPIX: 8, NAXIS: 2, NAXIS1: 10, NAXIS2: 200, PCOUNT: 2000 },
    Buffer.alloc(4000),
  );
  const images = [fitsImage({ EXTNAME: "'SCI'" }), fitsImage({ EXTNAME: "'ERR'" }, LATER)];
  test.each([
    ['FITS', ['SCI', 'ERR'], join(fitsUnit({ SIMPLE: 'T', BITPIX: 8, NAXIS: 0 }), table, ...images)],
    [
      'a cube',
      ['orbital 5', 'orbital 6'],
      cube(
        { atoms: -1, orbitals: '2 5 6\n' },
        VALUES.flatMap((value, i) => [value, LATER[i]]),
      ),
    ],
  ])('%s has arrays', async (_, all, bytes) => {
    const { field, choices } = await open(bytes);
    expect([valuesOf(field), choices.arrays]).toEqual([VALUES, { all, chosen: all[0] }]);
    expect(await valuesIn(bytes, { array: all[1] })).toEqual(LATER);
    expect(await messageFor(bytes, { array: 'other' })).toContain(all[1]);
  });

  test('a choice that a file does not have is refused', async () => {
    expect(await messageFor(nrrd(), { frame: 1 })).toMatch(/leave out --frame/);
    expect(await messageFor(nrrd(), { array: 'a' })).toMatch(/Leave out --array/);
    expect(
      await messageFor(nrrd(), {
        crop: [
          [0, 8],
          [0, 5],
          [0, 4],
        ],
      }),
    ).toMatch(/within 0:7,0:5,0:4/);
  });

  test("a raw file's size and type are asked for, and outrank its name", async () => {
    const bytes = pack('int16', SLICES[0]);
    await expect(open([file('a.raw', bytes)])).rejects.toMatchObject({ remedy: { kind: 'describe-raw', bytes: 70 } });
    const raw = { dims: [7, 5, 1], type: 'int16' };
    const { field, choices } = await open([file('a_70x1x1_uint8.raw', bytes)], raw);
    expect([valuesOf(field), choices]).toEqual([SLICES[0], { raw }]);
    expect(await messageFor(bytes, { ...raw, type: 'uint8' })).toMatch(/70 bytes does not match 7x5x1 uint8/);
  });
});
