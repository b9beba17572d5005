// The files beside the repository whose axes, units or grouping are easy to get wrong.

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { position } from '../../src/field/field.ts';
import { meshGraph } from '../../src/field/mesh/graph.ts';
import { summarise } from '../../src/field/summary.ts';
import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { valuesOf } from './helpers.ts';

function open(path, options = {}) {
  const at = sharedPath(`faults/${path}`);
  const paths = statSync(at).isDirectory() ? readdirSync(at).map((name) => `${at}/${name}`) : [at];
  return readField(
    paths.map((each) => bytesSource(each, readFileSync(each))),
    options,
  );
}

const [BOX, CUBE, IMAGE] = [
  [13, 9, 7],
  [12, 10, 8],
  [13, 9, 1],
];
const noting = (text) => ({ notes: expect.stringContaining(text) });

describe.runIf(hasShared)('the shared faults', () => {
  test.each([
    ['npy-fortran/box.npy', {}, { dims: [7, 9, 13], arrayOrder: 'xyz' }],
    ['tiff-axis-units/imagej.tif', {}, { spacing: [65, 65, 200], unit: 'nm' }],
    ['tiff-axis-units/in.ome.tif', {}, { spacing: [65, 65, 200], unit: 'nm' }],
    ['tiff-order-zct/in.tif', {}, { dims: CUBE, max: 1000, arrays: 2 }],
    ['tiff-stated-axes/ztyx.tif', {}, { dims: BOX, frames: 2 }],
    ['tiff-stated-axes/cyx.tif', {}, { dims: IMAGE, arrays: 2 }],
    ['tiff-stated-axes/imagej_6ch.tif', {}, { dims: IMAGE, arrays: 6 }],
    ['tiff-stated-axes/tyx.ome.tif', {}, { dims: IMAGE, frames: 7 }],
    ['tiff-stated-axes/imagej_tyx.tif', {}, { dims: BOX, ...noting('--axes TYX') }],
    ['tiff-sparse/in.tif', {}, { min: 0, max: 5 }],
    ['tiff-sparse/deflate.tif', {}, { min: 0, max: 5 }],
    ['tiff-resolution/in.tif', {}, { spacing: [0.5, 0.8, 1], unit: 'mm' }],
    ['geotiff/in.tif', {}, { second: [500045, 4099955, 0], min: 100, max: 200, unit: 'm' }],
    ['ome-multifile/set/a_T0.ome.tif', {}, { dims: BOX, arrays: 2, frames: undefined }],
    ['ome-multifile/set', { frame: 1 }, { dims: BOX, arrays: 2, frames: 2 }],
    ['tiff-two-series/in.tif', {}, { dims: CUBE, series: 2 }],
    ['ome-two-positions/in.ome.tif', { series: '2' }, { dims: CUBE, max: 2000 }],
    ['slice-runs-merged/channels', { series: '2' }, { dims: BOX, series: 2 }],
    ['slice-runs-merged/imagej_tc', { series: '2' }, { dims: BOX, series: 2 }],
    ['slice-runs-merged/samples', { series: '2' }, { dims: BOX, series: 2 }],
    ['slice-files-decimal/in', {}, { dims: CUBE, peaksAlongZ: 1, notes: '' }],
    ['slice-files-signed/in', {}, { dims: CUBE, name: expect.stringContaining('plane_-4'), peaksAlongZ: 1 }],
    ['npz-numbered/in.npz', {}, { dims: [12, 10, 1], arrays: 2 }],
    ['npz-numbered/uv.npz', { array: 'u2' }, { dims: CUBE, max: expect.closeTo(5) }],
    ['npy-channels-last/rgb.npy', {}, noting('--axes YXC')],
    ['npy-channels-last/vector.npy', { axes: 'ZYXC' }, { dims: BOX, arrays: 3 }],
    ['vtk-blanked/in.vti', {}, { missing: 1728, min: expect.closeTo(300) }],
    ['vtu-pieces/in.vtu', {}, noting('--merge-points')],
    ['tiff-three-slices/in.tif', {}, noting('--axes ZYX')],
    ['tiff-three-slices/in.tif', { axes: 'ZYX' }, { dims: [12, 10, 3] }],
    ['raw/big_13x9x7_uint16.raw', { bigEndian: true }, { min: 0, max: 1000 }],
    ['raw/offset.raw', { dims: BOX, type: 'uint16', offset: 512 }, { min: 0, max: 1000 }],
  ])('%s with %j', async (path, options, expected) => {
    const { field, choices, notes } = await open(path, options);
    const [nx, ny, nz] = field.dims ?? [1, 1, 0];
    const values = valuesOf(field);
    const tops = Array.from({ length: nz }, (_, z) => Math.max(...values.slice(z * nx * ny, (z + 1) * nx * ny)));
    expect({
      ...field,
      ...summarise(field),
      second: position(field, nx + 1),
      peaksAlongZ: tops.filter((top, z) => top > (tops[z - 1] ?? 0) && top >= (tops[z + 1] ?? 0)).length,
      arrays: choices.arrays?.all.length,
      frames: choices.frames?.count,
      series: choices.series?.all.length,
      notes: notes.join(),
    }).toMatchObject(expected);
  });

  test('merged pieces have the vertices and the edges of the whole', async () => {
    const shape = ({ field }) => [valuesOf(field).sort(), field.tetrahedra.length, meshGraph(field).neighbours.length];
    expect(shape(await open('vtu-pieces/in.vtu', { mergePoints: true }))).toEqual(
      shape(await open('vtu-pieces/whole.vtu')),
    );
  });

  test('a table is named as one', async () => {
    await expect(open('raw/matrix.csv')).rejects.toThrow(/table/);
  });
});
