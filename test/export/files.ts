// Volumes as files on the disk, and sources for them that our own writers make.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listFiles } from '../../src/cli/files.ts';
import { encodeVolume } from '../../src/export/volumes.ts';
import { readField } from '../../src/io/read.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { encodeZarr } from '../../src/io/writers/zarr.ts';

export async function put(path, { parts, files }) {
  const all = [];
  for await (const part of parts ?? []) all.push(Buffer.from(part));
  for await (const file of files ?? [{ path: '', bytes: Buffer.concat(all) }]) {
    mkdirSync(dirname(join(path, file.path)), { recursive: true });
    writeFileSync(join(path, file.path), file.bytes);
  }
  return path;
}

export const putVolume = (path, volume) => put(path, encodeVolume(path, volume));

export const readAt = async (path, options = {}) => readField(await listFiles([path]), options);

/** As a series gives them: once, each in the room of the one before. */
export function framesOf(arrays) {
  const room = arrays[0].slice();
  const runs = (function* () {
    for (const array of arrays) {
      room.set(array);
      yield room;
    }
  })();
  return { ...inOneRun(room), length: room.length * arrays.length, runs: () => runs };
}

/** Each sample tells its frame and its place, and none is 0. */
export const numbered = ([nx, ny, nz], frame = 0) => new Int32Array(nx * ny * nz).map((_, v) => 1 + v + 1e6 * frame);

/** An OME-Zarr image of TCZYX. Its levels halve x and y, and then all three, with their centres moved to match. */
export function putImage(path, dims, { zarrVersion = 2, times = 3, channels = 2, values = numbered } = {}) {
  const ratios = [
    [1, 1, 1],
    [2, 2, 1],
    [4, 4, 2],
  ];
  const [steps, origin] = [
    [0.5, 0.25, 2],
    [10, 20, 30],
  ];
  const inOrder = (t, c, along) => [t, c, along(2), along(1), along(0)];
  const corners = Array.from({ length: times * channels }, (_, i) => [Math.floor(i / channels), i % channels, 0, 0, 0]);
  const layout = {
    ...{ kind: 'simplified', zarrVersion, dims, corners, order: [-1, -1, 2, 1, 0] },
    axes: inOrder({ name: 't', type: 'time', unit: 'minute' }, { name: 'c', type: 'channel' }, (axis) => ({
      name: 'xyz'[axis],
      type: 'space',
      unit: 'micrometer',
    })),
    common: { scale: [5, 1, 3, 3, 3], translation: [0, 0, 7, 8, 9] },
    levels: ratios.map((ratio) => ({
      ratio,
      first: ratio.map((by) => (by - 1) / 2),
      shape: inOrder(times, channels, (axis) => Math.ceil(dims[axis] / ratio[axis])),
      scale: inOrder(1, 1, (axis) => steps[axis] * ratio[axis]),
      translation: inOrder(0, 0, (axis) => origin[axis] + (steps[axis] * (ratio[axis] - 1)) / 2),
    })),
  };
  return put(path, { files: encodeZarr(layout, framesOf(corners.map(([t]) => values(dims, t)))) });
}
