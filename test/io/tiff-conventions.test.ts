import { describe, expect, test } from 'vitest';
import { openGrid } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { DIMS, file, join, pack, SLICES, VALUES } from './files/field.ts';
import { TIFF_COMPRESSIONS, tiff } from './files/images.ts';
import { ELECTRON_TAGS, lsm, lsmNames } from './files/microscopes.ts';
import { fieldOf, messageFor, open, valuesIn, valuesOf } from './helpers.ts';

const [IMAGE] = SLICES;
/** Channel c holds the values plus 1000 c. */
const inChannels = (values, count) =>
  values.flatMap((value) => Array.from({ length: count }, (_, c) => value + 1000 * c));
const plus = (values, more) => values.map((value) => value + more);

describe("an electron microscope's pixel size", () => {
  test.each(Object.entries(ELECTRON_TAGS))('is taken from the tags of %s, and not from the dpi', async (_, tags) => {
    const run = SLICES.map((slice, z) => file(`s${z}.tif`, tiff([slice], { tags })));
    for (const given of [tiff([IMAGE], { tags }), tiff(SLICES, { tags }), run]) {
      const { field, notes } = await open(given);
      expect([field.spacing, field.unit]).toEqual([[3.5, 3.5, 3.5], 'um']);
      expect(/--spacing/.test(notes.join())).toBe(field.dims[2] > 1);
    }
  });

  test("is Zeiss's named one where its bare numbers disagree", async () => {
    const tags = { 34118: '0\n0\n0\n1e-9\nAP_IMAGE_PIXEL_SIZE\nImage Pixel Size = 29.5 nm\n' };
    expect((await fieldOf(tiff([IMAGE], { tags }))).spacing[0]).toBe(0.0295);
  });

  test("is unknown where its tag has none, and FEI's data bar is pointed out", async () => {
    const tags = { ...ELECTRON_TAGS.FEI, 34682: '[Image]\nResolutionX=7\nResolutionY=3\n' };
    const { field, notes } = await open(tiff([IMAGE], { tags }));
    expect([field.spacing, field.unit]).toEqual([[1, 1, 1], undefined]);
    expect(notes.join()).toMatch(/last 2 rows.*--crop 0:7,0:3/);
  });

  test("is not taken from another program's text under Gatan's numbers", async () => {
    expect((await fieldOf(tiff([IMAGE], { tags: { 65009: 'MotSlitH:4' } }))).spacing).toEqual([1, 1, 1]);
  });
});

describe('a Zeiss LSM', () => {
  test('has channels with their names and spacing, though they pass for colours', async () => {
    const write = (at) =>
      lsm(
        SLICES.map((slice) => inChannels(slice, 3)),
        { channels: 3, fields: [[108, 'uint32', [at]]], tags: () => ({ 262: [2] }) },
      );
    const bytes = join(write(write(0).length), lsmNames('DAPI', 'GFP', 'T-PMT'));
    const { field, choices } = await open(bytes, { array: 'GFP' });
    expect([field.dims, field.spacing, field.unit]).toEqual([DIMS, [0.3, 0.4, 2], 'um']);
    expect([valuesOf(field), choices.arrays.all]).toEqual([plus(VALUES, 1000), ['DAPI', 'GFP', 'T-PMT']]);
  });

  test('of two channels has their bits behind an offset', async () => {
    const write = (at) =>
      lsm(
        SLICES.map((slice) => inChannels(slice, 2)),
        { channels: 2, tags: () => ({ 258: [at, 0] }) },
      );
    const bytes = join(write(write(0).length), pack('uint16', [16, 16]));
    expect(await valuesIn(bytes, { array: 'channel 2' })).toEqual(plus(VALUES, 1000));
  });

  test("states its strips' sizes before LZW", async () => {
    const tags = ({ counts }) => ({ 279: counts.map((_, strip) => DIMS[0] * (strip < 2 ? 2 : 1)) });
    expect(await valuesIn(lsm(SLICES, { type: 'uint8', compression: TIFF_COMPRESSIONS.LZW, tags }))).toEqual(VALUES);
  });

  test('has frames, and a series for each position', async () => {
    const fields = [
      [16, 'uint32', [1, 1, 2]],
      [264, 'uint32', [2]],
    ];
    expect(await valuesIn(lsm(SLICES, { fields }), { series: '2', frame: 1 })).toEqual(SLICES[3]);
  });

  test('is refused by name where its pages are no images, or are too few', async () => {
    expect(await messageFor(lsm(SLICES, { fields: [[88, 'uint16', [2]]] }))).toMatch(/LSM line scan is not supported/);
    expect(await messageFor(lsm(SLICES.slice(1)))).toMatch(/3 images, but its LSM record gives 4/);
  });
});

describe('ImageJ', () => {
  test.each([
    ['', [IMAGE]],
    ['images=12\nslices=4\n', SLICES],
    ['images=12\n', SLICES],
  ])('counts the samples of a 48-bit pixel as channels, with %j', async (counts, slices) => {
    const tags = { 262: [2], 270: `ImageJ=1.54f\nchannels=3\n${counts}mode=composite` };
    const bytes = tiff(
      slices.map((slice) => inChannels(slice, 3)),
      { channels: 3, tags },
    );
    expect(await valuesIn(bytes, { array: 'channel 3' })).toEqual(plus(slices.flat(), 2000));
  });

  test('frames stay frames where one slice is stated', async () => {
    const bytes = tiff(SLICES, { tags: { 270: 'ImageJ=1.54f\nimages=4\nslices=1\nframes=4' } });
    expect(await valuesIn(bytes, { frame: 2 })).toEqual(SLICES[2]);
  });
});

describe('a GeoTIFF', () => {
  const onMap = (code, citation) => ({
    33550: Float64Array.of(3, 3, 0),
    33922: Float64Array.of(0, 0, 0, 100, 200, 0),
    34735: [1, 1, 1, 3, 1024, 0, 1, 1, 1026, 34737, citation.length + 1, 0, 3072, 0, 1, code],
    34737: `${citation}|`,
  });

  test.each([
    [2263, 'NAD83 / New York Long Island (ftUS) + NAVD88 height (ftUS)', 'US survey ft'],
    [2222, 'NAD83 / Arizona East (ft)', 'ft'],
    [32611, 'WGS 84 / UTM zone 11N + NAVD88 height (ftUS)', 'm'],
    [32118, 'NAD83 / New York Long Island + NAVD88 height (ftUS)', undefined],
    [26729, 'NAD27 / Alabama East', undefined],
  ])('in EPSG:%i, %s, that states no unit has %s', async (code, citation, unit) => {
    const { field, notes } = await open(tiff([IMAGE], { tags: onMap(code, citation) }));
    expect([field.unit, /unit of EPSG/.test(notes.join())]).toEqual([unit, !unit]);
  });

  test.each(['uint8', 'int32', 'float32'])('of %s has no samples where its mask is 0', async (type) => {
    const mask = IMAGE.map((_, i) => (i % 4 ? 1 : 0));
    const bytes = tiff([IMAGE, mask], { type, tags: (page) => (page ? { 254: [4], 262: [4] } : {}) });
    const expected = IMAGE.map((value, i) => (mask[i] ? value : Number.NaN));
    expect(await valuesIn(bytes)).toEqual(expected);
    const reader = await openGrid([bytesSource('a.tif', bytes)]);
    expect([...(await reader.read({ start: [1, 2, 0], dims: [5, 1, 1] }))]).toEqual(expected.slice(15, 20));
  });

  test('has its absent tiles counted', async () => {
    const without = (list) => list.with(1, 0);
    const tags = (_, { offsets, counts }) => ({ 324: without(offsets), 325: without(counts) });
    const { notes } = await open(tiff(SLICES, { tile: 4, tags }));
    expect(notes).toEqual(['4 of the 16 strips or tiles that were read are absent, and got the fill value 0.']);
  });
});

test('channels of different bits are refused', async () => {
  const bytes = tiff([inChannels(IMAGE, 3)], { channels: 3, tags: { 258: [16, 16, 8] } });
  expect(await messageFor(bytes)).toMatch(/channels differ in their bits/);
});
