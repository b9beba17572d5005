// Small files whose compressed data hold far more than their headers say. A hang ends at the test's time limit.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { compressBlock } from 'lz4js';
import { expect, test } from 'vitest';
import { InputError } from '../../src/field/errors.ts';
import { unpackLz4 } from '../../src/io/codecs/lz4.ts';
import { openGrid } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { zip } from './files/examples.ts';
import { file, join, pack, SLICES, VALUES } from './files/field.ts';
import { tiff } from './files/images.ts';
import { blosc, fitsTiles, lz4, zarrOf, zstd, zstdRun } from './files/packed.ts';
import { json, zarr3, zarray } from './files/stores.ts';
import { messageFor, open, refusal, valuesIn } from './helpers.ts';

const HUGE = 2 ** 30;
const MOST_GROWTH_IN_KB = 200 * 1024;
const SIZE = 2 * VALUES.length;

const gzipRun = Buffer.concat(Array(HUGE / 2 ** 22).fill(gzipSync(Buffer.alloc(2 ** 22))));
/** 16 MiB of zeros, through the bzip2 command, 64 times. */
const bzip2Run = Buffer.concat(
  Array(64).fill(Buffer.from('QlpoOTFBWSZTWVKFPiUAgIDAAMAAAAggADCAKRoBANIBAOLuSKcKEgpQp8Sg', 'base64')),
);
const lz4Run = lz4([7], HUGE);
/** A chunk so large that none of the data above is too long to be it, packed. */
const ROOMY = { shape: [4, 1024, 1024], chunks: [4, 1024, 1024] };

test.each([
  ['Zstandard that states no size', /corrupt/, zarrOf('zstd', zstdRun(HUGE), ROOMY)],
  ['Zstandard that states its size', /corrupt/, zarrOf('zstd', zstdRun(HUGE, HUGE), ROOMY)],
  ['Zstandard that states a false size', /corrupt/, zarrOf('zstd', zstdRun(HUGE, 2 ** 23), ROOMY)],
  [
    'Zstandard in many frames',
    /corrupt/,
    zarrOf('zstd', Buffer.concat(Array(128).fill(zstdRun(2 ** 23, 2 ** 23))), ROOMY),
  ],
  ['LZ4', /corrupt/, zarrOf('lz4', join(pack('uint32', [HUGE]), lz4Run), ROOMY)],
  ['Blosc', /corrupt/, zarrOf('blosc', blosc(lz4Run, HUGE + 1), ROOMY)],
  ['gzip', /corrupt/, zarrOf('gzip', gzipRun, ROOMY)],
  ['bzip2', /corrupt/, zarrOf('bz2', bzip2Run, ROOMY)],
  [
    'Zstandard within gzip',
    /corrupt/,
    zarrOf('gzip', gzipSync(zstdRun(HUGE)), { ...ROOMY, filters: [{ id: 'zstd' }] }),
  ],
  ['a zipped chunk', /corrupt/, [zip('a.zip', zarrOf(null, Buffer.alloc(2 ** 20)), 1)]],
  [
    "a TIFF's Zstandard",
    /too long/,
    [file('a.tif', tiff(SLICES, { compression: [50000, () => zstdRun(HUGE, HUGE)] }))],
  ],
  [
    "a TIFF's tile",
    /one chunk takes 8.0 GiB/,
    [file('a.tif', tiff(SLICES, { tile: 8, tags: { 322: [2 ** 16], 323: [2 ** 16] } }))],
  ],
  [
    "a FITS tile's gzip",
    /corrupt/,
    [
      file(
        'a.fits',
        fitsTiles('GZIP_1', {}, () => gzipRun),
      ),
    ],
  ],
  ["a FITS tile's Rice", /end early/, [file('a.fits', fitsTiles('RICE_1', { ZNAXIS1: 2 ** 24 }))]],
  ['a FITS tile', /one chunk takes/, [file('a.fits', fitsTiles('RICE_1', { ZNAXIS1: 2 ** 30 }))]],
  [
    'tiny chunks',
    /125000000 chunks of 1x1x1 .* limit .* 2097152/,
    [json('a.zarr/.zarray', zarray({ shape: [500, 500, 500], chunks: [1, 1, 1] }))],
  ],
  [
    "a shard's index",
    /one shard has .* limit/,
    zarr3('a.zarr', { chunk_grid: { name: 'regular', configuration: { chunk_shape: [2000, 2000, 3000] } } }),
  ],
])('%s is refused within its stated size', async (_, cause, files) => {
  const peak = process.resourceUsage().maxRSS;
  expect(await messageFor(files)).toMatch(cause);
  expect(process.resourceUsage().maxRSS - peak).toBeLessThan(MOST_GROWTH_IN_KB);
});

test('tiny chunks are refused box by box too, and a crop of them is read', async () => {
  const metadata = json('a.zarr/.zarray', zarray({ shape: [500, 500, 500], chunks: [1, 1, 1], fill_value: 5 }));
  const reader = await openGrid([bytesSource(metadata.name, metadata.buffer)]);
  expect((await refusal(reader.read({ start: [0, 0, 0], dims: [64, 64, 64] }))).message).toMatch(/larger chunks/);
  expect(await valuesIn([metadata], { crop: [0, 0, 0].map(() => [0, 11]) })).toEqual(Array(11 ** 3).fill(5));
});

test.each([
  ['zstd', zstd],
  ['gzip', gzipSync],
  ['lz4', (bytes) => join(pack('uint32', [bytes.length]), lz4(bytes))],
  ['blosc', (bytes) => blosc(lz4(bytes), bytes.length)],
])('%s may give neither a byte more nor a byte less than its chunk', async (name, compress) => {
  const outcomes = [-1, 0, 1].map((more) =>
    open(zarrOf(name, compress(Buffer.alloc(SIZE + more, 1)))).catch((error) => error),
  );
  expect((await Promise.all(outcomes)).map((each) => each instanceof InputError)).toEqual([true, false, true]);
});

test("LZ4 undoes another's compression", () => {
  const runs = fc.array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 50 }), fc.integer({ min: 1, max: 40 })), {
    minLength: 1,
  });
  const property = fc.property(runs, (parts) => {
    const bytes = join(...parts.flatMap(([part, times]) => Array(times).fill(part)), Buffer.alloc(40));
    const packed = new Uint8Array(2 * bytes.length);
    const length = compressBlock(bytes, packed, 0, bytes.length, new Uint32Array(2 ** 16));
    expect(bytes.equals(unpackLz4(packed.subarray(0, length), bytes.length))).toBe(true);
  });
  fc.assert(property, { seed: 1 });
  expect(() => unpackLz4(Uint8Array.of(0x10, 7, 2, 0, 0), 99)).toThrow(/corrupt/);
});
