// What a format cannot keep is refused or warned of, and the rest is kept.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { checkVolume, ownFormat, volumeNotes } from '../../src/export/volume-formats.ts';
import { encodeVolume, volumeBytes } from '../../src/export/volumes.ts';
import { describeFrame, frameOf } from '../../src/field/coordinates/frame.ts';
import { describeSky, skyColumns } from '../../src/field/coordinates/sky.ts';
import { makeGrid, position } from '../../src/field/field.ts';
import { SAMPLE_TYPES } from '../../src/field/samples.ts';
import { distance } from '../../src/filters/distance.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { dicomSeries } from '../io/files/dicom.ts';
import { file } from '../io/files/field.ts';
import { fitsImage, nifti, nrrd } from '../io/files/volumes.ts';
import { fieldOf, near, open } from '../io/helpers.ts';
import { block } from '../meshes/shapes.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { SCAN } from './examples.ts';
import { SOURCES } from './sources.ts';

const bytesOf = async (name, field) =>
  Buffer.concat(await volumeBytes(name, { kind: 'simplified', field, samples: inOneRun(field.values) }));
const rewritten = async (name, field) => fieldOf([file(name, await bytesOf(name, field))]);
const lastPlace = (grid) => position(grid, grid.values.length - 1);

/** The generated files, and the shared ones of the same kind where they exist. */
function withShared(generated, path) {
  const read = (name) => file(name, readFileSync(sharedPath(`faults/${name}`)));
  const names = () =>
    path.includes('.') ? [path] : readdirSync(sharedPath(`faults/${path}`)).map((name) => `${path}/${name}`);
  return [['generated', generated], ...(hasShared ? [[path, names().map(read)]] : [])];
}

describe('MRC', () => {
  const row = (values) => makeGrid('row', [values.length, 1, 1], values);

  it.each([
    [Int32Array.of(-1, 32767), Int16Array],
    [Int32Array.of(0, 65535), Uint16Array],
    [Int32Array.of(-1, 2 ** 24), Float32Array],
    [BigInt64Array.of(-5n, 2n ** 40n), Float32Array],
    [Float64Array.of(0.5, Number.NaN, 3), Float32Array],
  ])('holds %s in a type of its own', async (values, type) => {
    const read = await rewritten('a.mrc', row(values));
    expect(read.values.slice()).toEqual(type.from(values, Number));
  });

  it.each([[Int32Array.of(1, 2 ** 24 + 1)], [Float64Array.of(1, 0.1)], [BigUint64Array.of(1n, 2n ** 60n + 1n)]])(
    'refuses %s',
    (values) =>
      expect(bytesOf('a.mrc', row(values))).rejects.toThrow(new RegExp(`^a.mrc: .*${values[1]} exactly. Write .nrrd`)),
  );
});

it('a TIFF becomes a BigTIFF at 4 GiB, and every page points at its slice', async () => {
  const slice = new Int32Array(2 ** 22);
  for (const [depth, version] of [
    [255, 42],
    [256, 43],
  ]) {
    const samples = { type: 'int32', length: depth * slice.length, runs: () => new Array(depth).fill(slice) };
    const parts = new Map();
    let size = 0;
    for await (const part of encodeVolume('a.tif', {
      kind: 'mask',
      field: makeGrid('', [2048, 2048, depth], slice),
      samples,
    }).parts) {
      parts.set(size, Buffer.from(part.buffer, part.byteOffset, part.length));
      size += part.length;
    }
    expect(parts.get(0).readUInt16LE(2)).toBe(version);
    const [word, first] = version === 43 ? [8, 8] : [4, 2];
    const wordAt = (bytes, at) => bytes.readUIntLE(at, Math.min(word, 6));
    const slices = [];
    for (let at = wordAt(parts.get(0), word); at > 0; ) {
      const directory = parts.get(at);
      const entry = (index) => first + index * (4 + 2 * word);
      expect(directory.readUInt16LE(entry(at === 2 * word ? 6 : 5))).toBe(273);
      slices.push(wordAt(directory, entry(at === 2 * word ? 6 : 5) + 4 + word));
      at = wordAt(directory, entry(directory.readUInt16LE(0)));
    }
    expect(slices).toEqual([...parts.keys()].filter((at) => parts.get(at).buffer === slice.buffer));
  }
});

it.each(['a.tif', 'a.zarr.zip'])('%s is read again with its samples in their places, also as a part', async (name) => {
  const source = nrrd({
    'space directions': '(0.5,0,0) (0,3,0) (0,0,2)',
    'space origin': '(1,-2,3)',
    'space units': '"nm" "nm" "nm"',
  });
  const grid = await fieldOf(source, {
    crop: [
      [1, 7],
      [2, 5],
      [1, 4],
    ],
    downsample: 2,
  });
  const { values, spacing, origin, unit } = await rewritten(name, grid);
  expect([[...values], spacing, origin, unit]).toEqual([[...grid.values], near([1, 6, 4]), near([1.5, 4, 5]), 'nm']);
});

it("a FITS file's unit goes with its own samples, and not with their distances", async () => {
  const grid = await fieldOf(fitsImage({ BUNIT: "'K'", CRVAL1: 5 }));
  const engine = createEngine({ threads: 1 });
  const distances = await distance(engine, { ...grid, floor: 20 }).finally(() => engine.close());
  expect((await rewritten('a.fits', grid)).header.cards).toEqual({ BUNIT: 'K', CRVAL1: 5 });
  expect((await rewritten('a.fits', distances)).header.cards).toEqual({ CRVAL1: 5 });
});

it('a format is known by any of its usual extensions, and holds no mesh', () => {
  const names = ['a.ome.zarr/', 'A.TIFF', 'a.map', 'a.fit', 'a.zarr.zip'];
  expect(names.map((name) => checkVolume(name))).toEqual(['.zarr', '.tif', '.mrc', '.fits', '.zarr.zip']);
  for (const name of names) expect(() => checkVolume(name, block(1))).toThrow(/is a mesh/);
});

it("a source's own format is the one that keeps its geometry", () => {
  const grid = (name) => makeGrid(name, [1, 1, 1], new Uint8Array(1));
  const own = [
    ['NIfTI', 'a.nii'],
    ['NIfTI', 'a.NII.GZ'],
    ['TIFF', 'a.tiff'],
    ['DICOM', 'IM1'],
    ['Zarr', 'a.zarr'],
    ['FITS', 'a.fits.gz'],
  ];
  expect(own.map(([format, name]) => ownFormat(format, grid(name)))).toEqual([
    '.nii',
    '.nii.gz',
    '.tif',
    '.nii.gz',
    '.zarr',
    '.fits',
  ]);
  expect(ownFormat('PLY', block(1))).toBe('.vtu');
});

it.each([
  [{ spacings: '2 3' }, 'space dimension: 2\nsizes: 14 10\nspace directions: (2,0) (0,3)\n'],
  [
    { space: 'RAS', 'space directions': '(0,0,2) (3,0,0)' },
    'superior\nsizes: 14 10\nspace directions: (0,0,2) (3,0,0)\n',
  ],
])('a NRRD image stays an image: %o', async (fields, expected) => {
  const text = (await bytesOf('a.nrrd', await fieldOf(nrrd({ sizes: '14 10', ...fields })))).toString('latin1');
  expect(text).toContain('\ndimension: 2\n');
  expect(text).toContain(expected);
});

describe('warnings', () => {
  it('are absent where a source is written in its own format', async () => {
    for (const { title, files, format } of SOURCES.filter(({ title }) => !/SPM|spm/.test(title)))
      expect(volumeNotes(`a${format}`, await fieldOf(files)), title).toEqual([]);
  });

  it('say where a part of a file with no forms lies over it', async () => {
    expect(volumeNotes('a.nii', await fieldOf(nifti(), { downsample: 2 }))).toEqual([
      expect.stringMatching(/^a.nii: .*nibabel/),
    ]);
  });

  it('say that NRRD holds only one of two forms that differ', async () => {
    const twoForms = await fieldOf(SOURCES[0].files);
    expect(volumeNotes('a.nrrd', twoForms)).toEqual([expect.stringMatching(/sform.*qform/)]);
    expect(volumeNotes('a.nrrd', await rewritten('a.nii', SCAN))).toEqual([]);
  });

  it('name the types that ImageJ does not read', () => {
    const grid = makeGrid('a', [1, 1, 1], new Uint8Array(1));
    expect(SAMPLE_TYPES.filter((type) => volumeNotes('a.tif', grid, type).length)).toEqual([
      'int8',
      'int64',
      'uint64',
      'float64',
    ]);
  });

  it('name the formats that lose an orientation', () => {
    const warned = ['.nrrd', '.nii', '.vti', '.fits', '.tif', '.mrc', '.zarr'].filter(
      (name) => volumeNotes(name, SCAN).length,
    );
    expect(warned).toEqual(['.tif', '.mrc', '.zarr']);
  });

  const tilted = dicomSeries((z) => ({ position: [10, 20 + 0.7 * z, 30 + 2 * z] }));

  it.each(withShared(tilted, 'gantry-tilt/in'))('go with a sheared NIfTI, which has no qform: %s', async (_, files) => {
    const grid = await fieldOf(files);
    const [x, y, z] = lastPlace(grid);
    const result = await rewritten('a.nii', grid);
    expect([result.header.codes, lastPlace(result)]).toEqual([[0, 1], near([-x, -y, z])]);
    expect(volumeNotes('a.nii.gz', grid)).toEqual([expect.stringMatching(/sheared.*no qform/)]);
  });

  const gap = dicomSeries((z) => ({ position: [10, 20, [30, 32, 36, 38][z]] }));

  it.each(withShared(gap, 'missing-slice/in'))(
    'go with uneven slices, which are still written: %s',
    async (_, files) => {
      const grid = await fieldOf(files);
      for (const name of ['a.nii', 'a.nrrd', 'a.vti', 'a.tif', 'a.fits', 'a.mrc']) {
        expect((await rewritten(name, grid)).dims).toEqual(grid.dims);
        expect(volumeNotes(name, grid)).toEqual([expect.stringMatching(/unevenly spaced.* up to [\d.]+ mm/)]);
      }
      expect(lastPlace(await rewritten('a.nrrd', grid))).toEqual(near(lastPlace(grid)));
      expect(volumeNotes('a.vtu', grid)).toEqual([]);
    },
  );
});

describe('micrometres', () => {
  const inNifti = [file('a.nii', nifti({ fields: [[123, 'uint8', [3]]] }))];
  const inNrrd = [file('a.nrrd', nrrd({ spacings: '2 3 4', units: '"um" "um" "um"' }))];

  it.each(withShared(inNifti, 'micron-units/in.nii'))(
    'of a NIfTI become the millimetres that ITK reads there: %s',
    async (_, files) => {
      const grid = await fieldOf(files);
      const result = await rewritten('a.nrrd', grid);
      expect([grid.unit, result.unit]).toEqual(['um', 'mm']);
      expect(lastPlace(result).map((length) => 1000 * length)).toEqual(near(lastPlace(grid)));
    },
  );

  it.each(withShared(inNrrd, 'micron-units/in.nrrd'))(
    'of a NRRD stay in a NIfTI, with a warning: %s',
    async (_, files) => {
      const grid = await fieldOf(files);
      expect((await rewritten('a.nii', grid)).unit).toBe('um');
      expect(volumeNotes('a.nii', grid)).toEqual([expect.stringMatching(/ITK.*factor of 1000/)]);
    },
  );
});

describe('frames', () => {
  const inRas = [file('a.nii', nifti({ fields: [[252, 'int16', [1, 0]]] }))];

  it.each([
    ...withShared(inRas, 'nifti-ras-to-vtk/in.nii').map((source) => [...source, 'RAS']),
    ...withShared(dicomSeries(), 'nifti-ras-to-vtk/dicom').map((source) => [...source, 'LPS']),
  ])("of a scan are named, and VTK's files stay in them: %s", async (_, files, frame) => {
    const grid = await fieldOf(files);
    expect(frameOf(grid)).toBe(frame);
    expect(describeFrame(grid)).toContain(`${frame} (x to the ${frame === 'RAS' ? 'right' : 'left'}`);
    expect(lastPlace(await rewritten('a.vti', grid))).toEqual(near(lastPlace(grid)));
  });

  const sky = (lon, lat, cards = {}) => fitsImage({ CTYPE1: `'${lon}'`, CTYPE2: `'${lat}'`, ...cards });

  it.each([
    [sky('RA---TAN', 'DEC--TAN'), 'ICRS'],
    [sky('RA---TAN', 'DEC--TAN', { EPOCH: 1950 }), 'FK4'],
    [sky('RA---TAN', 'DEC--TAN', { EQUINOX: 2000 }), 'FK5'],
    [sky('RA---TAN', 'DEC--TAN', { EQUINOX: 2000, RADESYS: "'ICRS'" }), 'ICRS'],
    [sky('GLON-CAR', 'GLAT-CAR', { RADESYS: "'FK5'" }), 'Galactic'],
    [fitsImage(), undefined],
  ])('of the sky follow the header: %#', async (bytes, frame) => expect(frameOf(await fieldOf(bytes))).toBe(frame));

  it.each([
    [sky('RA---HPX', 'DEC--HPX'), /No sky positions.*HPX is not one of TAN/, []],
    [sky('RA', 'DEC', { CTYPE3: "'FREQ'" }), /names no projection/, ['spectral']],
    [sky('RA---TAN', 'DEC--TAN', { PV2_1: 1.01 }), /distort/, []],
    [sky('RA---TAN', 'DEC--TAN', { CTYPE3: "'WAVE-TAB'" }), /No spectral.*WAVE-TAB/, ['longitude', 'latitude']],
  ])('that cannot be computed get a note and no column: %#', async (bytes, note, columns) => {
    const { field, notes } = await open(bytes);
    expect([notes, skyColumns(field).map(({ name }) => name)]).toEqual([[expect.stringMatching(note)], columns]);
  });

  it('are spelled out for the pointer, to a tenth of a pixel', async () => {
    const cards = {
      CRVAL1: 83.8,
      CRVAL2: -5.4,
      CDELT1: -0.002,
      CDELT2: 0.002,
      CTYPE3: "'VRAD'",
      CRVAL3: 9000,
      CDELT3: 250,
    };
    const grid = await fieldOf(sky('RA---SIN', 'DEC--SIN', cards));
    expect(describeSky(grid, 0)).toBe('RA 83.7980°, Dec -5.3980°, 9250 m/s');
    expect(describeSky(SCAN, 0)).toBeUndefined();
  });

  it('give a frame of a FITS file its own spectral coordinate, in its results too', async () => {
    const grid = await fieldOf(fitsImage({ dims: [7, 5, 2, 2], CTYPE4: "'FREQ'", CRVAL4: 100, CDELT4: 5, CRPIX4: 1 }), {
      frame: 1,
    });
    for (const field of [grid, await rewritten('a.fits', grid)]) expect(skyColumns(field)[0].at([0, 0, 0])).toBe(105);
  });
});
