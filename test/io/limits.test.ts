import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { inflatedSource } from '../../src/io/codecs/inflate.ts';
import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { random } from '../meshes/shapes.ts';
import { dicom } from './files/dicom.ts';
import { GRIDS, zip } from './files/examples.ts';
import { file, join, pack, SLICES, VALUES } from './files/field.ts';
import { png, tiff } from './files/images.ts';
import { hdf5, netcdf } from './files/stores.ts';
import { fitsImage, metaImage, mrc, niftiHeader, npy, nrrd } from './files/volumes.ts';
import { fieldOf, messageFor, refusal, valuesIn } from './helpers.ts';

/** A file that is made up as it is read: its header, and then each byte's place modulo 251. */
function endless(name, header, length) {
  const source = {
    name,
    size: header.length + length,
    bytesRead: 0,
    longestRead: 0,
    read: async (start, end) => source.readNow(start, end),
    readNow(start, end) {
      source.bytesRead += end - start;
      source.longestRead = Math.max(source.longestRead, end - start);
      const cycle = Uint8Array.from({ length: 251 }, (_, i) => (start + i) % 251);
      const bytes = Buffer.alloc(end - start, cycle);
      bytes.set(header.subarray(start, end));
      return bytes;
    },
  };
  return source;
}

const SIDE = 2000;
const dims = [SIDE, SIDE, SIDE];
const HUGE = [
  ['a.nrrd', nrrd({ sizes: dims.join(' ') }, ''), false],
  ['a.mha', metaImage({ DimSize: dims.join(' ') }, ''), false],
  ['a.nii', niftiHeader({ dims }), false],
  ['a.npy', npy({ shape: dims }, ''), false],
  ['a.mrc', mrc({ dims, fields: [[12, 'int32', [1]]] }, ''), false],
  ['a.fits', fitsImage({ dims }, []), true],
  ['a.nc', netcdf({ version: 2, shape: dims, samples: join() }), true],
  ['a.h5', hdf5(dims, join()), false],
  ['a_2000x2000x2000_int16.raw', join(), false],
];

describe.each(HUGE)('%s of 16 GB', (name, header, bigEndian) => {
  test('is refused from its header, with the way out', async () => {
    const source = endless(name, header, 2 * SIDE ** 3);
    const { message, remedy } = await refusal(readField([source]));
    expect(message).toMatch(/2000x2000x2000 int16 .* limit is 4.0 GiB.*--crop.*--downsample/);
    expect(remedy).toMatchObject({ kind: 'shrink', dims });
    expect(source.bytesRead).toBeLessThan(2 ** 23);
  });

  test('gives a part without reading the rest', async () => {
    const source = endless(name, header, 2 * SIDE ** 3);
    const { field } = await readField([source], {
      crop: [
        [1990, SIDE],
        [1990, SIDE],
        [1990, SIDE],
      ],
      downsample: 3,
    });
    const last = source.size - 2;
    const bytes = join([last % 251, (last + 1) % 251]);
    expect([field.dims, field.values.at(-1)]).toEqual([
      [4, 4, 4],
      bigEndian ? bytes.readInt16BE() : bytes.readInt16LE(),
    ]);
    expect(source.bytesRead).toBeLessThan(2 ** 23);
  });
});

test('a large file is read in pieces that join up', async () => {
  const header = npy({ descr: '|u1', shape: [50, 501, 503] }, '');
  const source = endless('a.npy', header, 50 * 501 * 503);
  const { field } = await readField([source]);
  expect(field.values.every((value, i) => value === (header.length + i) % 251)).toBe(true);
  expect(source.longestRead).toBeLessThan(source.size / 2);
});

test.each([
  ['PNG', png([0], { width: 50_000, height: 50_000 }), /too large/],
  ['PNG', png([0], { width: 15_000, height: 15_000 }), /too short/],
  ['TIFF', tiff(SLICES, { tags: { 256: [2 ** 30] } }), /too large/],
  ['TIFF', tiff(SLICES, { tags: { 256: [2 ** 20] } }), /too short/],
  ['DICOM', dicom(SLICES, { rows: 60_000, columns: 60_000 }), /too large/],
  ['DICOM', dicom(SLICES, { rows: 6000, columns: 6000 }), /too short/],
])('a small %s that claims a great size is refused', async (_, bytes, cause) => {
  expect(await messageFor(bytes)).toMatch(cause);
});

describe('compressed files', () => {
  const next = random(1);
  const samples = Buffer.from(Uint8Array.from({ length: 600_000 }, () => 16 * next()));
  const whole = nrrd({ type: 'uchar', sizes: '100 100 60' }, samples);

  test.each([
    ['one member', gzipSync(whole)],
    ['several members', join(gzipSync(whole.subarray(0, 250_000)), gzipSync(whole.subarray(250_000)))],
    ['padding', join(gzipSync(whole), Buffer.alloc(100))],
    ['a line end after it', join(gzipSync(whole), '\r\n')],
  ])('gzip of %s is read whole', async (_, bytes) => {
    expect(samples.equals((await fieldOf(bytes)).values)).toBe(true);
  });

  test('what was read of a stream stays as it is when the reading goes on', async () => {
    const plain = Buffer.concat(Array(7).fill(samples));
    const source = inflatedSource(bytesSource('a.gz', gzipSync(plain, { level: 1 })));
    const parts = [];
    for (let at = 0; at < plain.length; at += 300_000) parts.push(await source.read(at, at + 300_000));
    expect(plain.equals(Buffer.concat(parts))).toBe(true);
  });

  test('a wrong checksum is noticed', async () => {
    for (const bytes of [
      gzipSync(whole),
      gzipSync(nrrd()),
      nrrd({ encoding: 'gzip' }, gzipSync(pack('int16', VALUES))),
    ]) {
      bytes[bytes.length - 6] ^= 1;
      expect(await messageFor(bytes)).toMatch(/corrupt/);
    }
  });

  test('what follows the samples is not unpacked', async () => {
    const tail = Array(300).fill(gzipSync(Buffer.alloc(2 ** 24)));
    expect(await valuesIn(join(gzipSync(nrrd()), ...tail, 'damage'))).toEqual(VALUES);
  });

  test('a gzip file that unpacks past the limit is refused', async () => {
    const bytes = gzipSync(join('OFF\n4 2 0\n', ...Array(7).fill(samples)), { level: 0 });
    bytes.writeUInt32LE(2 ** 32 - 1, bytes.length - 4);
    expect(await messageFor(bytes)).toMatch(/too large.*limit is 2.0 GiB/);
  });

  /** Sets a field of every entry in an archive's directory. */
  function withEntries(archive, field, bytes) {
    const signature = join('PK', [1, 2]);
    for (let at = archive.buffer.indexOf(signature); at >= 0; at = archive.buffer.indexOf(signature, at + 1))
      archive.buffer.set(bytes, at + field);
    return [archive];
  }

  test('an archive that unpacks past the limit is refused from its directory', async () => {
    expect(await messageFor(withEntries(zip('a.zip', GRIDS.PNG), 24, pack('uint32', [2 ** 31])))).toMatch(
      /unpacks to 8.0 GiB and the limit is 4.0 GiB/,
    );
  });

  test('an entry that is larger than it claims stops at its claim', async () => {
    expect(await messageFor(withEntries(zip('a.zip', [file('a.nrrd', whole)]), 24, pack('uint32', [100_000])))).toMatch(
      /too short/,
    );
  });

  test('a password is named as the cause', async () => {
    expect(await messageFor(withEntries(zip('a.zip', GRIDS.NRRD), 8, [1]))).toMatch(/password/);
  });
});

test('cancelling ends the reading with its own reason', async () => {
  const [controller, reason] = [new AbortController(), new Error('Enough')];
  const source = endless('a_500x500x500_uint8.raw', join(), 500 ** 3);
  const read = (start, end) => {
    if (start > 0) controller.abort(reason);
    return source.read(start, end);
  };
  await expect(readField([{ ...source, read }], { signal: controller.signal })).rejects.toBe(reason);
  expect(source.bytesRead).toBeLessThan(source.size / 10);
});
