// Series through the library: each field gets what it gets alone, and bad ones stop no other.
import { zipSync } from 'fflate';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { NothingLeft } from '../../src/field/errors.ts';
import { makeGrid } from '../../src/field/field.ts';
import { encodeCsv, encodeJson } from '../../src/io/writers/table.ts';
import { framesIn } from '../../src/pipeline/options/series.ts';
import { needsTiles } from '../../src/pipeline/tiles/choice.ts';
import { resultOf } from '../features/helpers.ts';
import { random } from '../meshes/shapes.ts';
import { cones, int32sOf, joined, npy, seriesOn } from './helpers.ts';

const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

const FLAT = [24, 9];
const SAMPLES = FLAT[0] * FLAT[1];
const movie = (...frames) => ({
  'movie.npy': npy([frames.length, FLAT[1], FLAT[0]], joined(frames.map((list) => cones(FLAT, list)))),
});
const image = (...list) => npy([FLAT[1], FLAT[0]], cones(FLAT, list));
const ISLANDS = { kind: 'split', floor: 0, regions: 'islands' };
const IN_TIME = { ...ISLANDS, axes: 'TYX', frames: 'all' };
const cellsOf = (rows, ...names) => rows.map((row) => names.map((name) => row[name]));

test.each([
  ['all', [0, 1, 2, 3, 4]],
  ['1:3', [1, 2]],
  [':2', [0, 1]],
  ['3:', [3, 4]],
  ['1:99:3', [1, 4]],
  ['::2', [0, 2, 4]],
  ['4:2', []],
])('--frames %s', (range, frames) => expect(framesIn(range, 5)).toEqual(frames));

test.each(Array.from({ length: 10 }, (_, seed) => seed))('a frame equals that frame alone, seed %i', async (seed) => {
  const next = random(13 * seed + 1);
  next();
  const pick = (...list) => list[Math.floor(next() * list.length)];
  const dims = [pick(5, 12), pick(4, 9), pick(1, 4)];
  const kind = pick('split', 'join', 'contour');
  const settings = {
    ...{ kind, smooth: pick(0, 0.7), ...pick({}, { persistence: 2 }, { persistence: '20%' }, { keep: 3 }) },
    ...(kind === 'join' ? { ceiling: pick(7, 'otsu') } : { floor: pick(2, 'li') }),
    ...(kind !== 'contour' && { regions: pick('cores', 'basins', 'islands'), where: pick(undefined, ['size>=3']) }),
  };
  const blank = Math.floor(next() * 7);
  const frames = Array.from({ length: 7 }, (_, t) =>
    Float32Array.from({ length: dims[0] * dims[1] * dims[2] }, () =>
      t === blank ? (kind === 'join' ? 9 : 0) : Math.floor(10 * next()),
    ),
  );
  const volumes = { mask: 'mask.raw', labels: 'labels.raw', simplified: 'simplified.raw' };
  const tables = { features: 'features.json', arcs: 'arcs.json', branches: 'branches-{frame}.json' };
  const { saved, table, rows } = await seriesOn(
    { 'movie.npy': npy([7, ...dims.toReversed()], joined(frames)) },
    { ...settings, axes: 'TZYX', frames: 'all', threads: pick(1, 2), outputs: { ...volumes, ...tables } },
  );
  for (const [t, values] of frames.entries()) {
    const partOf = (name) => saved[name].subarray(4 * values.length * t, 4 * values.length * (t + 1));
    const rowsOf = (name) => table(name.replace('{frame}', t)).filter(({ frame }) => frame === t);
    const alone = resultOf(engine, makeGrid('frame', dims, values), settings);
    if (t === blank) {
      await expect(alone).rejects.toThrow(NothingLeft);
      expect([rows[t].error, rows[t].features, ...Object.values(tables).flatMap(rowsOf)]).toEqual([undefined, 0]);
      expect([volumes.mask, volumes.labels].map((name) => [...new Set(int32sOf(partOf(name)))])).toEqual([[0], [-1]]);
      continue;
    }
    const bytesOf = async (output, name) => Buffer.concat(await (await alone).write(output, name));
    for (const [output, name] of Object.entries(volumes)) expect(partOf(name)).toEqual(await bytesOf(output, name));
    for (const [output, name] of Object.entries(tables))
      expect(rowsOf(name)).toEqual(
        JSON.parse(await bytesOf(output, name)).map((row) => ({ frame: t, time: t, ...row })),
      );
    expect(rows[t].features).toBe(rowsOf(tables.features).length);
  }
});

// biome-ignore format: a frame a line
const MEETING = movie(
  [[4, 4, 9], [18, 4, 5]],
  [[7, 4, 7], [17, 4, 8]],
  [[10, 4, 9], [13, 4, 6]],
  [[6, 4, 9], [18, 4, 6]],
  [],
  [[5, 4, 9]],
);

test('tracks keep their numbers, merge, split and skip a frame', async () => {
  const outputs = { features: 'f.json', tracks: 't.json', mask: 'm.raw', summary: 's.json' };
  const { table, saved } = await seriesOn(MEETING, { ...IN_TIME, track: true, gap: 1, outputs });
  const features = table('f.json');
  const names = Object.keys(features[0]);
  expect([...names.slice(0, 3), ...names.slice(-3)].join()).toBe('frame,time,feature,track,splitsFrom,mergesInto');
  const mask = int32sOf(saved['m.raw']);
  for (const { frame, extremum, track } of features) expect(mask[frame * SAMPLES + extremum]).toBe(track);
  expect(cellsOf(features.slice(0, 4), 'frame', 'feature', 'track').join(' ')).toBe('0,1,1 0,2,2 1,1,2 1,2,1');
  expect(cellsOf(table('s.json'), 'floor', 'features', 'error').join(' ')).toBe('0,2, 0,2, 0,1, 0,2, 0,0, 0,1,');
  expect(Object.keys(table('t.json')[0]).join()).toBe(
    'track,firstFrame,lastFrame,startTime,endTime,frames,extremumValue,persistence,length,displacement,splitsFrom,mergesInto',
  );
  const ends = (rows) => cellsOf(rows, 'firstFrame', 'lastFrame', 'frames', 'splitsFrom', 'mergesInto').join(' ');
  expect(ends(table('t.json'))).toBe('0,5,5,0,0 0,3,3,0,0');
  const strict = await seriesOn(MEETING, { ...IN_TIME, track: true, outputs });
  expect(ends(strict.table('t.json'))).toBe('0,3,4,0,0 0,1,2,0,1 3,3,1,1,0 5,5,1,0,0');
});

test('frames that go block by block give the tracks and masks of whole ones', async () => {
  const side = 1100;
  const hill = (t, v) => {
    const [x, y] = [v % side, Math.floor(v / side)];
    const cone = (middle, height) => height - Math.abs(x - middle) - Math.abs(y - 500);
    return t === 1 ? 0 : Math.max(0, cone(300 + 40 * t, 200), cone(800 - 30 * t, 150));
  };
  const values = new Uint8Array(3 * side * side).map((_, v) => hill(Math.floor(v / side ** 2), v % side ** 2));
  const files = { 'large.npy': npy([3, side, side], values, 'u1') };
  const outputs = { tracks: 't.json', mask: 'm.raw', summary: 's.json' };
  const options = { ...IN_TIME, persistence: 5, track: true, gap: 1, outputs };
  const whole = await seriesOn(files, options);
  const bound = { memory: 72 * 2 ** 20, threads: 1 };
  const tiled = await seriesOn(files, { ...options, ...bound });
  expect(cellsOf(whole.table('t.json'), 'frames', 'length').join(' ')).toBe('2,80 2,60');
  expect([tiled.table('s.json'), tiled.table('t.json')]).toEqual([whole.table('s.json'), whole.table('t.json')]);
  expect(tiled.saved['m.raw'].equals(whole.saved['m.raw'])).toBe(true);
  const frame = { grid: { dims: [side, side, 1] }, likelyType: 'uint8' };
  expect([bound, {}].map((more) => needsTiles(frame, { ...options, ...more }, 1))).toEqual([true, false]);
});

test('tracks follow a peak over a mesh that keeps its points', async () => {
  const strip = (values) =>
    Buffer.from(
      `# vtk DataFile Version 3.0\nstrip\nASCII\nDATASET POLYDATA\nPOINTS 8 float\n${[0, 1, 2, 3].map((x) => `${2 * x} 0 0 ${2 * x} 1 0`).join(' ')}
POLYGONS 3 15\n4 0 2 3 1\n4 2 4 5 3\n4 4 6 7 5\nPOINT_DATA 8\nSCALARS v float\nLOOKUP_TABLE default\n${values}\n`,
    );
  const files = {
    'm1.vtk': strip('9 1 2 1 0 0 0 0'),
    'm2.vtk': strip('0 0 9 1 2 1 0 0'),
    'm3.vtk': strip('0 0 0 0 8 1 0 0'),
  };
  const outputs = { tracks: 't.json', mask: 'm{frame}.vtu' };
  const { table, saved } = await seriesOn(files, { ...ISLANDS, frames: 'all', track: true, outputs });
  expect(table('t.json')).toMatchObject([{ frames: 3, startTime: 1, endTime: 3, length: 4, extremumValue: 9 }]);
  expect(Object.keys(saved).sort()).toEqual(['m0.vtu', 'm1.vtu', 'm2.vtu', 't.json']);
});

test('measures another array of the input at each frame', async () => {
  const dye = npy([2, 9, 24], joined([6, 7].map((value) => new Float32Array(SAMPLES).fill(value))));
  const files = { 'both.npz': zipSync({ ...movie([[4, 4, 9]], [[5, 4, 9]]), 'dye.npy': dye }) };
  const options = { ...IN_TIME, array: 'movie', measure: ['dye'], outputs: { features: 'f.json' } };
  expect(cellsOf((await seriesOn(files, options)).table('f.json'), 'dye_mean').flat()).toEqual([6, 7]);
});

test('a table of empty frames has all its columns', async () => {
  const outputs = { features: 'f.csv' };
  const headerOf = async (files, more) =>
    String((await seriesOn(files, { ...IN_TIME, ...more, outputs })).saved['f.csv']);
  const [header] = (await headerOf(MEETING)).split('\n');
  expect(await headerOf(movie([], []))).toBe(`${header}\n`);
  expect(await headerOf(movie([], []), { floor: 'li', distance: true, regions: 'basins' })).toBe(`${header}\n`);
  expect(await headerOf({ 'nan.npy': npy([2, 3, 3], new Float32Array(18).fill(Number.NaN)) })).toBe(`${header}\n`);
});

test('a damaged file is a blank frame, and the others are finished', async () => {
  const files = { 'f1.npy': image([4, 4, 9]).subarray(0, 200), 'f2.npy': image([4, 4, 9]), 'f3.npy': image([5, 4, 9]) };
  const { rows, saved } = await seriesOn(files, { ...ISLANDS, frames: 'all', track: true, outputs: { mask: 'm.raw' } });
  expect(rows.map(({ error, features }) => error?.message.split(':')[0] ?? features)).toEqual(['f1.npy', 1, 1]);
  const mask = int32sOf(saved['m.raw']);
  expect([0, 1, 2].map((t) => Math.max(...mask.subarray(t * SAMPLES, (t + 1) * SAMPLES)))).toEqual([0, 1, 1]);
});

test('each and frames combine, and each data set has its own tracks', async () => {
  const files = { 'a.npy': MEETING['movie.npy'], 'b.npy': movie([[4, 4, 9]], [[5, 4, 9]])['movie.npy'] };
  files['c.npy'] = Buffer.from('damaged');
  const outputs = { tracks: 't.json', mask: '{name}.raw', summary: 's.json' };
  const { table, saved } = await seriesOn(files, { ...IN_TIME, frames: '1:3', each: true, track: true, outputs });
  expect(cellsOf(table('s.json'), 'file', 'frame', 'features').join(' ')).toBe('a.npy,1,2 a.npy,2,1 b.npy,1,1 c.npy,,');
  expect(cellsOf(table('t.json'), 'file', 'track', 'firstFrame').join(' ')).toBe('a.npy,1,1 a.npy,2,1 b.npy,1,1');
  expect(['a', 'b', 'c'].map((name) => saved[`${name}.raw`]?.length)).toEqual([8 * SAMPLES, 4 * SAMPLES, undefined]);
});

test('cancelling fails the files that are under way, and a failed write ends the series', async () => {
  const stop = new AbortController();
  const options = { ...IN_TIME, outputs: { mask: 'm.raw', features: 'f.csv' } };
  const ends = [];
  const save = (name, parts) =>
    (async () => {
      for await (const _ of parts);
    })().catch((error) => {
      ends.push(name);
      throw error;
    });
  const onField = ({ frame }) => frame === 1 && stop.abort(new Error('stopped'));
  await expect(seriesOn(MEETING, { ...options, save, onField, signal: stop.signal })).rejects.toThrow('stopped');
  expect(ends).toEqual(['m.raw']);
  await expect(seriesOn(MEETING, { ...options, save: () => Promise.reject(new Error('full')) })).rejects.toThrow(
    'full',
  );
});

test('text stays text in a spreadsheet, and a path stays the same path', () => {
  const textOf = (parts) => String(Buffer.concat(parts));
  const csvOf = (cells, paths) => textOf(encodeCsv({ rows: cells.length, columns: { a: (row) => cells[row] }, paths }));
  const risky = ['=1+1.tif', '-2.tif', '+a', '@b.png', ' =c', '007', '1e5', '2024-01-05', 'MAR1', '3/4', 'true', '.5'];
  const plain = ['007.tif', 'patient1', '/1/2', '../3', './4', 'scans/=1.tif'];
  expect(csvOf([...risky, ...plain], ['a']).split('\n')).toEqual(['a', ...risky.map((p) => `./${p}`), ...plain, '']);
  expect(csvOf(['=A1', '-a', -1, '-0044-03-15', 'a;=b', 'a,"b"'])).toBe(
    `a\n'=A1\n'-a\n-1\n-0044-03-15\n"a;=b"\n"a,""b"""\n`,
  );
  const odd = { rows: 1, columns: { '=a"\\,_mean': () => '=b' } };
  expect(textOf(encodeCsv(odd))).toBe(`"'=a""\\,_mean"\n'=b\n`);
  expect(JSON.parse(textOf(encodeJson(odd)))).toEqual([{ '=a"\\,_mean': '=b' }]);
});
