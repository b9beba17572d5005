// OME-Zarr results of an OME-Zarr source: in its `labels` group, and on their own.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkVolume, volumeNotes } from '../../src/export/volume-formats.ts';
import { encodeVolume, zarrLayout } from '../../src/export/volumes.ts';
import { gridIndex, position } from '../../src/field/field.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { chunksInOrder, packChunks } from '../../src/io/writers/zarr-chunks.ts';
import { chunksOfTiles } from '../../src/pipeline/tiles/chunks.ts';
import { boxesOf } from '../../src/pipeline/tiles/tiling.ts';
import { readerOf } from '../tiles/helpers.ts';
import { framesOf, putImage, putVolume, readAt } from './files.ts';
import { scratchFolder } from './tools.ts';

const folder = scratchFolder();
const DIMS = [21, 14, 9];
const CROP = [
  [3, 17],
  [5, 14],
  [1, 8],
];
const jsonAt = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const maskOf = (field) => ({ kind: 'mask', field, samples: inOneRun(field.values) });
const byPlace = (field) =>
  new Map(
    Array.from(field.values, (value, vertex) => [`${position(field, vertex)}`, value]).filter(([, value]) => value),
  );

describe.each([2, 3])('in Zarr %i', async (zarrVersion) => {
  const image = await putImage(join(folder, `image${zarrVersion}.zarr`), DIMS, { zarrVersion });
  const omeAt = (path) => (zarrVersion === 3 ? jsonAt(path, 'zarr.json').attributes.ome : jsonAt(path, '.zattrs'));
  const shapeAt = (path, level) => jsonAt(path, `${level}`, zarrVersion === 3 ? 'zarr.json' : '.zarray').shape;
  const labelOf = async (name, options) => {
    const { field } = await readAt(image, { frame: 1, ...options });
    return [await putVolume(join(image, 'labels', name), maskOf(field)), field];
  };

  it.each([
    ['whole', {}],
    ['cropped.zarr', { crop: CROP }],
  ])("the label image %s has its source's axes, levels and shapes", async (name, options) => {
    const [label] = await labelOf(name, options);
    const [own, source] = [omeAt(label), omeAt(image)];
    expect(own.multiscales).toEqual([{ ...source.multiscales[0], name, type: 'nearest' }]);
    expect([own.version, own['image-label'].source]).toEqual([source.version, { image: '../../' }]);
    for (const level of [0, 1, 2]) {
      expect(shapeAt(label, level)).toEqual(shapeAt(image, level).with(1, 1));
      const at = async (path, frame) => [...(await readAt(path, { series: `${level}`, frame })).field.values];
      // Each of the source's samples tells where in the finest level it is from.
      const isKept = (value) =>
        gridIndex(DIMS, (value - 1) % 1e6).every(
          (at, axis) => !options.crop || (at >= CROP[axis][0] && at < CROP[axis][1]),
        );
      expect(await at(label, 1)).toEqual((await at(image, 1)).map((value) => (isKept(value) ? value : 0)));
    }
  });

  it.each([
    ['stepped', { crop: CROP, downsample: 2 }],
    [
      'coarse',
      {
        series: '1',
        crop: [
          [2, 9],
          [1, 5],
          [0, 9],
        ],
      },
    ],
  ])('every level of the label image %s has its samples in their places', async (name, options) => {
    const [label, field] = await labelOf(name, options);
    const wanted = byPlace(field);
    const levels = await Promise.all(['0', '1', '2'].map((series) => readAt(label, { series, frame: 1 })));
    expect(byPlace(levels[0].field)).toEqual(wanted);
    for (const level of levels) {
      const found = [...byPlace(level.field)];
      expect(found.length).toBeGreaterThan(0);
      expect(found).toEqual(found.map(([place]) => [place, wanted.get(place)]));
    }
  });

  it('some frames go to their own times, and the others are empty', async () => {
    const fields = await Promise.all([0, 2].map(async (frame) => (await readAt(image, { frame })).field));
    const series = (indices) => ({
      ...maskOf(fields[0]),
      samples: framesOf(fields.map(({ values }) => values)),
      frames: { times: indices, indices },
    });
    const label = await putVolume(join(image, 'labels/frames'), series([0, 2]));
    const firsts = await Promise.all([0, 1, 2].map(async (frame) => (await readAt(label, { frame })).field.values[0]));
    expect(firsts).toEqual([1, 0, 2000001]);
    const alone = zarrLayout('alone.zarr', series([0, 2]));
    expect([alone.axes[0].unit, alone.levels[0].scale[0], alone.common.scale[0]]).toEqual(['minute', 2, 5]);
    expect(() => encodeVolume(label, series([2, 3]))).toThrow(/frames of other images/);
  });

  it("a mask on its own keeps the source's two transforms apart, and has the shape of the crop", async () => {
    const { field } = await readAt(image, { crop: CROP, downsample: 2 });
    const path = await putVolume(join(folder, `alone${zarrVersion}.zarr`), maskOf(field));
    const { datasets, coordinateTransformations } = jsonAt(path, '.zattrs').multiscales[0];
    const numbersOf = (transforms) => transforms.flatMap(({ scale, translation }) => scale ?? translation);
    expect(numbersOf(datasets[0].coordinateTransformations)).toEqual([4, 0.5, 1, 32, 21.25, 11.5]);
    expect(numbersOf(coordinateTransformations)).toEqual([3, 3, 3, 7, 8, 9]);
    const again = (await readAt(path)).field;
    expect([again.dims, byPlace(again)]).toEqual([field.dims, byPlace(field)]);
    expect(volumeNotes(path, field)).toEqual([expect.stringMatching(/translation.*labels\/NAME/)]);
    expect(volumeNotes(join(image, 'labels/a'), field)).toEqual([]);
  });
});

it('takes a name among the labels of a Zarr for a Zarr, unless it has an extension', () => {
  const names = ['a.zarr/labels/b', 'a.ome.zarr/A/1/0/labels/b.2/', 'a.zarr\\labels\\b', 'a.zarr/labels/b.tif'];
  expect(names.map((name) => checkVolume(name))).toEqual(['.zarr', '.zarr', '.zarr', '.tif']);
  for (const name of ['labels/b', 'a.zarr/labels', 'a.zarr/labels/b.png', 'a.zarr/labels/..'])
    expect(() => checkVolume(name)).toThrow(/End the name/);
});

it('refuses what is no label image of its source', async () => {
  const image = await putImage(join(folder, 'other.zarr'), DIMS);
  const name = join(image, 'labels/a');
  const [{ field }, respaced] = [await readAt(image), await readAt(image, { spacing: [1, 2, 3] })];
  expect(() => checkVolume(name, respaced.field)).toThrow(/without --spacing/);
  const ofWell = { ...field, header: { ...field.header, path: 'A/1/0' } };
  expect(checkVolume('plate.zarr/A/1/0/labels/a', ofWell)).toBe('.zarr');
  expect(() => checkVolume('plate.zarr/A/2/0/labels/a', ofWell)).toThrow(/only the labels of plate.zarr\/A\/2\/0/);
  expect(() => encodeVolume(name, { ...maskOf(field), kind: 'simplified' })).toThrow(/no label image/);
});

it.each([
  [
    [150, 70, 75],
    {
      crop: [
        [9, 141],
        [3, 70],
        [2, 75],
      ],
    },
    [40, 32, 24],
  ],
  [
    [1100, 600, 1],
    {
      crop: [
        [513, 1100],
        [1, 599],
        [0, 1],
      ],
      downsample: 2,
    },
    [100, 128, 1],
  ],
])('a label image of %j has the same chunks tile by tile', async (dims, options, sides) => {
  const image = await putImage(join(folder, `${dims[0]}.zarr`), dims, { times: 1, channels: 1 });
  const { field } = await readAt(image, options);
  const volume = { ...maskOf(field), kind: 'labels' };
  const layout = zarrLayout(join(image, 'labels/a'), volume);
  const chunksOf = async (files) => {
    const all = [];
    for await (const { path, bytes } of files) all.push(`${path} ${createHash('sha1').update(bytes).digest('hex')}`);
    return all.sort();
  };
  const tiles = [...boxesOf(field.dims, sides)];
  const inTiles = await chunksOf(packChunks(layout, chunksOfTiles(layout, tiles, readerOf(field).read)));
  expect(inTiles).toEqual(await chunksOf(packChunks(layout, chunksInOrder(layout, volume.samples))));
  expect(inTiles.length).toBeGreaterThan(3);
});
