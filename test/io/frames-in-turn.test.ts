import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openFrames } from '../../src/io/frames.ts';
import { random } from '../meshes/shapes.ts';
import { dicomSeries } from './files/dicom.ts';
import { DIMS, file, PLANE, pack, VALUES } from './files/field.ts';
import { tiff } from './files/images.ts';
import { fitsImage, metaImage, nrrd } from './files/volumes.ts';
import { fieldOf, valuesOf } from './helpers.ts';

const COUNT = 12;
/** So long that a frame is more than a look at a header, for which a stream starts again. */
const [WIDTH, ROWS] = [2000, 5];
const frames = Array.from({ length: COUNT }, (_, frame) => VALUES.map((value) => value + frame));
const slicesOf = (values) => Array.from({ length: DIMS[2] }, (_, z) => values.slice(z * PLANE, (z + 1) * PLANE));
const next = random(1);
const packed = gzipSync(
  pack(
    'int16',
    Array.from({ length: WIDTH * ROWS * COUNT }, () => 100 * next()),
  ),
);
const sizes = `${WIDTH} ${ROWS} 1 ${COUNT}`;
const scans = (more) =>
  frames.flatMap((values, frame) =>
    dicomSeries((z) => ({ number: 10 * frame + z, ...more(frame) }), {
      prefix: `T${frame}-`,
      slices: slicesOf(values),
    }),
  );

test.each([
  ['NRRD', [file('a.nrrd', nrrd({ dimension: 4, sizes, kinds: 'space space space time', encoding: 'gzip' }, packed))]],
  ['MetaImage', [file('a.mha', metaImage({ NDims: 4, DimSize: sizes, CompressedData: 'True' }, packed))]],
  ['FITS', [file('a.fits', fitsImage({ dims: [...DIMS, COUNT] }, frames.flat()))]],
  ['TIFF', [file('a.tif', tiff(frames.flatMap(slicesOf), { tags: { 270: `ImageJ=1\nslices=4\nframes=${COUNT}` } }))]],
  ['DICOM', scans((frame) => (frame === 0 ? { padding: 10 } : {}))],
])('the frames of %s are read in turn without reading the file again for each', async (_, files) => {
  let bytes = 0;
  const sources = files.map(({ name, buffer }) => ({
    name,
    size: buffer.length,
    async read(start, end) {
      bytes += buffer.subarray(start, end).length;
      return buffer.subarray(start, end);
    },
  }));
  const opened = await openFrames(sources);
  bytes = 0;
  for (let frame = 0; frame < COUNT; frame++) {
    const { field } = await (await opened.open(frame)).readAll();
    expect(`${valuesOf(field)}`).toBe(`${valuesOf(await fieldOf(files, { frame }))}`);
  }
  expect(bytes).toBeLessThan(3 * sources.reduce((sum, { size }) => sum + size, 0));
});
