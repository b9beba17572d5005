import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { encodeVolume, volumeBytes } from '../../src/export/volumes.ts';
import { frameOf } from '../../src/field/coordinates/frame.ts';
import { skyColumns } from '../../src/field/coordinates/sky.ts';
import { gridIndex, makeGrid, position } from '../../src/field/field.ts';
import { SAMPLE_ARRAYS, SAMPLE_TYPES } from '../../src/field/samples.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { file, pack, VALUES } from '../io/files/field.ts';
import { npy } from '../io/files/volumes.ts';
import { fieldOf } from '../io/helpers.ts';
import { SOURCES } from './sources.ts';
import { hasModules, runPython, scratchFolder } from './tools.ts';

const cropped = ([nx, ny, nz]) => [
  [1, nx],
  [2, ny],
  [nz > 1 ? 1 : 0, nz],
];

const CUTS = {
  whole: () => ({}),
  crop: (dims) => ({ crop: cropped(dims) }),
  step: (dims) => ({ crop: cropped(dims), downsample: 2 }),
};

/** The id, in the whole file, of each vertex. */
function keptVertices({ dims, values, part = { whole: dims, start: [0, 0, 0], step: 1 } }) {
  return Array.from(values, (_, vertex) => {
    const [x, y, z] = gridIndex(dims, vertex).map((index, axis) => part.start[axis] + index * part.step);
    return x + part.whole[0] * (y + part.whole[1] * z);
  });
}

/** Rows of numbers must agree to so many parts of each, or of 1. Where there is no number, there must be none. */
function expectNear(found, expected, tolerance) {
  expect([found.length, found[0].length]).toEqual([expected.length, expected[0].length]);
  const isNear = (a, b) =>
    b === null ? a === null || Number.isNaN(a) : Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(b));
  const wrong = found.findIndex((row, i) => !row.every((number, c) => isNear(number, expected[i][c])));
  expect(found[wrong]).toEqual(expected[wrong]);
}

const asText = (values) => Array.from(values, String);
const placesOf = (grid) => Array.from(grid.values, (_, vertex) => position(grid, vertex));

const EXTREMES = { float32: [-(2 ** -20) * 1001, 2 ** 60], float64: [0.1, -1.2345678901234] };

/** The least and the largest number of a type, among small ones. */
function samplesOf(type) {
  const bits = BigInt(type.replace(/\D/g, ''));
  const least = type[0] === 'u' ? 0n : -(2n ** (bits - 1n));
  const numbers = [...(EXTREMES[type] ?? [least, least + 2n ** bits - 1n]), ...VALUES.slice(2, 105)];
  return SAMPLE_ARRAYS[type].from(numbers, /int64/.test(type) ? BigInt : Number);
}

const STACK = { spacing: [0.065, 1 / 3, 2], origin: [1.3, -20, 30], unit: 'µm' };
const FORMATS = ['.npy', '.nii', '.tif', '.fits', '.zarr', '.zarr.zip'];
const MRC_TYPES = ['int8', 'uint8', 'int16', 'uint16', 'float32'];
const ARRAYS = [
  [[7, 5, 4], 'True'],
  [[14, 10], 'True'],
  [[1, 4, 5, 7], 'False'],
  [[1, 10, 14], 'False'],
  ...['ZXY', 'YXZ', 'XYZ', 'XZY', 'YZX'].map((axes) => [[4, 5, 7], 'False', axes]),
];
const MANY_CHUNKS = [
  [70, 130, 67],
  [1030, 520, 1],
];

describe.runIf(hasModules('nibabel', 'astropy', 'mrcfile', 'osgeo', 'tifffile', 'zarr'))(
  "volumes, read by their fields' own libraries",
  () => {
    const folder = scratchFolder();
    const parts = SOURCES.map(() => ({}));
    let read = {};

    function save(path, bytes) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), bytes);
    }

    async function write(path, field, kind = 'simplified') {
      const volume = { kind, field, samples: inOneRun(field.values) };
      if (!path.endsWith('.zarr')) return save(path, Buffer.concat(await volumeBytes(path, volume)));
      for await (const member of encodeVolume(path, volume).files) save(`${path}/${member.path}`, member.bytes);
    }

    beforeAll(async () => {
      for (const [i, { files, format }] of SOURCES.entries()) {
        for (const { name, buffer } of files) save(`${i}/${name}`, buffer);
        const { dims } = await fieldOf(files);
        for (const [cut, options] of Object.entries(CUTS)) {
          parts[i][cut] = await fieldOf(files, options(dims));
          await write(`${i}/${cut}${format}`, parts[i][cut]);
        }
      }
      for (const type of SAMPLE_TYPES) {
        const grid = makeGrid('stack', [7, 5, 3], samplesOf(type), STACK);
        for (const format of [...FORMATS, ...(MRC_TYPES.includes(type) ? ['.mrc'] : [])])
          await write(`${type}/a${format}`, grid);
      }
      const image = makeGrid('image', [15, 7, 1], samplesOf('int32').fill(-1, 0, 1).fill(70000, 1, 2), STACK);
      for (const format of [...FORMATS, '.mrc']) await write(`image/a${format}`, image, 'labels');
      await write('blank/a.fits', makeGrid('blank', [3, 1, 1], Int16Array.of(1, -9, 2), { missingValues: [-9] }));
      for (const [i, [shape, fortran, axes]] of ARRAYS.entries()) {
        const source = npy({ shape, fortran }, pack('int16', VALUES));
        save(`array-${i}/source.npy`, source);
        for (const name of ['a.npy', 'a.zarr'])
          await write(`array-${i}/${name}`, await fieldOf([file('a.npy', source)], { axes }));
      }
      for (const [i, dims] of MANY_CHUNKS.entries())
        await write(
          `chunks/${i}.zarr`,
          makeGrid(
            '',
            dims,
            new Int32Array(dims[0] * dims[1] * dims[2]).map((_, id) => id),
          ),
        );
      read = runPython(new URL('overlay.py', import.meta.url), folder);
    });

    describe.each(SOURCES.map((source, i) => [source.title, source, i]))('%s', (_, { files, format }, i) => {
      const source = () => read[`${i}/${files[0].name}`];

      it.each(Object.keys(CUTS))('has results that lie over it: %s', (cut) => {
        const [result, vertices] = [read[`${i}/${cut}${format}`], keptVertices(parts[i][cut])];
        const kept = (list) => vertices.map((vertex) => list[vertex]);
        const numbers = (values) => values.map((value) => [Number(value)]);
        expectNear(numbers(result.values), numbers(kept(source().values)), 1e-7);
        // NIfTI and MRC keep float32.
        const tolerance = ['.nii', '.mrc'].includes(format) ? 1e-5 : 1e-10;
        for (const key of ['places', 'byQform', 'other'])
          if (source()[key]) expectNear(result[key], kept(source()[key]), tolerance);
        for (const key of ['unit', 'units', 'system', 'spaceGroup'])
          if (key in source()) expect(result[key]).toEqual(source()[key]);
        if (source().codes?.some(Boolean) || (source().codes && cut === 'whole'))
          expect(result.codes).toEqual(source().codes);
        if (source().spaceGroup > 1 && cut !== 'step') expect(result.cell).toEqual(source().cell);
        if (format === '.mrc') expect(result.valid).toBe(true);
        if (cut === 'whole') expect(result.shape).toEqual(source().shape);
      });

      if (format === '.fits') {
        it("has Astropy's coordinates", () => {
          const { places, units } = source();
          const isLatitudeFirst = /^DEC/.test(parts[i].whole.header.cards.CTYPE1);
          const spectral = units.findIndex((unit, axis) => axis > 1 && unit);
          const expected = places.map((world) => {
            const [longitude, latitude] = isLatitudeFirst ? [world[1], world[0]] : world;
            return [longitude && (longitude + 360) % 360, latitude, ...(spectral < 0 ? [] : [world[spectral]])];
          });
          for (const grid of Object.values(parts[i])) {
            const columns = skyColumns(grid);
            const found = placesOf(grid).map((place) => columns.map(({ at }) => at(place)));
            expectNear(
              found,
              keptVertices(grid).map((vertex) => expected[vertex]),
              1e-10,
            );
          }
        });
      }

      if (format === '.tif') {
        it("has GDAL's coordinates", () => {
          for (const grid of Object.values(parts[i])) {
            const found = placesOf(grid).map((place) => place.slice(0, 2));
            expectNear(
              found,
              keptVertices(grid).map((vertex) => source().places[vertex]),
              1e-12,
            );
            expect(frameOf(grid)).toBe(`EPSG:${source().code}`);
          }
        });
      }
    });

    it.each(SAMPLE_TYPES)('%s keeps its type and every digit', (type) => {
      const exact = Array.from(samplesOf(type), (value) => (Number.isInteger(value) ? BigInt(value) : value));
      for (const format of FORMATS)
        expect(read[`${type}/a${format}`], format).toMatchObject({ type, shape: [3, 5, 7], values: asText(exact) });
      expect(read[`${type}/a.tif`].byPages).toEqual(asText(exact));
      if (MRC_TYPES.includes(type)) expect(read[`${type}/a.mrc`].values).toEqual(asText(exact));
    });

    it("a grid from elsewhere keeps its spacing, origin and unit in each format's terms", () => {
      const places = placesOf(makeGrid('stack', [7, 5, 3], samplesOf('uint8'), STACK));
      for (const format of ['.tif', '.fits', '.zarr', '.zarr.zip'])
        expectNear(read[`uint8/a${format}`].places, places, 1e-12);
      const inAngstroms = read['uint8/a.mrc'].places.map((place) => place.map((length) => length / 1e4));
      expectNear(inAngstroms, places, 1e-6);
      expect(read['uint8/a.tif']).toMatchObject({ axes: 'ZYX', unit: 'micron' });
      expect(read['uint8/a.fits'].units).toEqual(['um', 'um', 'um']);
      expect(read['uint8/a.zarr'].axes).toEqual(
        [...'zyx'].map((name) => ({ name, type: 'space', unit: 'micrometer' })),
      );
    });

    it("an image's labels have two axes", () => {
      const values = asText([-1, 70000, ...VALUES.slice(2, 105)]);
      for (const format of ['.npy', '.tif', '.fits', '.zarr'])
        expect(read[`image/a${format}`]).toMatchObject({ shape: [7, 15], values });
      expect(read['image/a.mrc']).toMatchObject({ values, valid: true });
    });

    it('a missing sample is blank in FITS', () => expect(read['blank/a.fits'].values).toEqual(['1', 'nan', '2']));

    it.each(ARRAYS.map((array, i) => [array.join(' '), i]))('results are indexed like the array %s', (_, i) => {
      const source = read[`array-${i}/source.npy`];
      expect(read[`array-${i}/a.npy`]).toEqual(source);
      expect(read[`array-${i}/a.zarr`]).toMatchObject({ shape: source.shape.slice(-3), values: source.values });
    });

    it('a Zarr array is whole across its chunks', () => {
      for (const [i, dims] of MANY_CHUNKS.entries())
        expect(read[`chunks/${i}.zarr`]).toEqual({ shape: dims.filter((size) => size > 1).reverse(), counts: true });
    });
  },
);
