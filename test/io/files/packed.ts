// Compressed data, each written by its specification, and the Zarr arrays and FITS tables that hold them.
import { gzipSync } from 'node:zlib';
import { DIMS, file, fromBits, join, PLANE, pack, toBits, VALUES } from './field.ts';
import { json, zarray } from './stores.ts';
import { fitsUnit } from './volumes.ts';

const ZSTD = [0x28, 0xb5, 0x2f, 0xfd];
const zstdBlock = (type, size, isLast) => pack('uint32', [8 * size + 2 * type + Number(isLast)]).subarray(0, 3);

/** A frame of one stored block. */
export const zstd = (bytes) => join(ZSTD, [0, 0x58], zstdBlock(0, bytes.length, true), bytes);

/** A frame of `size` equal bytes, a multiple of 2^17, which may state that or some other size. */
export function zstdRun(size, stated = undefined) {
  const blocks = Array.from({ length: size / 2 ** 17 }, (_, i) =>
    join(zstdBlock(1, 2 ** 17, (i + 1) * 2 ** 17 === size), [7]),
  );
  return join(ZSTD, stated ? join([0x80, 0x58], pack('uint32', [stated])) : [0, 0x58], Buffer.concat(blocks));
}

/** What follows a length's first four bits. */
const lz4Length = (length) =>
  length < 15 ? [] : join(Buffer.alloc(Math.floor((length - 15) / 255), 255), [(length - 15) % 255]);

/** A block of these literals, and then of `run` repeats of the last. */
export const lz4 = (bytes, run = 0) =>
  join(
    [16 * Math.min(15, bytes.length) + (run && Math.min(15, run - 4))],
    lz4Length(bytes.length),
    bytes,
    run ? join([1, 0], lz4Length(run - 4), [0]) : [],
  );

/** One unsplit block of LZ4, which unpacks to `size` bytes. */
export const blosc = (block, size) =>
  join([2, 1, 0x30, 1], pack('uint32', [size, size, 24 + block.length, 20, block.length]), block);

/** A Zarr 2 array of one chunk. The chunk comes first, which is where most mutations fall. */
export const zarrOf = (compressor, chunk, more = {}) => [
  file('a.zarr/0.0.0', chunk),
  json('a.zarr/.zarray', zarray({ chunks: DIMS.toReversed(), compressor: compressor && { id: compressor }, ...more })),
];

/** Rice's code of int16 in blocks of 32, which take a split of 3 bits and plain differences in turn. */
export function rice(values) {
  const codes = values
    .map((value, i) => value - values[Math.max(0, i - 1)])
    .map((step) => (step < 0 ? ~(2 * step) : 2 * step));
  const bits = codes.map((code, i) =>
    i & 32
      ? toBits(15, i % 32 ? 0 : 4) + toBits(code, 16)
      : `${toBits(4, i % 32 ? 0 : 4)}${'0'.repeat(code >> 3)}1${toBits(code & 7, 3)}`,
  );
  return join(pack('int16', values.slice(0, 1), true), fromBits(bits.join('')));
}

export const FITS_TILES = { RICE_1: rice, GZIP_1: (values) => gzipSync(pack('int16', values, true)) };

/** An image of int16 with a tile for each slice. It is not padded, so that a cut or a mutation falls on something. */
export function fitsTiles(method, cards = {}, encode = FITS_TILES[method]) {
  const tiles = Array.from({ length: DIMS[2] }, (_, z) => encode(VALUES.slice(z * PLANE, (z + 1) * PLANE)));
  const rows = tiles.flatMap(({ length }, z) => [length, join(...tiles.slice(0, z)).length]);
  const header = fitsUnit({
    ...{ XTENSION: "'BINTABLE'", BITPIX: 8, NAXIS: 2, NAXIS1: 8, NAXIS2: tiles.length, PCOUNT: join(...tiles).length },
    ...{ GCOUNT: 1, TFIELDS: 1, TTYPE1: "'COMPRESSED_DATA'", TFORM1: "'1PB'", ZIMAGE: 'T', ZBITPIX: 16, ZNAXIS: 3 },
    ...{ ZNAXIS1: DIMS[0], ZNAXIS2: DIMS[1], ZNAXIS3: DIMS[2], ZTILE2: DIMS[1], ZCMPTYPE: `'${method}'` },
    ...{ ZNAME1: "'BYTEPIX'", ZVAL1: 2, ...cards },
  });
  return join(fitsUnit({ SIMPLE: 'T', BITPIX: 8, NAXIS: 0 }), header, pack('uint32', rows, true), ...tiles);
}
