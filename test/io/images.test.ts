import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { SAMPLE_TYPES } from '../../src/field/samples.ts';
import { random } from '../meshes/shapes.ts';
import { file, join, PLANE, pack, SLICES, VALUES } from './files/field.ts';
import { png, TIFF_COMPRESSIONS, tiff } from './files/images.ts';
import { lossyJpeg } from './files/jpeg.ts';
import { fieldOf, messageFor, near, open, valuesIn, valuesOf } from './helpers.ts';

const [DESCRIPTION, PHOTOMETRIC, PALETTE] = [270, 262, 320];
const COLOURS = [100, 0, 0, 0, 100, 0, 0, 0, 100];
const LUMAS = near([21.26, 71.52, 7.22]);

function noise(length, bound) {
  const next = random(bound);
  return Array.from({ length }, () => Math.floor(next() * bound));
}

describe('TIFF', () => {
  test.each(SAMPLE_TYPES.filter((type) => type.includes('int')))(
    'differences of big-endian %s add up',
    async (type) => {
      expect(
        await valuesIn(
          tiff(SLICES, { type, bigEndian: true, predictor: true, compression: TIFF_COMPRESSIONS.deflate }),
        ),
      ).toEqual(VALUES);
    },
  );

  test('LZW goes through every code width and a full table', async () => {
    const values = noise(40_000, 5);
    expect(
      await valuesIn(tiff([values], { width: 200, rows: 200, type: 'uint8', compression: TIFF_COMPRESSIONS.LZW })),
    ).toEqual(values);
  });

  test('a JPEG page is decoded', async () => {
    const flat = Array(PLANE).fill(90);
    expect(
      await valuesIn(
        tiff([flat], { type: 'uint8', rows: 5, compression: [7, () => lossyJpeg(8, 7, 5, [8 * (90 - 128)])] }),
      ),
    ).toEqual(flat);
  });

  /** A page is filled with its own number. */
  const numbered = (description) =>
    tiff(
      Array.from({ length: 12 }, (_, page) => [page]),
      { width: 1, tags: { [DESCRIPTION]: description } },
    );

  test.each([
    ['ImageJ', 'ImageJ=1.54\nimages=12\nchannels=2\nslices=3\nframes=2\n', [7, 9, 11]],
    ['OME', '<OME><Pixels DimensionOrder="XYTZC" SizeC="2" SizeT="2" SizeZ="3"/></OME>', [7, 9, 11]],
    ['OME with z first', '<OME><Pixels DimensionOrder="XYZCT" SizeC="2" SizeT="2" SizeZ="3"/></OME>', [9, 10, 11]],
    ['tifffile', '{"axes": "TZCYX", "shape": [2, 3, 2, 1, 1]}', [7, 9, 11]],
  ])('%s arranges pages by depth, channel and time', async (_, description, expected) => {
    const { field, choices } = await open(numbered(description), { array: 'channel 2', frame: 1 });
    expect([valuesOf(field), choices.frames.count, choices.arrays.all.length]).toEqual([expected, 2, 2]);
  });

  test("ImageJ's spacing and calibration count, and its look-up table does not", async () => {
    const description = 'ImageJ=1.54\nimages=4\nslices=4\nunit=micron\nspacing=3\ncf=0\nc0=-32768\nc1=1\n';
    const tags = { [DESCRIPTION]: description, 282: [4, 1], 283: [1, 2], [PHOTOMETRIC]: [3], [PALETTE]: COLOURS };
    const field = await fieldOf(tiff(SLICES, { tags }));
    expect([valuesOf(field), field.spacing, field.unit]).toEqual([
      VALUES.map((value) => value - 32768),
      [0.25, 2, 3],
      'um',
    ]);
  });

  test('slices may follow a single directory', async () => {
    const bytes = tiff([VALUES], { rows: 20, tags: { 257: [5], [DESCRIPTION]: 'ImageJ=1.54\nimages=4\n' } });
    expect(await valuesIn(bytes)).toEqual(VALUES);
  });

  test('colours and palettes give luma, and other channels are arrays', async () => {
    expect(await valuesIn(tiff([COLOURS], { width: 3, channels: 3, tags: { [PHOTOMETRIC]: [2] } }))).toEqual(LUMAS);
    const palette = { [PHOTOMETRIC]: [3], [PALETTE]: COLOURS.map((level) => 257 * level) };
    expect(await valuesIn(tiff([[0, 1, 2]], { width: 3, tags: palette }))).toEqual(LUMAS);
    expect(await valuesIn(tiff([COLOURS], { width: 3, channels: 3 }), { array: 'channel 2' })).toEqual([0, 100, 0]);
  });

  test('pages of another size are left out, with a note', async () => {
    const { field, notes } = await open(tiff([...SLICES, VALUES]));
    expect([valuesOf(field), notes.join()]).toEqual([VALUES, expect.stringContaining('left out')]);
  });

  test("GDAL's no-data value is missing", async () => {
    expect(await valuesIn(tiff([[1, -9999]], { width: 2, type: 'float32', tags: { 42113: '-9999' } }))).toEqual([
      1,
      NaN,
    ]);
  });

  test('pages in a circle are refused', async () => {
    const bytes = tiff(SLICES);
    expect(await messageFor(join(bytes.subarray(0, -4), bytes.subarray(4, 8)))).toMatch(/circle/);
  });
});

describe('PNG', () => {
  test.each([1, 2, 4, 8, 16])('%i bits, plain and interlaced', async (depth) => {
    const values = noise(13 * 11, 2 ** depth);
    for (const interlaced of [false, true])
      expect(await valuesIn(png(values, { width: 13, depth, interlaced }))).toEqual(values);
  });

  test('colours and palettes give luma, and alpha is ignored', async () => {
    const image = (channels, values) => encode({ width: 3, height: 1, channels, data: pack('uint8', values) });
    expect(await valuesIn(image(3, COLOURS))).toEqual(LUMAS);
    expect(await valuesIn(image(4, [100, 0, 0, 1, 0, 100, 0, 2, 0, 0, 100, 3]))).toEqual(LUMAS);
    expect(await valuesIn(image(2, [5, 0, 6, 0, 7, 0]))).toEqual([5, 6, 7]);
    expect(await valuesIn(png([0, 1, 2], { width: 3, depth: 2, palette: COLOURS }))).toEqual(LUMAS);
  });
});

describe('a run of slices', () => {
  const run = (name) => SLICES.map((slice, z) => file(name(z), png(slice)));

  test('takes a type that holds every slice', async () => {
    expect(
      await valuesIn([file('1.png', png([7], { width: 1 })), file('2.png', png([700], { width: 1, depth: 16 }))]),
    ).toEqual([7, 700]);
  });

  test('reports a gap in its numbers', async () => {
    expect((await open(run((z) => `s${z}.png`).toSpliced(2, 1))).notes.join()).toMatch(/jump after s1.png/);
  });

  test('refuses a slice of another size', async () => {
    expect(await messageFor([...run((z) => `s${z}.png`), file('s4.png', png(VALUES))])).toMatch(
      /^s4.png: its size, 7x20/,
    );
  });

  test('does not mix channels', async () => {
    const files = [...run((z) => `cell_z${z}_c1.png`), ...run((z) => `cell_z${3 - z}_c2.png`)];
    expect(await messageFor(files)).toMatch(/2 data sets/);
    expect(await valuesIn(files, { series: '2' })).toEqual(SLICES.toReversed().flat());
  });
});
