import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { summarise } from '../../src/field/summary.ts';
import { openGrid } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { dicom, dicomSeries } from './files/dicom.ts';
import { file, PLANE, SLICES, VALUES } from './files/field.ts';
import { fieldOf, near, open, valuesIn, valuesOf } from './helpers.ts';

const LATER = SLICES.map((slice) => slice.map((value) => value + 200));

describe('padding is missing', () => {
  const slices = SLICES.map((slice) => slice.map((value) => (value < 20 ? -2000 : value)));
  const expected = (scale) => slices.flatMap((slice, z) => slice.map((v) => (v < 0 ? Number.NaN : scale(v, z))));

  test('and the samples stay integers', async () => {
    const field = await fieldOf(dicomSeries(() => ({ signed: 1, padding: -2000, intercept: -1024 }), { slices }));
    expect(field.values).toBeInstanceOf(Int16Array);
    expect(valuesOf(field)).toEqual(expected((value) => value - 1024));
  });

  test('where each slice has its own scale', async () => {
    const files = dicomSeries((z) => ({ signed: 1, padding: -2000, slope: z + 1 }), { slices });
    expect(await valuesIn(files)).toEqual(expected((value, z) => value * (z + 1)));
  });

  test('over its whole range, whichever end comes first', async () => {
    const kept = VALUES.map((value) => (value >= 10 && value <= 30 ? Number.NaN : value));
    expect(await valuesIn(dicom(SLICES, { padding: 30, paddingLimit: 10 }))).toEqual(kept);
  });

  test('only where it occurs', async () => {
    expect((await fieldOf(dicom(SLICES, { signed: 1, padding: -2000 }))).missingValues).toBeUndefined();
  });
});

describe('times are kept apart', () => {
  // In neither order of position nor of time.
  const order = [5, 0, 7, 2, 1, 4, 3, 6];
  const frames = order.map((i) => [...SLICES, ...LATER][i]);

  test.each([
    ['their temporal index', (time) => ({ temporalIndex: time })],
    ['their dimension indices', (time, z) => ({ dimensionIndices: [1, z, time] })],
  ])('in an enhanced file, by %s', async (_, content) => {
    const perFrame = order.map((i) => ({
      frameContent: [content(1 + (i >> 2), i % 4)],
      planePosition: [{ position: [0, 0, i % 4] }],
    }));
    expect(await valuesIn(dicom(frames, { perFrame }))).toEqual(VALUES);
    expect(await valuesIn(dicom(frames, { perFrame }), { frame: 1 })).toEqual(LATER.flat());
  });

  const phases = (key) =>
    order.map((i, at) =>
      file(`${at}.dcm`, dicom([frames[at]], { uid: `1.${at}`, number: i % 4, position: [0, 0, i % 4], [key]: i >> 2 })),
    );

  test.each(['acquisition', 'triggerTime', 'acquisitionTime'])(
    'in phases that repeat their numbers, by %s',
    async (key) => {
      expect(await valuesIn(phases(key))).toEqual(VALUES);
      expect(await valuesIn(phases(key), { frame: 1 })).toEqual(LATER.flat());
    },
  );

  test('where the first phase lacks a slice', async () => {
    const files = phases('acquisition').toSpliced(order.indexOf(2), 1);
    expect(await valuesIn(files)).toEqual(SLICES.toSpliced(2, 1).flat());
    expect(await valuesIn(files, { frame: 1 })).toEqual(LATER.flat());
  });

  test('but acquisitions that follow one another along the body are one volume', async () => {
    expect(await valuesIn(dicomSeries((z) => ({ acquisition: z >> 1 })))).toEqual(VALUES);
  });
});

describe('uneven slices', () => {
  const heights = [0, 1, 2, 7];

  test.each([
    ['axial', [1, 0, 0, 0, 1, 0], [0, 0, 1]],
    ['sagittal', [0, 1, 0, 0, 0, -1], [-1, 0, 0]],
    ['tilted', [1, 0, 0, 0, 0.8, 0.6], [0, 0, 1]],
  ])('of an %s series keep their positions, also in a crop', async (_, orientation, way) => {
    const corner = (z) => way.map((share, c) => 5 + c + heights[z] * share);
    const at = (x, y, z) =>
      corner(z).map((start, c) => start + x * 0.25 * orientation[c] + y * 0.5 * orientation[3 + c]);
    const files = dicomSeries((z) => ({ orientation, position: corner(z) }));
    const { field, notes } = await open(files);
    expect(notes.join()).toMatch(/from 1 to 5 mm apart.*true position/);
    for (const z of heights.keys()) expect(position(field, (z + 1) * PLANE - 1)).toEqual(near(at(6, 4, z)));
    const crop = [2, 1, 2].map((start) => [start, Infinity]);
    const part = await fieldOf(files, { crop });
    expect([part.origin, position(part, part.values.length - 1)]).toEqual([near(at(2, 1, 2)), near(at(6, 4, 3))]);
  });

  test('are even, and get no note, with --spacing', async () => {
    const files = dicomSeries((z) => ({ position: [0, 0, heights[z]] }));
    const { field, notes } = await open(files, { spacing: [1, 1, 3] });
    expect([position(field, 3 * PLANE), notes]).toEqual([[0, 0, 9], []]);
  });

  test('are not made of positions that were rounded', async () => {
    const { field, notes } = await open(dicomSeries((z) => ({ position: [0, 0, (0.625 * z).toFixed(1)] })));
    expect([field.axes, notes]).toEqual([undefined, []]);
  });

  test('that are shifted sideways get a note', async () => {
    const { notes } = await open(dicomSeries((z) => ({ position: [z === 1 ? 3 : 0, 0, z] })));
    expect(notes.join()).toMatch(/sideways by up to 3 mm/);
  });
});

test('a box of a series of over 2^31 samples takes only its own slices', async () => {
  const [side, depth] = [2048, 600];
  const pixels = 2 * side * side;
  const touched = new Set();
  const sources = Array.from({ length: depth }, (_, z) => {
    const size = { rows: side, columns: side, bitsStored: 12, intercept: -1024, pixels: Buffer.alloc(0) };
    const header = dicom([[]], { ...size, uid: `1.${z}`, position: [0, 0, z] });
    header.writeUInt32LE(pixels, header.length - 4);
    async function read(start, end) {
      if (end > 2 ** 16) touched.add(z);
      const bytes = Buffer.alloc(end - start, Buffer.from(Uint16Array.of(z).buffer));
      bytes.set(header.subarray(start, end));
      return bytes;
    }
    return { ...bytesSource(`${z}.dcm`, header), size: header.length + pixels, read };
  });
  const reader = await openGrid(sources);
  expect(reader.grid.dims).toEqual([side, side, depth]);
  expect(await reader.read({ start: [2047, 2047, 598], dims: [1, 1, 2] })).toEqual(Int16Array.of(-426, -425));
  expect([...touched]).toEqual([598, 599]);
});

describe.runIf(hasShared)('the series that pydicom wrote', () => {
  function load(name) {
    const folder = sharedPath(`faults/${name}/`);
    const names = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.dcm'));
    return names.map((path) => file(path, readFileSync(folder + path)));
  }

  test('with padding', async () => {
    expect(summarise(await fieldOf(load('dicom-padding'))).min).toBe(-1024);
  });

  test.each(['dicom-enhanced-time', 'dicom-phases'])('%s', async (name) => {
    const { dims, values } = await fieldOf(load(name));
    const area = dims[0] * dims[1];
    const least = Array.from({ length: dims[2] }, (_, z) => Math.min(...values.subarray(z * area, (z + 1) * area)));
    expect(least).toEqual(Array(7).fill(0));
  });

  test('with a missing slice', async () => {
    const field = await fieldOf(load('missing-slice'));
    expect(position(field, field.values.indexOf(Math.max(...field.values)))[2]).toBe(42.5);
  });

  test('with uneven slices', async () => {
    const files = load('dicom-uneven');
    const stated = files.map(({ buffer }) => Number(/0\.0+\\0\.0+\\([\d.]+)/.exec(buffer.toString('latin1'))[1]));
    expect([...(await fieldOf(files)).axes[2]]).toEqual(near(stated.sort((a, b) => a - b)));
  });
});
