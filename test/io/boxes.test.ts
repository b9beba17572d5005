import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { sampleType } from '../../src/field/samples.ts';
import { openGrid } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { random } from '../meshes/shapes.ts';
import { GRIDS, MESHES } from './files/examples.ts';
import { DIMS, file, join, pack, SLICES, VALUES } from './files/field.ts';
import { png, tiff } from './files/images.ts';
import { fitsImage, mrc, nifti, niftiHeader, npy, nrrd } from './files/volumes.ts';
import { fieldOf, valuesOf } from './helpers.ts';

const sourcesOf = (files) => files.map(({ name, buffer }) => bytesSource(name, buffer));
const perAxis = (make) => [0, 1, 2].map(make);

/** Only the last slice needs the type that the whole has, or holds the value that is missing. */
const late = (value) => VALUES.with(-1, value);
const doubles = (values) => [file('a.npy', npy({ descr: '<f8' }, pack('float64', values)))];
const CASES = [
  ...Object.entries(GRIDS).map(([name, files]) => [name, files, { missing: VALUES[9] }]),
  ['scaled integers', [file('a.nii', nifti({ fields: [[112, 'float32', [3, 0]]] }, late(20000)))], {}],
  ['a scaled blank', [file('a.fits', fitsImage({ BZERO: -5, BLANK: -32768 }, late(-32768)))], {}],
  ['a rounded missing value', doubles(late(Math.fround(0.1))), { missing: 0.1 }],
  ['a missing value and its rounding', doubles(late(0.1).with(0, Math.fround(0.1))), { missing: 0.1 }],
  ['a fill value', doubles(late(9.96921e36 + 1e29)), { missing: 9.96921e36 }],
  ['slices of two types', SLICES.map((slice, z) => file(`${z}.png`, png(slice, { depth: z < 3 ? 8 : 16 }))), {}],
  [
    'slices with no-data',
    SLICES.map((slice, z) => file(`${z}.tif`, tiff([slice], { tags: { 42113: `${VALUES.at(-1)}` } }))),
    {},
  ],
  [
    'a vector',
    [
      file(
        'a.nrrd',
        nrrd({ sizes: '2 7 5 4', kinds: 'vector space space space' }, pack('int16', [...VALUES, ...VALUES])),
      ),
    ],
    {},
  ],
  ['other axes', [file('a.npy', npy({ shape: DIMS }))], { axes: 'XYZ', spacing: [1, 2, 3] }],
];

test.each(CASES)('a box is that part of the whole read: %s', async (name, files, given) => {
  const next = random(name.length);
  const below = (bound) => Math.floor(next() * bound);
  for (const part of [{}, { crop: perAxis(() => [below(2), Infinity]), downsample: 1 + below(2) }]) {
    const options = { ...given, ...part };
    const { values, missingValues: _, ...description } = await fieldOf(files, options);
    const expected = valuesOf({ values, missingValues: _ });
    const opened = await openGrid(sourcesOf(files), options);
    const { type, missingValues } = await opened.sampleFormat();
    expect([opened.grid, type]).toEqual([description, sampleType(values)]);
    const [nx, ny] = description.dims;
    const boxes = [0, 1, 2].map(() => {
      const start = description.dims.map(below);
      return { start, dims: perAxis((axis) => 1 + below(description.dims[axis] - start[axis])) };
    });
    boxes.push({ start: [0, 0, 0], dims: description.dims });
    for (const [i, samples] of (await Promise.all(boxes.map(opened.read))).entries()) {
      const { start, dims } = boxes[i];
      const isWithin = (vertex) =>
        [vertex % nx, Math.floor(vertex / nx) % ny, Math.floor(vertex / nx / ny)].every(
          (at, axis) => at >= start[axis] && at < start[axis] + dims[axis],
        );
      expect([sampleType(samples), valuesOf({ values: samples, missingValues })]).toEqual([
        type,
        expected.filter((_, vertex) => isWithin(vertex)),
      ]);
    }
  }
});

test('a box may be wholly missing, but may not lie outside; a mesh has none', async () => {
  const opened = await openGrid(sourcesOf(doubles(VALUES.with(0, NaN))));
  expect([...(await opened.read({ start: [0, 0, 0], dims: [1, 1, 1] }))]).toEqual([NaN]);
  await expect(opened.read({ start: [0, 0, 3], dims: [1, 1, 2] })).rejects.toThrow(RangeError);
  expect(await openGrid(sourcesOf(MESHES.PLY))).toBeUndefined();
});

/** Counts what is read of a file. Past its `bytes`, each 16-bit sample is its own number modulo 251. */
function counted(name, bytes, size = bytes.length) {
  const source = {
    name,
    size,
    bytesRead: 0,
    async read(start, end) {
      source.bytesRead += end - start;
      if (end <= bytes.length) return bytes.subarray(start, end);
      const cycle = Uint8Array.from({ length: 502 }, (_, i) => {
        const at = start + i - bytes.length;
        return at % 2 ? 0 : (at / 2) % 251;
      });
      const made = Buffer.alloc(end - start, cycle);
      made.set(bytes.subarray(start, end));
      return made;
    },
  };
  return source;
}

describe('of 2000³ samples in 16 GB', () => {
  const dims = [2000, 2000, 2000];
  const stack = tiff([[0]], {
    big: true,
    width: 1,
    tags: { 256: [2000], 257: [2000], 278: [2000], 273: [1024], 270: 'ImageJ=1.54\nimages=2000\n' },
  });

  test.each([
    ['a.nrrd', nrrd({ sizes: dims.join(' ') }, ''), 'boxes'],
    ['a.nii', niftiHeader({ dims }), 'boxes'],
    ['a.npy', npy({ shape: dims }, ''), 'boxes'],
    ['a.mrc', mrc({ dims, fields: [[12, 'int32', [1]]] }, ''), 'boxes'],
    ['a_2000x2000x2000_int16.raw', join(), 'boxes'],
    ['a.tif', Buffer.concat([stack], 1024), 'slabs'],
  ])('the last slice of %s is read alone', async (name, header, access) => {
    const source = counted(name, header, header.length + 2 * 2000 ** 3);
    const opened = await openGrid([source]);
    const samples = await opened.read({ start: [0, 0, 1999], dims: [2000, 2000, 1] });
    expect([opened.access, opened.grid.dims, samples.at(-1)]).toEqual([access, dims, (2000 ** 3 - 1) % 251]);
    expect(source.bytesRead).toBeLessThan(2 * samples.byteLength);
  });
});

describe('the slabs of a gzip file', () => {
  const dims = [100, 100, 40];
  const next = random(1);
  const samples = Int16Array.from({ length: 400_000 }, () => 2 ** 15 * next());
  const bytes = Buffer.from(samples.buffer);
  const FILES = [
    ['a.nii.gz', gzipSync(join(niftiHeader({ dims }), bytes))],
    ['a.nrrd', nrrd({ sizes: dims.join(' '), encoding: 'gzip' }, gzipSync(bytes))],
  ];
  async function readSlabs(source) {
    const opened = await openGrid([source]);
    const slabs = [];
    for (let z = 0; z < 40; z += 2) slabs.push(await opened.read({ start: [0, 0, z], dims: [100, 100, 2] }));
    return [opened.access, Buffer.concat(slabs.map(({ buffer }) => new Uint8Array(buffer))).equals(bytes)];
  }

  test.each(FILES)('are inflated once: %s', async (name, packed) => {
    const source = counted(name, packed);
    expect(await readSlabs(source)).toEqual(['slabs', true]);
    expect(source.bytesRead).toBeLessThan(2.5 * packed.length);
  });

  test.each(FILES)('have their checksum tested: %s', async (name, packed) => {
    const spoiled = Buffer.from(packed);
    spoiled[spoiled.length - 6] ^= 1;
    await expect(readSlabs(bytesSource(name, spoiled))).rejects.toThrow(/corrupt/);
  });
});
