import { bytesSource } from '../../src/io/sources/source.ts';
import { seriesOf } from '../../src/pipeline/series/library.ts';

/** A NumPy file of float32 or of other little-endian samples. */
export function npy(shape, values, type = 'f4') {
  const header = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`.padEnd(117);
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1');
  return Buffer.concat([start, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)]);
}

export const int32sOf = (bytes) => new Int32Array(new Uint8Array(bytes).buffer);

/** Of a table with no quoted cell. */
export function csvRows(text) {
  const [names, ...lines] = String(text)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const cellOf = (cell) => (cell === '' || Number.isNaN(Number(cell)) ? cell : Number(cell));
  return lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, cellOf(cells[i])])));
}

/** Runs a series on files given as bytes. Gives its rows, each file's bytes, and each JSON table. */
export async function seriesOn(files, options) {
  const saved = {};
  const sources = Object.entries(files).map(([name, bytes]) => bytesSource(name, new Uint8Array(bytes)));
  async function save(name, parts) {
    const all = [];
    for await (const part of parts) all.push(part);
    saved[name] = Buffer.concat(all);
  }
  const rows = await seriesOf(sources, { threads: 2, save, ...options });
  return { rows, saved, table: (name) => JSON.parse(String(saved[name])) };
}

/** Cones of radius 4, each at an x, a y and a height. */
export const cones = ([nx, ny], list) =>
  Float32Array.from({ length: nx * ny }, (_, v) =>
    Math.max(0, ...list.map(([x, y, height]) => height * (1 - Math.hypot((v % nx) - x, Math.floor(v / nx) - y) / 4))),
  );

export const joined = (frames) => Float32Array.from(frames.flatMap((frame) => [...frame]));

/** The rule for tracks, with no thought of speed. A frame is its mask and its extrema's places. */
export function plainLinks(frames, { reach, gap = 0 }, distance) {
  function candidates(old, now) {
    const pairs = old.places.flatMap((p, i) =>
      now.places.map((q, j) => {
        const shared = old.mask.filter((number, v) => number === i + 1 && now.mask[v] === j + 1).length;
        return { i, j, shared, apart: distance(p, q) };
      }),
    );
    return pairs
      .filter(({ shared, apart }) => (reach === undefined ? shared > 0 : apart <= reach))
      .sort((a, b) => b.shared - a.shared || (a.shared ? 0 : a.apart - b.apart) || a.i - b.i || a.j - b.j);
  }
  const all = frames.map(({ places }) => places.map((place) => ({ place })));
  for (let t = 1; t < frames.length; t++)
    for (let before = t - 1; before >= Math.max(0, t - 1 - gap); before--)
      for (const { i, j } of candidates(frames[before], frames[t])) {
        const [old, now] = [all[before][i], all[t][j]];
        if (!old.next && !now.previous) [old.next, now.previous] = [now, old];
        if (before < t - 1) continue;
        now.from ??= old;
        old.into ??= now;
      }
  const tracks = [];
  for (const feature of all.flat()) {
    feature.track = feature.previous?.track ?? tracks.push([]);
    tracks[feature.track - 1].push(feature);
  }
  for (const feature of all.flat()) {
    feature.splitsFrom = (!feature.previous && feature.from?.track) || 0;
    feature.mergesInto = (!feature.next && feature.into?.track) || 0;
  }
  return { frames: all, tracks };
}
