import { describe, expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { GRIDS, gzip, MESHES, zip } from './files/examples.ts';
import { DIMS, file, VALUES } from './files/field.ts';
import { fieldOf, messageFor, near, valuesIn, valuesOf } from './helpers.ts';

describe.each(Object.entries(GRIDS))('%s', (name, files) => {
  test('gives its samples, and leaves the bytes that it was given alone', async () => {
    const copies = files.map((each) => file(each.name, each.buffer));
    const field = await fieldOf(copies);
    expect([field.dims, valuesOf(field)]).toEqual([DIMS, VALUES]);
    expect(field.values.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(copies).toEqual(files);
  });

  test('keeps each sample in its place through a crop and downsampling', async () => {
    const whole = await fieldOf(files);
    const crop = [
      [1, 6],
      [2, Infinity],
      [1, 4],
    ];
    const part = await fieldOf(files, { crop, downsample: 2 });
    const kept = [1, 3].flatMap((z) => [2, 4].flatMap((y) => [1, 3, 5].map((x) => x + DIMS[0] * (y + DIMS[1] * z))));
    expect([part.dims, valuesOf(part)]).toEqual([[3, 2, 2], kept.map((vertex) => VALUES[vertex])]);
    expect(kept.map((_, vertex) => position(part, vertex))).toEqual(
      kept.map((vertex) => near(position(whole, vertex))),
    );
  });

  if (!name.startsWith('zip')) {
    test('opens from a folder in an archive', async () => {
      const inFolder = files.flatMap((each) => [
        file(`scan/${each.name}`, each.buffer),
        file(`__MACOSX/scan/._${each.name}`, 'x'),
      ]);
      expect(await valuesIn([zip('a.zip', inFolder)])).toEqual(VALUES);
    });
  }

  test('is refused, by name, when a file is cut short', async () => {
    const largest = files
      .toSorted((a, b) => b.buffer.length - a.buffer.length)
      .find((each) => !/hdr?$/.test(each.name));
    const cut = file(largest.name, largest.buffer.subarray(0, 0.52 * largest.buffer.length));
    expect(await messageFor(files.map((each) => (each === largest ? cut : each)))).toContain(
      // A chunk is named by its place in its store.
      cut.name.replace(/(?<=\.zarr).*/, ''),
    );
  });
});

const selfDescribing = Object.entries({ ...GRIDS, ...MESHES }).filter(
  ([name, files]) => files.length === 1 && !name.startsWith('raw'),
);

test.each(selfDescribing)('%s is known by its content, under any name', async (_, files) => {
  const expected = await valuesIn(files);
  for (const name of ['download', 'wrong.nii', 'wrong.png'])
    expect(await valuesIn([file(name, files[0].buffer)])).toEqual(expected);
});

test.each(selfDescribing.filter(([, [{ name }]]) => !/\.(gz|bz2|zip)$/.test(name)))(
  '%s opens gzipped',
  async (_, files) => {
    expect(await valuesIn(files.map(gzip))).toEqual(await valuesIn(files));
  },
);

test.each(Object.entries(MESHES))('%s gives a mesh, which cannot be cropped', async (_, files) => {
  const mesh = await fieldOf(files);
  expect([valuesOf(mesh), mesh.triangles.length]).toEqual([[0, 1, 2, 3], 6]);
  expect(await messageFor(files, { downsample: 2 })).toMatch(/mesh cannot be cropped/);
});
