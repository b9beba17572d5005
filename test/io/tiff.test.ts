// What a TIFF says around its samples: axes, units, series, sets of files and maps.
import { describe, expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { file, join, pack, SLICES, VALUES } from './files/field.ts';
import { TIFF_COMPRESSIONS, tiff } from './files/images.ts';
import { fieldOf, messageFor, open, valuesIn, valuesOf } from './helpers.ts';

const [PHOTOMETRIC, DESCRIPTION, X_RESOLUTION, Y_RESOLUTION, PLANAR, UNIT] = [262, 270, 282, 283, 284, 296];
const count = (length, from = 0) => Array.from({ length }, (_, i) => from + i);

/** Each page is one pixel, which holds its own number. */
const numbered = (pages, description, from = 0) =>
  tiff(
    count(pages, from).map((page) => [page]),
    { width: 1, tags: (page) => (page === 0 ? { [DESCRIPTION]: description } : {}) },
  );
const imageJ = (lines) => `ImageJ=1.54\n${lines.replaceAll(' ', '\n')}\n`;
const pixels = (attributes, inside = '') => `<Image><Pixels ${attributes}>${inside}</Pixels></Image>`;

describe('stated axes', () => {
  test.each([
    [imageJ('images=6 channels=2 slices=3 order=zct'), { array: 'channel 2' }, [3, 4, 5]],
    [imageJ('images=6 channels=6'), { array: 'channel 5' }, [4]],
    [imageJ('images=6 frames=6'), { axes: 'TYX', frame: 4 }, [4]],
    ['{"axes": "ZTYX", "shape": [3, 2, 1, 1]}', { frame: 1 }, [1, 3, 5]],
    ['{"axes": "CYX", "shape": [6, 1, 1]}', { array: 'channel 2' }, [1]],
    ['{"shape": [1, 3, 1, 2, 1, 1]}', { axes: 'TCTZYX', array: 'channel 2' }, [2, 3]],
    ['{"shape": [3, 2, 1, 1]}', { axes: 'ZCYX', array: 'channel 2' }, [1, 3, 5]],
    [`<OME>${pixels('SizeT="6"')}</OME>`, { frame: 2 }, [2]],
    [
      `<OME>${pixels('SizeC="2" SizeZ="3"', '<Channel Name="DAPI"/><Channel Name="GFP"/>')}</OME>`,
      { array: 'GFP' },
      [3, 4, 5],
    ],
    [`<OME>${pixels('SizeZ="2"', '<TiffData FirstZ="1" IFD="2"/><TiffData IFD="5"/>')}</OME>`, {}, [5, 2]],
  ])('%j with %j', async (description, options, expected) => {
    expect(await valuesIn(numbered(6, description), options)).toEqual(expected);
  });

  test.each([
    ['frames=12', 'TYX'],
    ['channels=12', 'CYX'],
  ])("ImageJ's %s and no slices are depth, with a note", async (stated, axes) => {
    const { field, notes } = await open(numbered(12, imageJ(`images=12 ${stated}`)));
    expect([field.dims, notes.join()]).toEqual([[1, 1, 12], expect.stringContaining(`--axes ${axes} `)]);
  });

  test('may put x across the pages', async () => {
    const field = await fieldOf(
      tiff(SLICES, { tags: (page) => (page ? {} : { [DESCRIPTION]: '{"axes": "XYZ", "shape": [4, 5, 7]}' }) }),
    );
    const expected = count(140).map((i) => SLICES[i % 4][7 * (Math.floor(i / 4) % 5) + Math.floor(i / 20)]);
    expect([field.dims, valuesOf(field)]).toEqual([[4, 5, 7], expected]);
  });

  test('three slices that were saved as colours come back with the --axes that a note offers', async () => {
    const tags = { 257: [5], 277: [3], [PHOTOMETRIC]: [2], [PLANAR]: [2] };
    const bytes = tiff([SLICES.slice(0, 3).flat()], { rows: 5, tags });
    expect((await open(bytes)).notes.join()).toContain('--axes ZYX.');
    const field = await fieldOf(bytes, { axes: 'ZYX' });
    expect([field.dims, valuesOf(field)]).toEqual([[7, 5, 3], SLICES.slice(0, 3).flat()]);
  });
});

describe('spacing', () => {
  const placed = async (tags) => {
    const { spacing, unit, origin } = await fieldOf(tiff(SLICES, { tags }));
    return { spacing, unit, origin };
  };

  test('has a unit for each axis', async () => {
    const sizes =
      'PhysicalSizeX="65" PhysicalSizeXUnit="nm" PhysicalSizeY="0.065" PhysicalSizeZ="0.2" PhysicalSizeZUnit="&#181;m"';
    expect(await placed({ [DESCRIPTION]: `<OME>${pixels(`SizeZ="4" ${sizes}`)}</OME>` })).toMatchObject({
      spacing: [65, 65, 200],
      unit: 'nm',
    });
    const description = imageJ('images=4 slices=4 unit=nm zunit=\\u00B5m spacing=0.2 xorigin=4 zorigin=-1');
    const resolution = [66076420, 4294967295];
    expect(
      await placed({ [DESCRIPTION]: description, [X_RESOLUTION]: resolution, [Y_RESOLUTION]: resolution }),
    ).toEqual({
      spacing: [65, 65, 200],
      unit: 'nm',
      origin: [-260, 0, 200],
    });
  });

  test.each([
    [[20, 1], [25, 2], 3, [0.5, 0.8, 1], 'mm'],
    [[2540, 1], [2540, 1], 2, [0.01, 0.01, 0.01], 'mm'],
    [[72, 1], [72, 1], 2, [1, 1, 1], undefined],
    [[3780, 100], [3780, 100], 3, [1, 1, 1], undefined],
    [[1, 1], [1, 1], 2, [1, 1, 1], undefined],
    [[0, 0], [0, 1], 3, [1, 1, 1], undefined],
  ])('from the resolution %j by %j in unit %i', async (x, y, code, spacing, unit) => {
    expect(await placed({ [X_RESOLUTION]: x, [Y_RESOLUTION]: y, [UNIT]: [code] })).toMatchObject({ spacing, unit });
  });
});

describe('a GeoTIFF', () => {
  const keys = [1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32633];
  const map = { 33550: Float64Array.of(30, 20, 0), 33922: Float64Array.of(1, 0, 0, 5030, 9000, 0), 34735: keys };

  test('lies on its map, with y falling and samples at the centres of their pixels', async () => {
    const field = await fieldOf(tiff([SLICES[0]], { tags: map }));
    expect([position(field, 0), position(field, 8), field.unit, field.header]).toEqual([
      [5015, 8990, 0],
      [5045, 8970, 0],
      'm',
      { format: 'geotiff', keys },
    ]);
  });

  test("has each band's own scale and offset, which the no-data value comes before", async () => {
    const item = (band, role, value) => `<Item name="${role}" sample="${band}" role="${role}">${value}</Item>`;
    const metadata = `<GDALMetadata>${item(0, 'scale', 9)}${item(1, 'scale', 0.5)}${item(1, 'offset', 100)}</GDALMetadata>`;
    const bytes = tiff([[1, 2, 3, 7]], { width: 2, channels: 2, tags: { 42112: metadata, 42113: '7' } });
    expect([await valuesIn(bytes), await valuesIn(bytes, { array: 'channel 2' })]).toEqual([
      [9, 27],
      [101, NaN],
    ]);
  });

  test('with control points alone says so', async () => {
    expect((await open(tiff([SLICES[0]], { tags: { 33922: map[33922] } }))).notes.join()).toMatch(/gdalwarp/);
  });
});

test.each(['none', 'deflate'])('an absent tile is 0 or the no-data value, with compression %s', async (name) => {
  const sparse = (type, more = {}) =>
    tiff([count(8, 1)], {
      width: 4,
      tile: 2,
      type,
      compression: TIFF_COMPRESSIONS[name],
      tags: (_, { offsets, counts }) => ({ 324: [offsets[0], 0], 325: [counts[0], 0], ...more }),
    });
  expect(await valuesIn(sparse('uint16'))).toEqual([1, 2, 0, 0, 5, 6, 0, 0]);
  for (const [type, noData] of [
    ['int16', '-9999'],
    ['float32', 'nan'],
    ['float32', '-3.4e+38'],
  ])
    expect(await valuesIn(sparse(type, { 42113: noData }))).toEqual([1, 2, NaN, NaN, 5, 6, NaN, NaN]);
});

describe('series', () => {
  const shapes = (describe) =>
    tiff(
      count(6).map((page) => [page]),
      { width: 1, tags: (page) => (describe(page) ? { [DESCRIPTION]: describe(page) } : {}) },
    );

  test.each([
    ['tifffile', shapes((page) => page % 3 === 0 && '{"shape": [3, 1, 1]}')],
    [
      'OME',
      numbered(
        6,
        `<OME>${pixels('SizeZ="3"', '<TiffData/>')}${pixels('SizeZ="3"', '<TiffData IFD="3" PlaneCount="3"/>')}</OME>`,
      ),
    ],
    ['OME that lists no pages', numbered(6, `<OME>${pixels('SizeZ="3"').repeat(2)}</OME>`)],
  ])('of %s are a choice', async (_, bytes) => {
    const { field, choices, notes } = await open(bytes);
    expect([valuesOf(field), choices.series.all.length, notes.join()]).toEqual([
      [0, 1, 2],
      2,
      expect.stringContaining('--series'),
    ]);
    expect(await valuesIn(bytes, { series: '2' })).toEqual([3, 4, 5]);
    expect(await messageFor(bytes, { series: '3' })).toMatch(/no series "3"/);
  });

  test('are not made of a stack that was written a slice at a time', async () => {
    expect(await valuesIn(shapes(() => '{"shape": [1, 1]}'))).toEqual(count(6));
  });
});

describe('an OME set in several files', () => {
  const NAMES = ['a_T0_C0.ome.tif', 'a_T0_C1.ome.tif', 'a_T1_C0.ome.tif', 'a_T1_C1.ome.tif'];
  const data = NAMES.map(
    (name, i) =>
      `<TiffData FirstT="${i >> 1}" FirstC="${i & 1}" PlaneCount="3"><UUID FileName="${name}">urn:${i}</UUID></TiffData>`,
  );
  const xml = (i) =>
    `<OME UUID="urn:${i}">${pixels('DimensionOrder="XYZCT" SizeZ="3" SizeC="2" SizeT="2"', data.join(''))}</OME>`;
  const parts = (describe) => NAMES.map((name, i) => file(`set/${name}`, numbered(3, describe(i), 10 * i)));
  const pointer = (name) => `<OME><BinaryOnly MetadataFile="${name}"/></OME>`;

  test.each([
    ['in every file', parts(xml)],
    ['in the last file', parts((i) => (i === 3 ? xml(i) : pointer(NAMES[3])))],
    ['in a companion', [...parts(() => pointer('a.companion.ome')), file('set/a.companion.ome', xml(9))]],
  ])('is one data set, described %s', async (_, files) => {
    const { field, choices, notes } = await open(files, { frame: 1, array: 'channel 1' });
    expect([valuesOf(field), choices.frames.count, choices.series, notes]).toEqual([[20, 21, 22], 2, undefined, []]);
  });

  test('gives what the files at hand hold, even if renamed, and says so', async () => {
    const { field, choices, notes } = await open([{ ...parts(xml)[2], name: 'b.tif' }]);
    expect([valuesOf(field), choices, notes.join()]).toEqual([
      [20, 21, 22],
      {},
      expect.stringContaining('3 of the 12'),
    ]);
    expect(await messageFor(parts(xml).slice(0, 3), { frame: 1, array: 'channel 2' })).toMatch(
      /t 1, c 1, z 0 is absent/,
    );
  });

  test('without its description is slices, with a note', async () => {
    expect((await open(parts(() => pointer('gone.ome')).slice(0, 1))).notes.join()).toMatch(
      /"gone.ome", which is missing/,
    );
  });
});

describe('a TIFF that asks for much more work than its size', () => {
  test('by listing images without end is refused', async () => {
    const data =
      '<TiffData PlaneCount="99999999"><UUID FileName="b.ome.tif"/></TiffData><TiffData><UUID FileName="a.ome.tif"/></TiffData>';
    const bytes = numbered(1, `<OME>${pixels('SizeZ="99999999"', data)}</OME>`);
    expect(await messageFor([file('a.ome.tif', bytes), file('b.ome.tif', bytes)])).toMatch(/lists over/);
  });

  test('by pages that share one long directory is refused', async () => {
    const entries = 1000;
    const starts = count(100).flatMap(() => [entries, 0]);
    const links = count(100).map((i) => 8 + 4 * (i + 1));
    const bytes = join(
      'II*\0',
      pack('uint32', [8]),
      pack('uint16', starts),
      Buffer.alloc(12 * entries - 398, pack('uint16', [3, 256])),
      pack('uint32', links),
    );
    expect(await messageFor(bytes)).toMatch(/on top of one another/);
  });
});

test('a crop decodes only the tiles that it needs', async () => {
  const bytes = tiff([VALUES], { tile: 4, compression: TIFF_COMPRESSIONS.deflate });
  bytes.fill(255, 8, 16);
  const crop = [
    [3, 6],
    [5, 7],
    [0, 1],
  ];
  expect(await valuesIn(bytes, { crop })).toEqual([38, 39, 40, 45, 46, 47].map((vertex) => VALUES[vertex]));
  expect(await messageFor(bytes)).toMatch(/corrupt/);
});
