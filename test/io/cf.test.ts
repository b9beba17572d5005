import { describe, expect, it } from 'vitest';
import { cellAreaKm2, greatCircleKm, isGeographic, spansGlobe } from '../../src/field/coordinates/globe.ts';
import { InputError } from '../../src/field/errors.ts';
import { makeGrid } from '../../src/field/field.ts';
import { isEvenlySpaced } from '../../src/field/grid/lattice.ts';
import { datesOf } from '../../src/io/conventions/cf-time.ts';
import { hasModules, runPython } from '../export/tools.ts';
import { random } from '../meshes/shapes.ts';
import { cf, counting, lat, lon } from './files/cf.ts';
import { file, pack, SLICES } from './files/field.ts';
import { png } from './files/images.ts';
import { mutated } from './files/mutate.ts';
import { json, zarray } from './files/stores.ts';
import { fieldOf, messageFor, open, valuesIn } from './helpers.ts';

const map = (lats, lons, v = {}) => cf({ lat: lats.length, lon: lons.length }, { lat: lat(lats), lon: lon(lons), v });
const beside = (name, attributes = {}) =>
  cf({ [name]: 4, lat: 2, lon: 3 }, { [name]: attributes, lat: lat(), lon: lon(), v: {} });

describe('an axis beside latitude and longitude', () => {
  it.each(['timestep', 'month', 'realization', 'number', 'zone'])('is frames if it is called %s', async (name) => {
    const { field, choices, notes } = await open(beside(name, { values: [1, 2, 3, 5] }));
    expect([field.dims, choices.frames]).toEqual([[3, 2, 1], { count: 4, chosen: 0, times: [1, 2, 3, 5] }]);
    expect(notes.join()).toMatch(new RegExp(`"${name}" was taken as frames.*--axes ZYX`));
  });

  it.each([
    ['a', { positive: 'down' }],
    ['a', { units: 'decibar' }],
    ['a', { units: 'm' }],
    ['a', { axis: 'Z' }],
    ['a', { standard_name: 'model_level_number' }],
    ['deptht', {}],
    ['nz', {}],
  ])('is depth if it is %s with %o', async (name, attributes) => {
    expect((await fieldOf(beside(name, attributes))).dims).toEqual([3, 2, 4]);
  });

  it('is depth, at its coordinates, with --axes', async () => {
    const { field, notes } = await open(beside('month', { values: [2, 4, 6, 8] }), { axes: 'ZYX' });
    expect([field.dims, field.spacing[2], notes]).toEqual([[3, 2, 4], 2, []]);
  });
});

describe('coordinates', () => {
  it('go on across the date line, and the header keeps those of the file', async () => {
    const field = await fieldOf(map([0, 5], [170, 175, -180, -175]));
    expect([field.origin[0], field.spacing[0], field.unit]).toEqual([170, 5, 'deg']);
    expect(field.header.dimensions[1]).toMatchObject({
      name: 'lon',
      axis: 0,
      coordinate: { values: [170, 175, -180, -175] },
    });
  });

  it('are even within the rounding of float32, and no further', async () => {
    const lons = counting(60, 0.00025, 150).map(Math.fround);
    expect(isEvenlySpaced(await fieldOf(map([0, 0.00025], lons)))).toBe(true);
    expect((await fieldOf(map([0, 1], lons.with(30, Math.fround(lons[30] + 0.0001))))).axes).toBeDefined();
  });

  it('of scattered points are refused, unless --axes says that they are a path', async () => {
    const along = (each) => ({ ...each, over: ['ncol'] });
    const points = cf({ time: 2, ncol: 3 }, { lat: along(lat([5, -60, 20])), lon: along(lon()), v: {} });
    expect(await messageFor(points)).toMatch(/"v" is not a grid: "ncol" counts scattered points.*--axes YX/);
    expect((await fieldOf(points, { axes: 'TX' })).dims).toEqual([3, 1, 1]);
    expect(await messageFor(cf({ land: 3 }, { land: { compress: 'lat lon' }, v: {} }), { array: 'v' })).toContain(
      'scattered',
    );
    expect(await messageFor(cf({ face: 3 }, { v: { mesh: 'm', location: 'face' } }))).toContain('UGRID');
  });

  it("of WRF are its file's steps and dates", async () => {
    const text = [...Buffer.from('2000-01-24_12:00:002000-01-24_18:00:00')];
    const sizes = { Time: 2, DateStrLen: 19, south_north: 5, west_east_stag: 6 };
    const variables = {
      Times: { over: ['Time', 'DateStrLen'], type: 'text', values: text },
      U: { over: ['Time', 'south_north', 'west_east_stag'] },
    };
    const { field, choices } = await open(cf(sizes, variables, { DX: 3000, DY: 2000 }));
    expect([field.spacing, field.origin, field.unit]).toEqual([[3000, 2000, 1], [-1500, 0, 0], 'm']);
    expect(choices.frames.times).toEqual(['2000-01-24T12:00:00', '2000-01-24T18:00:00']);
  });
});

describe('a valid range', () => {
  const bytes = (attributes) =>
    valuesIn(cf({ x: 4 }, { v: { type: 'int8', values: [0, 127, -128, -1], ...attributes } }));
  it('may say that bytes are unsigned', async () => {
    expect(await bytes({ valid_min: Int16Array.of(0), valid_max: Int16Array.of(255) })).toEqual([0, 127, 128, 255]);
    expect(await bytes({ valid_range: Int8Array.of(0, -2) })).toEqual([0, 127, 128, NaN]);
    expect(await bytes({ valid_range: Int8Array.of(0, 127) })).toEqual([0, 127, NaN, NaN]);
  });

  it.each([
    [[185.16, 331.16], [175, 275, 375].map((value, i) => (i === 1 ? value : NaN)), ''],
    [[150, 350], [175, 275, NaN], 'unpacked'],
    [[-300, 10000], [NaN, 275, 375], ''],
  ])('in Zarr, which has no types for it, may be %j', async (valid_range, values, note) => {
    const files = [
      json('a.zarr/.zarray', zarray({ shape: [3], chunks: [3], compressor: null })),
      json('a.zarr/.zattrs', { scale_factor: 0.01, add_offset: 275, valid_range }),
      file('a.zarr/0', pack('int16', [-10000, 0, 10000])),
    ];
    expect(await valuesIn(files)).toEqual(values);
    expect((await open(files)).notes.join()).toMatch(note || /^$/);
  });
});

describe('dates', () => {
  it.each([
    [1, 'days since 1582-10-4', 'standard', '1582-10-15T00:00:00'],
    [17067072, 'hours since 1-1-1 00:00:0.0', 'gregorian', '1948-01-01T00:00:00'],
    [59, 'days since 1900-01-01', 'julian', '1900-02-29T00:00:00'],
    [59, 'days since 2000-01-01', 'noleap', '2000-03-01T00:00:00'],
    [59.5, 'days since 2001-01-01', '360_day', '2001-02-30T12:00:00'],
    [0, 'seconds since 1992-10-8 09:15:42.5 -6:00', 'standard', '1992-10-08T15:15:42.500'],
    [Math.fround(1 / 24), 'days since 2000-01-01T00:00:00Z', 'standard', '2000-01-01T01:00:00'],
    [1, 'months since 2000-01-01', 'standard', undefined],
    [1, 'days since 2000-01-01', 'none', undefined],
  ])('%d %s, %s', (time, units, calendar, date) => expect(datesOf([time], units, calendar)?.[0]).toBe(date));

  it.runIf(hasModules('cftime'))("are cftime's in every calendar", () => {
    for (const { times, units, calendar, dates } of runPython(new URL('list_dates.py', import.meta.url)))
      expect(datesOf(times, units, calendar), `${units}, ${calendar}`).toEqual(dates);
  });
});

describe('the globe', () => {
  it.each([
    ['even', counting(73, -2.5, 90)],
    ['uneven', [-90, -50, -20, 0, 15, 70, 90]],
  ])('is covered by the cells of %s latitudes', async (_, lats) => {
    const grid = await fieldOf(map(lats, counting(12, 30)));
    const area = counting(grid.values.length).reduce((sum, vertex) => sum + cellAreaKm2(grid, vertex), 0);
    expect([spansGlobe(grid), area / (4 * Math.PI * 6371 ** 2)]).toEqual([true, expect.closeTo(1, 10)]);
  });

  it('is not spanned by a crop, nor is a rotated grid on it', async () => {
    const part = await fieldOf(map([0, 75], counting(12, 30)), {
      crop: [
        [0, 11],
        [0, 2],
        [0, 1],
      ],
    });
    expect([isGeographic(part), spansGlobe(part)]).toEqual([true, false]);
    const turned = (name) => ({ units: 'degrees', standard_name: `grid_${name}` });
    const rotated = cf({ lat: 2, lon: 3 }, { lat: turned('latitude'), lon: turned('longitude'), v: {} });
    expect(isGeographic(await fieldOf(rotated))).toBe(false);
  });

  it('bears a GeoTIFF in degrees, but no projected one', () => {
    const raster = (model, unit) =>
      makeGrid('a', [1, 1, 1], Uint8Array.of(0), {
        unit,
        header: { format: 'geotiff', keys: [1, 1, 0, 1, 1024, 0, 1, model] },
      });
    expect([raster(2, 'deg'), raster(2, 'rad'), raster(1, 'm')].map(isGeographic)).toEqual([true, false, false]);
  });

  it('has great circles', () => {
    expect(greatCircleKm([350, 0], [80, 0])).toBeCloseTo((6371 * Math.PI) / 2, 6);
    expect(greatCircleKm([0, 60], [180, 60])).toBeCloseTo((6371 * Math.PI) / 3, 6);
  });
});

it('says that files were stacked, unless their names or --axes say so', async () => {
  const run = (stem) => SLICES.map((slice, i) => file(`${stem}${i}.png`, png(slice)));
  expect((await open(run('well_d'))).notes.join()).toMatch(/4 files were stacked.*--axes CYX.*--each/);
  expect([(await open(run('well_z'))).notes, (await open(run('well_d'), { axes: 'ZYX' })).notes]).toEqual([[], []]);
});

it('gives a field or a clear error for a damaged file with coordinates, dates and a range', async () => {
  const time = { units: 'days since 2000-01-01 06:00', calendar: 'noleap' };
  const v = { type: 'int16', scale_factor: 0.5, valid_range: Int16Array.of(0, 99) };
  const whole = cf({ time: 2, lat: 2, lon: 3 }, { time, lat: lat(), lon: lon([170, -170, -150]), v }, { DX: 1, DY: 1 });
  const next = random(8);
  for (let round = 0; round < 400; round++) {
    const outcome = await open(mutated(whole, next)).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
    else
      expect(`${[outcome.field.origin, outcome.field.spacing, outcome.choices.frames?.times]}`).not.toMatch(/NaN|Inf/);
  }
});
