import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { VOLUME_FORMATS } from '../../src/export/volume-formats.ts';
import { encodeVolume, volumeBytes } from '../../src/export/volumes.ts';
import { makeGrid } from '../../src/field/field.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { zarrChunkDims } from '../../src/io/writers/zarr-layout.ts';
import { random } from '../meshes/shapes.ts';

const next = random(3);
const described = (dims, rest = {}) => ({ ...makeGrid('grid', dims, new Uint8Array(), rest), values: undefined });
const labelsOf = ([nx, ny, nz]) => new Int32Array(nx * ny * nz).map((_, i) => (Math.floor(i / 37) % 50) - 1);

/** Runs of random lengths, some empty, that all use the same memory. */
const cutUp = (samples, longest) => ({
  ...inOneRun(samples),
  async *runs() {
    const room = new samples.constructor(longest);
    for (let at = 0; at < samples.length; ) {
      const run = samples.subarray(at, at + Math.floor(next() * (longest + 1)));
      room.fill(77).set(run);
      at += run.length;
      yield room.subarray(0, run.length);
    }
  },
});

async function written(name, volume) {
  const { parts, files } = encodeVolume(name, volume);
  const all = [];
  for await (const item of parts ?? files)
    all.push(Buffer.from(parts ? item : item.path), Buffer.from(item.bytes ?? []));
  return Buffer.concat(all);
}

describe('a volume has the same bytes however its samples are cut', () => {
  async function compare(name, field, longest) {
    const labels = labelsOf(field.dims);
    const values = Float32Array.from(labels, Math.sin);
    const volume = (runs) => ({
      kind: 'labels',
      field,
      samples: runs(labels),
      values: runs(values),
      regionTypes: new Int8Array(50).map((_, arc) => arc % 5),
    });
    const whole = await written(name, volume(inOneRun));
    expect(
      (
        await written(
          name,
          volume((samples) => cutUp(samples, longest)),
        )
      ).equals(whole),
    ).toBe(true);
    return whole;
  }

  it.each(VOLUME_FORMATS)('%s', (name) => compare(name, described([7, 6, 5]), 9));

  it.each(['zxy', 'yxz', 'xzy'])('an .npy indexed %s', (arrayOrder) =>
    compare('.npy', described([7, 6, 5], { arrayOrder }), 50),
  );

  it('over many chunks and packed pieces', async () => {
    const field = described([130, 70, 150]);
    await compare('.zarr', field, 10 ** 6);
    await compare('.zarr', described([600, 1100, 1]), 10 ** 5);
    const packed = await compare('.nii.gz', field, 10 ** 6);
    expect(gunzipSync(packed).equals(await compare('.nii', field, 10 ** 6))).toBe(true);
  });
});

it('long runs are packed where they lie, before they are overwritten', async () => {
  const labels = labelsOf([256, 256, 200]);
  const room = new Int32Array(5_000_001);
  function* runs() {
    for (let at = 0; at < labels.length; at += room.length) {
      const run = labels.subarray(at, at + room.length);
      room.set(run);
      yield room.subarray(0, run.length);
    }
  }
  const volume = { kind: 'mask', field: described([256, 256, 200]), samples: { ...inOneRun(labels), runs } };
  const packed = await written('.nii.gz', volume);
  expect(gunzipSync(packed).subarray(352).equals(Buffer.from(labels.buffer))).toBe(true);
  expect(packed.equals(await written('.nii.gz', { ...volume, samples: cutUp(labels, 10 ** 5) }))).toBe(true);
});

it.each(VOLUME_FORMATS)('%s fails if the runs fall short', async (name) => {
  const samples = { ...inOneRun(new Int32Array(5)), length: 6 };
  await expect(volumeBytes(name, { kind: 'mask', field: described([3, 2, 1]), samples })).rejects.toThrow(
    /5 samples, not 6/,
  );
});

it.each(['.raw', '.npy', '.nrrd', '.nii', '.nii.gz', '.vti', '.tif', '.fits', '.zarr', '.nc'])(
  '%s hands out its start long before the last of 2^32 samples',
  async (name) => {
    const run = new Int32Array(2 ** 16);
    let taken = 0;
    function* runs() {
      for (; taken < 2 ** 32; taken += run.length) yield run;
    }
    const field = described([128, 128, 2 ** 18]);
    const { parts, files } = encodeVolume(name, {
      kind: 'mask',
      field,
      samples: { type: 'int32', length: 2 ** 32, runs },
    });
    let count = 0;
    for await (const _ of parts ?? files) if (++count === 5) break;
    expect([count, taken < 2 ** 23]).toEqual([5, true]);
  },
);

describe('Zarr chunks', () => {
  it('are powers of two that depend on the size alone', () => {
    const sizes = [
      [1000, 900, 800],
      [5000, 3000, 1],
      [2048, 2048, 5],
      [13, 9, 7],
      [10 ** 7, 1, 1],
    ];
    expect(sizes.map(zarrChunkDims)).toEqual([
      [64, 64, 64],
      [512, 512, 1],
      [256, 128, 8],
      [16, 16, 8],
      [2 ** 18, 1, 1],
    ]);
  });
});
