import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bytesOf } from '../../src/field/samples.ts';
import { gzip, LEVEL } from '../../src/io/writers/gzip.ts';
import { random } from '../meshes/shapes.ts';

async function packed(...parts: Uint8Array[]) {
  const stream = (async function* () {
    yield* parts;
  })();
  const pieces: Uint8Array[] = [];
  for await (const piece of gzip(stream)) pieces.push(piece);
  return Buffer.concat(pieces);
}

async function expectRoundTrip(...parts: Uint8Array[]) {
  expect(gunzipSync(await packed(...parts)).equals(Buffer.concat(parts))).toBe(true);
}

it('packs a run of every length, and every byte, among zeros', async () => {
  const bytes = new Uint8Array(3 * 2 ** 20);
  for (let length = 1, at = 0; length < 800; at += 3000 + length++) bytes.fill(length % 256, at, at + length);
  await expectRoundTrip(bytes);
});

it('packs runs of labels of any width, wherever they start and end', async () => {
  const run = fc.tuple(fc.oneof(fc.nat(3), fc.integer()), fc.oneof(fc.nat(70), fc.nat(90_000)));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(Uint8Array, Int16Array, Int32Array),
      fc.uint8Array({ maxLength: 9 }),
      fc.array(run, { maxLength: 40, size: 'max' }),
      (Type, header, runs) => expectRoundTrip(header, ...runs.map(([label, n]) => bytesOf(new Type(n).fill(label)))),
    ),
    { seed: 3, numRuns: 60 },
  );
});

it('packs noise between runs, in short parts and in one long one', async () => {
  const next = random(1);
  const labels = new Int32Array(3 * 2 ** 20).map((_, i) => ((i >> 17) % 5 < 3 ? 9 * next() : i >> 19));
  await expectRoundTrip(bytesOf(labels));
  await expectRoundTrip(...Array.from({ length: 96 }, (_, i) => bytesOf(labels.subarray(i << 15, (i + 1) << 15))));
});

it('packs a sparse mask smaller than zlib does', async () => {
  const mask = bytesOf(new Int32Array(2 ** 20).map((_, i) => (i % 5000 < 30 ? 1 + (i >> 15) : 0)));
  expect((await packed(mask)).length).toBeLessThan(gzipSync(mask, { level: LEVEL }).length / 2);
});
