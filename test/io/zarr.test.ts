// The corners of the specifications of Zarr 2, Zarr 3 and OME-NGFF, and chunks that are absent.
import { describe, expect, test } from 'vitest';
import { openGrid } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { zip } from './files/examples.ts';
import { DIMS, file, pack, SLICES, VALUES } from './files/field.ts';
import { zarrOf } from './files/packed.ts';
import { json, pyramid, zarr2, zarr3, zarray } from './files/stores.ts';
import { fieldOf, messageFor, open, valuesIn, valuesOf } from './helpers.ts';

const group = (folder, attributes) => [
  json(`${folder}/.zgroup`, { zarr_format: 2 }),
  json(`${folder}/.zattrs`, attributes),
];
const group3 = (attributes, more = {}) =>
  json('a.zarr/zarr.json', { zarr_format: 3, node_type: 'group', attributes, ...more });

describe('absent chunks', () => {
  const lacking = zarr2().filter(({ name }) => !/0\.1\.\d$/.test(name));
  const NOTE = '2 of the 8 chunks that were read are absent, and got the fill value 0.';

  test('are counted in a folder, a zip and a shard, and not mentioned where there are none', async () => {
    for (const files of [lacking, [zip('a.zip', lacking)]]) expect((await open(files)).notes).toEqual([NOTE]);
    expect((await open(zarr3().slice(0, -1))).notes.join()).toMatch(/^2 of the 18 chunks/);
    for (const files of [zarr2(), zarr3()]) expect((await open(files)).notes).toEqual([]);
  });

  test('are counted once, however many boxes share them', async () => {
    const reader = await openGrid(lacking.map(({ name, buffer }) => bytesSource(name, buffer)));
    expect(reader.notesOnSamples()).toEqual([]);
    for (const z of [0, 1, 2, 3, 0]) await reader.read({ start: [0, 0, z], dims: [DIMS[0], DIMS[1], 1] });
    expect(reader.notesOnSamples()).toEqual([NOTE]);
  });

  test('are an error where there is no other, but not in a crop or in one frame of several', async () => {
    const [metadata] = zarr2();
    expect(await messageFor([metadata])).toMatch(/no samples: all 8 of its chunks are absent/);
    for (const options of [{ crop: DIMS.map(() => [0, 4]) }, { axes: 'TYX' }])
      expect((await open([metadata], options)).notes.join()).toMatch(/^4 of the 4 chunks/);
  });

  test.each([
    ['<u8', 2n ** 64n - 1n],
    ['<i8', -(2n ** 53n) - 1n],
  ])('of %s hold %i exactly, which xarray takes for missing', async (dtype, fill) => {
    const text = JSON.stringify(zarray({ dtype, shape: [2, 2], chunks: [1, 2], compressor: null, fill_value: 'F' }));
    const files = [file('a.zarr/.zarray', text.replace('"F"', `${fill}`)), file('a.zarr/0.0', pack('int64', [5, 6]))];
    expect([...(await fieldOf(files)).values]).toEqual([5n, 6n, fill, fill]);
    const named = json('a.zarr/.zattrs', { _ARRAY_DIMENSIONS: ['y', 'x'] });
    expect(await valuesIn([...files, named])).toEqual([5, 6, Number.NaN, Number.NaN]);
  });
});

describe('Zarr 3', () => {
  test('takes a bare name for an object, and the reverse', async () => {
    const more = { chunk_key_encoding: 'default', data_type: { name: 'int16' } };
    expect(await valuesIn(zarr3('a.zarr', more))).toEqual(VALUES);
  });

  test('passes over only those extensions that say that it may', async () => {
    const extension = { name: 'example.offset' };
    const plain = (codec) => [
      zarr3('a.zarr', {
        codecs: ['bytes', codec],
        chunk_grid: { name: 'regular', configuration: { chunk_shape: DIMS.toReversed() } },
      })[0],
      file('a.zarr/c/0/0/0', pack('int16', VALUES)),
    ];
    for (const [write, what] of [
      [(shift) => zarr3('a.zarr', { shift }), 'extension "shift"'],
      [(shift) => [group3({}, { shift }), ...zarr3('a.zarr/in')], 'extension "shift"'],
      [(one) => zarr3('a.zarr', { storage_transformers: [one] }), 'storage transformer "example.offset"'],
      [plain, 'codec "example.offset"'],
    ]) {
      expect(await messageFor(write(extension))).toContain(`${what} is not supported`);
      expect(await valuesIn(write({ ...extension, must_understand: false }))).toEqual(VALUES);
    }
  });

  test.each([
    [{ zarr_format: 4 }, 'version "4"'],
    [{ chunk_key_encoding: 'hashed' }, 'key encoding "hashed"'],
    [{ chunk_grid: { name: 'rectilinear' } }, 'grid "rectilinear"'],
  ])('names what it cannot read: %j', async (more, what) => {
    expect(await messageFor(zarr3('a.zarr', more))).toContain(what);
  });
});

test("Zarr 2's filters have types and byte orders of their own", async () => {
  const filters = [{ id: 'fixedscaleoffset', dtype: '<i2', astype: '>i4', scale: 10, offset: 3 }];
  const stored = VALUES.map((value) => 10 * (value - 3));
  expect(await valuesIn(zarrOf(null, pack('int32', stored, true), { filters }))).toEqual(VALUES);
});

describe('OME-NGFF', () => {
  const nested = (files) => files.map(({ name, buffer }) => file(name.replace(/(?<=\d)\.(?=\d)/g, '/'), buffer));
  const image = (multiscale) => group('a.zarr', { multiscales: [{ datasets: [{ path: '0' }], ...multiscale }] });

  test.each(['0.2', '0.4', undefined])('%s has either separator where its array states none', async (version) => {
    for (const chunks of [zarr2('a.zarr/0'), nested(zarr2('a.zarr/0'))]) {
      const { field, notes } = await open([...image({ version }), ...chunks]);
      expect([valuesOf(field), notes]).toEqual([VALUES, []]);
    }
  });

  const space = (name) => ({ name, type: 'space', unit: 'micrometer' });
  const transformations = [
    { type: 'scale', scale: [1, 0.5, 0.25] },
    { type: 'translation', translation: [0, 10, 20] },
  ];
  const multiscale = {
    coordinateSystems: [
      { name: 'physical', axes: [{ name: 'c', type: 'channel' }, space('y'), space('x')] },
      { name: 'atlas', axes: [...'zyx'].map(space) },
    ],
    datasets: [
      { path: 's0', coordinateTransformations: [{ type: 'sequence', output: { name: 'physical' }, transformations }] },
    ],
    coordinateTransformations: [
      { type: 'scale', scale: [9, 9, 9], input: { name: 'physical' }, output: { name: 'atlas' } },
    ],
  };
  const ofVersion = (version) => [group3({ ome: { version, multiscales: [multiscale] } }), ...zarr3('a.zarr/s0')];

  test('0.6 lies in the system that its levels name', async () => {
    const field = await fieldOf(ofVersion('0.6'), { array: 'channel 3' });
    expect([valuesOf(field), field.spacing, field.origin]).toEqual([SLICES[2], [0.25, 0.5, 1], [20, 10, 0]]);
    expect(field.header).toMatchObject({
      letters: 'CYX',
      levels: [{ scale: [1, 0.5, 0.25], translation: [0, 10, 20] }],
    });
  });

  test.each(['0.7', '0.10', '1.0'])('%s is refused by name', async (version) => {
    expect(await messageFor(ofVersion(version))).toContain(`OME-Zarr version "${version}" is not supported`);
  });

  test('tells of a transformation that is not applied', async () => {
    const files = [...image({ coordinateTransformations: [{ type: 'affine', affine: [] }] }), ...zarr2('a.zarr/0')];
    expect((await open(files)).notes.join()).toMatch(/"affine" is not applied/);
  });

  test.each([
    ['bioformats2raw', { 'bioformats2raw.layout': 3 }],
    ['a well', { well: { images: [{ path: '0' }] } }],
  ])('has labels in the images of %s', async (_, attributes) => {
    const files = [
      ...[group('a.zarr', attributes), pyramid('a.zarr/0/', 1), zarr2('a.zarr/0/0').slice(0, 2)],
      ...[group('a.zarr/0/labels', { labels: ['nuclei'] }), pyramid('a.zarr/0/labels/nuclei/', 1)],
      zarr2('a.zarr/0/labels/nuclei/0'),
    ].flat();
    expect((await open(files)).choices.arrays.all).toEqual(['0', '0/labels/nuclei']);
    expect(await valuesIn(files, { array: '0/labels/nuclei' })).toEqual(VALUES);
  });
});
