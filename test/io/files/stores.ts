// HDF5, NetCDF-3 and Zarr files, each written by its specification.
import { deflateSync, gzipSync } from 'node:zlib';
import { DIMS, file, join, PLANE, pack, VALUES } from './field.ts';

const SHAPE = DIMS.toReversed();
const countOf = (sizes) => sizes.reduce((product, size) => product * size, 1);
const padTo = (step, bytes) => join(bytes, Buffer.alloc(-bytes.length & (step - 1)));

/** A version 0 superblock, a root group with one link, and the dataset "v" of int16, whose samples follow in one piece. */
export function hdf5(shape = SHAPE, samples = pack('int16', VALUES)) {
  const [NOWHERE, ROOT, DATASET, DATA] = [Buffer.alloc(8, 255), 96, 256, 512];
  const long = (...numbers) => pack('uint64', numbers);
  function object(size, ...messages) {
    const body = join(
      ...messages.map(([type, ...parts]) => {
        const data = padTo(8, join(...parts));
        return join(pack('uint16', [type, data.length, 0, 0]), data);
      }),
    );
    return padTo(size, join(pack('uint16', [1, messages.length]), pack('uint32', [1, body.length, 0]), body));
  }
  const bytes = 2 * countOf(shape);
  const superblock = join(
    [0x89],
    'HDF\r\n\x1a\n',
    [0, 0, 0, 0, 0, 8, 8, 0, 4, 0, 16, 0, 0, 0, 0, 0],
    ...[long(0), NOWHERE, long(DATA + bytes), NOWHERE, long(0, ROOT, 0, 0, 0)],
  );
  const root = object(8, [2, [0, 0], NOWHERE, NOWHERE], [10, [0, 0]], [6, [1, 0, 1], 'v', long(DATASET)]);
  const dataset = object(
    DATA - DATASET,
    [1, [1, shape.length, 0, 0, 0, 0, 0, 0], long(...shape)],
    [3, [0x10, 8, 0, 0, 2, 0, 0, 0, 0, 0, 16, 0]],
    [8, [3, 1], long(DATA, bytes)],
  );
  return join(padTo(DATASET, join(superblock, root)), dataset, samples);
}

/** The variable "v" of int16 over z, y and x. With `records`, z counts records, which it shares with a variable of bytes. */
export function netcdf({ version = 1, records = false, shape = SHAPE, samples = pack('int16', VALUES, true) } = {}) {
  const word = (number) => pack('uint32', [number], true);
  const long = (number) => pack('uint64', [number], true);
  const size = version === 5 ? long : word;
  const name = (text) => join(size(text.length), padTo(4, join(text)));
  const list = (tag, items) => join(word(items.length ? tag : 0), size(items.length), ...items);
  const variable = (text, dimensions, type, begin) =>
    join(
      ...[name(text), size(dimensions.length), ...dimensions.map(size), list(12, []), word(type), size(0)],
      version === 1 ? word(begin) : long(begin),
    );
  const dimensions = shape.map((length, axis) => join(name('zyx'[axis]), size(records && axis === 0 ? 0 : length)));
  const header = (begin) =>
    join(
      ...['CDF', [version], size(records ? shape[0] : 0), list(10, dimensions), list(12, [])],
      list(11, [
        ...(records ? [variable('flag', [0], 1, begin)] : []),
        variable('v', [0, 1, 2], 3, begin + 4 * records),
      ]),
    );
  const record = (z) => join([z, 0, 0, 0], padTo(4, samples.subarray(2 * PLANE * z, 2 * PLANE * (z + 1))));
  return join(
    header(header(0).length),
    ...(records ? Array.from({ length: shape[0] }, (_, z) => record(z)) : [samples]),
  );
}

export const json = (name, value) => file(name, JSON.stringify(value));

/** Every index of an array of this shape, in C order. */
const indices = (shape) =>
  shape.reduce((all, size) => all.flatMap((index) => Array.from({ length: size }, (_, i) => [...index, i])), [[]]);

/** The int16 samples of the chunk at a place, with 0 beyond the array's edge. */
function chunkAt(place, chunk) {
  const samples = indices(chunk).map((index) => {
    const [z, y, x] = index.map((i, axis) => place[axis] * chunk[axis] + i);
    return z < SHAPE[0] && y < SHAPE[1] && x < SHAPE[2] ? VALUES[x + DIMS[0] * y + PLANE * z] : 0;
  });
  return pack('int16', samples);
}

const placesOf = (chunk) => indices(SHAPE.map((size, axis) => Math.ceil(size / chunk[axis])));

export const zarray = (more = {}) => ({
  zarr_format: 2,
  shape: SHAPE,
  chunks: [3, 3, 4],
  dtype: '<i2',
  order: 'C',
  fill_value: 0,
  filters: null,
  compressor: { id: 'zlib', level: 1 },
  ...more,
});

export const zarr2 = (folder = 'a.zarr') => [
  json(`${folder}/.zarray`, zarray()),
  ...placesOf([3, 3, 4]).map((place) => file(`${folder}/${place.join('.')}`, deflateSync(chunkAt(place, [3, 3, 4])))),
];

function withCrc32c(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return join(bytes, pack('int32', [~crc]));
}

/** Shards of 2 by 2 by 2 chunks, each with its index at its end. */
export function zarr3(folder = 'a.zarr', more = {}) {
  const [chunk, shard] = [
    [2, 2, 3],
    [4, 4, 6],
  ];
  const bytes = { name: 'bytes', configuration: { endian: 'little' } };
  const sharding = {
    chunk_shape: chunk,
    codecs: [bytes, { name: 'gzip', configuration: { level: 1 } }],
    index_codecs: [bytes, { name: 'crc32c' }],
  };
  const metadata = {
    zarr_format: 3,
    node_type: 'array',
    shape: SHAPE,
    data_type: 'int16',
    chunk_grid: { name: 'regular', configuration: { chunk_shape: shard } },
    chunk_key_encoding: { name: 'default' },
    fill_value: 0,
    codecs: [{ name: 'sharding_indexed', configuration: sharding }],
    ...more,
  };
  const shards = placesOf(shard).map((place) => {
    const inner = (index) => index.map((i, axis) => 2 * place[axis] + i);
    const parts = indices([2, 2, 2]).map((index) => gzipSync(chunkAt(inner(index), chunk)));
    const index = parts.flatMap(({ length }, i) => [join(...parts.slice(0, i)).length, length]);
    return file(`${folder}/c/${place.join('/')}`, ...parts, withCrc32c(pack('uint64', index)));
  });
  return [json(`${folder}/zarr.json`, metadata), ...shards];
}

/** The group of an OME-Zarr image whose levels are 0.5 um apart, then 1, and so on. `folder` ends in its slash. */
export function pyramid(folder, levels, firstPath = '0') {
  const datasets = Array.from({ length: levels }, (_, level) => ({
    path: level ? `${level}` : firstPath,
    coordinateTransformations: [{ type: 'scale', scale: Array(3).fill(2 ** level / 2) }],
  }));
  const axes = [...'zyx'].map((name) => ({ name, type: 'space', unit: 'micrometer' }));
  return [
    json(`${folder}.zgroup`, { zarr_format: 2 }),
    json(`${folder}.zattrs`, { multiscales: [{ version: '0.4', axes, datasets }] }),
  ];
}
