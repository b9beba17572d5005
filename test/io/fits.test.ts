import { expect, test } from 'vitest';
import { DIMS, join, pack, SLICES, VALUES } from './files/field.ts';
import { fitsTiles, rice } from './files/packed.ts';
import { fitsImage } from './files/volumes.ts';
import { fieldOf, messageFor, open, valuesIn, valuesOf } from './helpers.ts';

const [X, Y] = DIMS;

test.each([
  [
    [2, 2],
    ['STOKES', 'FREQ'],
    [1, 3],
    [{ index: 1 }, { axis: 2 }],
  ],
  [
    [2, 2],
    ['FREQ', 'STOKES'],
    [2, 3],
    [{ axis: 2 }, { index: 1 }],
  ],
  [[4], ['STOKES'], [1], [{ index: 1 }]],
  [[1, 4], ['FREQ', 'STOKES'], [1], [{ axis: 2 }, { index: 1 }]],
  [[1, 4], ['', 'TIME'], [1], [{ axis: 2 }, { index: 1 }]],
  [
    [1, 2, 2],
    ['STOKES', 'FRAME', 'VRAD'],
    [1, 3],
    [{ index: 0 }, { index: 1 }, { axis: 2 }],
  ],
])('frame 1 of later axes %j of %j has the planes %j', async (sizes, types, planes, axes) => {
  const cards = Object.fromEntries(types.map((type, axis) => [`CTYPE${axis + 3}`, `'${type}'`]));
  const field = await fieldOf(fitsImage({ dims: [X, Y, ...sizes], ...cards }), { frame: 1 });
  expect([field.dims, valuesOf(field)]).toEqual([[X, Y, planes.length], planes.flatMap((plane) => SLICES[plane])]);
  expect(field.header.axes.slice(2)).toEqual(axes);
});

test('a compressed image is an array like any other, with its scale, blanks, coordinates and frames', async () => {
  const cards = { EXTNAME: "'SCI'", BZERO: 1000, ZBLANK: 10, CTYPE1: "'RA---TAN'", CTYPE3: "'STOKES'" };
  const table = fitsTiles('RICE_1', cards);
  const bytes = join(table, Buffer.alloc(2880 - (table.length % 2880)), fitsImage({ EXTNAME: "'MASK'" }));
  const { field, choices } = await open(bytes);
  expect([choices.arrays.all, choices.frames.count, field.header.cards.CTYPE1]).toEqual([
    ['SCI', 'MASK'],
    4,
    'RA---TAN',
  ]);
  expect(valuesOf(field)).toEqual(SLICES[0].map((value) => (value === 10 ? Number.NaN : value + 1000)));
  expect(await valuesIn(bytes, { array: 'MASK' })).toEqual(VALUES);
});

test('tiles may be left as they are', async () => {
  expect(await valuesIn(fitsTiles('NOCOMPRESS', {}, (values) => pack('int16', values, true)))).toEqual(VALUES);
});

test('a tile that is empty, or ends early, or is not in the table, is refused', async () => {
  expect(await messageFor(fitsTiles('RICE_1', {}, () => join()))).toMatch(/tile 1 is cut short/);
  expect(await messageFor(fitsTiles('RICE_1', {}, (values) => rice(values).subarray(0, -2)))).toMatch(/end early/);
  expect(await messageFor(fitsTiles('RICE_1', { ZNAXIS3: 5 }))).toMatch(/4 rows for 5 tiles/);
});
