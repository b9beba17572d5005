// Results of a NetCDF variable: as NetCDF over it in xarray, and as GeoTIFF in their place in GDAL.
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { checkVolume, ownFormat } from '../../src/export/volume-formats.ts';
import { makeGrid } from '../../src/field/field.ts';
import { SAMPLE_ARRAYS, SAMPLE_TYPES } from '../../src/field/samples.ts';
import { encodeNetcdf } from '../../src/io/writers/netcdf.ts';
import { inOneRun, streamLayout } from '../../src/io/writers/runs.ts';
import { framesOf, put, putVolume, readAt } from './files.ts';
import { hasModules, runPython, scratchFolder } from './tools.ts';

const folder = scratchFolder();
const steps = (first, step, count) => Array.from({ length: count }, (_, i) => first + i * step);

const ATTRIBUTES = {
  lon: { units: 'degrees_east' },
  lat: { units: 'degrees_north' },
  level: { units: 'hPa' },
  time: { units: 'days since 2001-02-28', calendar: '360_day' },
  member: { standard_name: 'realization' },
};
const [time, lat, lon] = [steps(0, 1, 4), steps(40, -10, 6), steps(-60, 10, 8)];
const SOURCES = {
  falling: { time, lat, lon },
  rising: { time, lat: lat.toReversed(), lon },
  round: { time, lat, lon: steps(0, 10, 36) },
  western: { time, lat, lon: steps(200, 10, 8) },
  pacific: { time, lat, lon: [150, 160, 170, -180, -170, -160] },
  turned: { time, lon, lat },
  deep: { time, level: [1000, 850, 500], lat: [40.1, 33.3, 20.7, 19], lon },
  ensemble: { member: [1, 2], time, lat, lon },
};
const MAPS = ['falling', 'rising', 'round', 'western', 'pacific', 'turned'];
const CUTS = {
  whole: {},
  cut: {
    crop: [
      [1, 6],
      [1, 4],
      [0, undefined],
    ],
    downsample: 2,
  },
};
const FRAMES = { all: undefined, some: [1, 3] };

/** Its samples count from 1, but for one that is missing. */
function putSource(name, coordinates) {
  const dimensions = Object.entries(coordinates).map(([name, { length }]) => ({ name, size: length }));
  const values = new Int32Array(dimensions.reduce((count, { size }) => count * size, 1)).map((_, i) => i + 1);
  values[1] = -9;
  const attributes = { units: 'm/s', grid_mapping: 'crs', _FillValue: Int32Array.of(-9) };
  const variables = [
    ...dimensions.map((dimension) => ({
      name: dimension.name,
      dimensions: [dimension],
      attributes: ATTRIBUTES[dimension.name],
      samples: inOneRun(Float32Array.from(coordinates[dimension.name])),
    })),
    {
      name: 'crs',
      dimensions: [],
      attributes: { grid_mapping_name: 'latitude_longitude' },
      samples: inOneRun(Int8Array.of(0)),
    },
    { name: 'wind', dimensions, attributes, samples: inOneRun(values) },
  ];
  return put(join(folder, `${name}.nc`), { parts: streamLayout(encodeNetcdf(variables, {})) });
}

const extremesOf = (type) => {
  if (type.startsWith('float')) return [-1.5, 2.25];
  const bits = BigInt(type.replace(/\D/g, ''));
  const least = type[0] === 'u' ? 0n : -(2n ** (bits - 1n));
  return [least, least + 2n ** bits - 1n];
};

describe.runIf(hasModules('xarray', 'netCDF4', 'osgeo'))('beside its source', () => {
  let found = {};
  beforeAll(async () => {
    const write = (name, field, more = {}) =>
      putVolume(join(folder, name), { kind: 'mask', field, samples: inOneRun(field.values), ...more });
    for (const [name, coordinates] of Object.entries(SOURCES)) {
      const path = await putSource(name, coordinates);
      const at = async (frame, options = {}) =>
        (await readAt(path, { frame, axes: coordinates.member && 'TTYX', ...options })).field;
      for (const [cut, options] of Object.entries(CUTS)) {
        await write(`${name}-${cut}.nc`, await at(2, options));
        if (MAPS.includes(name)) await write(`${name}-${cut}.tif`, await at(2, options));
      }
      await write(`${name}-values.nc`, await at(0), { kind: 'simplified' });
      for (const [which, some] of Object.entries(FRAMES)) {
        const indices = some ?? steps(0, 1, coordinates.member ? 8 : 4);
        const fields = await Promise.all(indices.map((frame) => at(frame)));
        const samples = framesOf(fields.map(({ values }) => values));
        await write(`${name}-${which}.nc`, fields[0], {
          kind: 'simplified',
          samples,
          frames: { times: indices, indices },
        });
      }
    }
    for (const type of SAMPLE_TYPES) {
      const values = SAMPLE_ARRAYS[type].from([...extremesOf(type), 1], /int64/.test(type) ? BigInt : Number);
      await write(`own-${type}.nc`, makeGrid('a', [3, 1, 1], values, { origin: [5, 6, 0], spacing: [2, 1, 1] }));
    }
    const { field } = await readAt(await putSource('day', { time: [1], lat, lon }));
    const times = ['2001-02-29T00:00:00', '2001-02-30T12:00:00', '2002-01-01T00:00:00'];
    await write('own-days.nc', field, { samples: framesOf(times.map(() => field.values)), frames: { times } });
    found = runPython(new URL('maps.py', import.meta.url), folder);
  });

  it.each(Object.keys(SOURCES))('a NetCDF of the source "%s" has its coordinates, times and unit', (name) => {
    const sizes = Object.fromEntries(Object.entries(SOURCES[name]).map(([key, { length }]) => [key, length]));
    const { time: _, member, ...inSpace } = sizes;
    const ofValues = { name: 'wind', agrees: true, units: ['m/s', 'degrees_north'], mapping: 'latitude_longitude' };
    const ofMask = { ...ofValues, name: 'mask', units: [null, 'degrees_north'], missing: 0 };
    expect(found[`${name}-whole.nc`]).toEqual({ ...ofMask, sizes: inSpace });
    expect(found[`${name}-cut.nc`]).toMatchObject({ ...ofMask, sizes: { lon: 3, lat: 2 } });
    expect(found[`${name}-values.nc`]).toEqual({ ...ofValues, sizes: inSpace, missing: 1 });
    expect(found[`${name}-all.nc`]).toEqual({ ...ofValues, sizes, missing: 1 });
    const some = member ? { frame: 2 } : { time: 2 };
    expect(found[`${name}-some.nc`]).toEqual({ ...ofValues, sizes: { ...some, ...inSpace }, missing: 0 });
  });

  it.each(MAPS)('GDAL puts each sample of a GeoTIFF of the source "%s" at its longitude and latitude', (name) => {
    const { lat, lon } = SOURCES[name];
    const sampleAt = (x, y) =>
      1 + 2 * lat.length * lon.length + (name === 'turned' ? y + lat.length * x : x + lon.length * y);
    for (const [cut, xs, ys] of [
      ['whole', [...lon.keys()], [...lat.keys()]],
      ['cut', [1, 3, 5], [1, 3]],
    ]) {
      const { system, world } = found[`${name}-${cut}.tif`];
      expect(system).toBe('4326');
      const shown = ys.map((y) => xs.map((x) => world[90 - lat[y]][(lon[x] + 180) % 360]));
      expect(shown).toEqual(ys.map((y) => xs.map((x) => sampleAt(x, y))));
    }
  });

  it.each(SAMPLE_TYPES)('a NetCDF holds %s exactly, and places any grid', async (type) => {
    const values = [...extremesOf(type), type.startsWith('float') ? '1.0' : 1].map(String);
    expect(found[`own-${type}.nc`]).toEqual({ type, values, y: ['6.0'], x: ['5.0', '7.0', '9.0'] });
    const { field } = await readAt(join(folder, `own-${type}.nc`), { array: 'mask' });
    expect(Array.from(field.values, String)).toEqual([...extremesOf(type), 1].map(String));
  });

  it("the frames of several files keep their dates, in a model's calendar", () => {
    expect(found['own-days.nc'].time).toEqual(['2001-02-29 00:00:00', '2001-02-30 12:00:00', '2002-01-01 00:00:00']);
  });
});

it('is the own format of a NetCDF source, and the way out for uneven latitudes', async () => {
  const { field, format } = await readAt(await putSource('uneven', SOURCES.deep));
  expect([ownFormat(format, field), ownFormat('HDF5', field)]).toEqual(['.nc', '.nc']);
  expect(() => checkVolume('a.tif', field)).toThrow(/Write \.nc or \.vtu/);
});
