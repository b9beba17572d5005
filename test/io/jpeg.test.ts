import { expect, test } from 'vitest';
import { GRIDS } from './files/examples.ts';
import { DIMS, file, PLANE, VALUES } from './files/field.ts';
import { lossyJpeg } from './files/jpeg.ts';
import { fieldOf, messageFor, valuesIn } from './helpers.ts';

/** A block with no frequency but the mean has the level 128 + mean / 8. */
const flat = (level) => lossyJpeg(8, DIMS[0], DIMS[1], [8 * (level - 128)]);

test('a numbered run of lossy JPEGs is a volume', async () => {
  const field = await fieldOf([10, 9, 11].map((z) => file(`slice${z}.jpg`, flat(z))));
  expect(field.dims).toEqual([7, 5, 3]);
  expect(field.values).toEqual(Uint8Array.from([9, 10, 11].flatMap((level) => Array(PLANE).fill(level))));
});

test('a lone JPEG beside a scan is its preview', async () => {
  expect(await valuesIn([file('a.jpg', flat(9)), ...GRIDS.NRRD])).toEqual(VALUES);
});

test('a JPEG that is cut short, or claims more pixels than it can hold, is refused', async () => {
  expect(await messageFor(flat(9).subarray(0, -3))).toMatch(/truncated/);
  expect(await messageFor(lossyJpeg(8, 20_000, 20_000, [8]))).toMatch(/too short/);
  expect(await messageFor(lossyJpeg(8, 60_000, 60_000, [8]))).toMatch(/too large/);
});
