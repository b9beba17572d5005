// OME-Zarr 0.4: a Zarr 2 group with one level, the array "0". Its chunks can be written apart, in any order.
import type { GridDescription, Vec3 } from '../../field/field.ts';
import { signedSteps } from '../../field/grid/lattice.ts';
import { bytesOf, SAMPLE_ARRAYS, type Samples, type SampleType, sampleType } from '../../field/samples.ts';
import { perAxis } from '../arrays/geometry.ts';
import { convertLength, unitNamed } from '../arrays/units.ts';
import { copyBox, sourceOrder, stridesIn } from './boxes.ts';
import { evenTimes, type TimeAxis } from './frames.ts';
import { deflate, LEVEL, PACKED_AT_ONCE } from './gzip.ts';
import { numpyType } from './npy.ts';
import { encodeText, type FolderFile, several } from './parts.ts';
import { runsOf, type SampleRuns } from './runs.ts';

const CHUNK_SAMPLES = 64 ** 3;
const VERSION = '0.4';
const UNITS = new Map(
  Object.entries({
    pm: 'picometer',
    Å: 'angstrom',
    nm: 'nanometer',
    um: 'micrometer',
    mm: 'millimeter',
    cm: 'centimeter',
    dm: 'decimeter',
    in: 'inch',
    ft: 'foot',
    m: 'meter',
    km: 'kilometer',
  }),
);

export type VolumeKind = 'labels' | 'mask' | 'simplified';

/** Powers of two, as near to a cube as the grid allows. */
export function zarrChunkDims(dims: Vec3): Vec3 {
  const chunk = perAxis(() => 1);
  for (let count = 1; count < CHUNK_SAMPLES; count *= 2) {
    const [shortest] = [0, 1, 2].filter((axis) => chunk[axis] < dims[axis]).sort((a, b) => chunk[a] - chunk[b]);
    if (shortest === undefined) break;
    chunk[shortest] *= 2;
  }
  return chunk;
}

/** As the source is indexed. OME-Zarr needs two axes at least. */
function orderOf(grid: GridDescription): number[] {
  const order = sourceOrder(grid)?.filter((axis) => axis >= 0) ?? [];
  return order.length > 1 ? order : grid.dims[2] > 1 ? [2, 1, 0] : [1, 0];
}

export const zarrCaveats = (grid: GridDescription): string[] =>
  signedSteps(grid)
    ? []
    : ['it keeps the spacing and the origin, but not that the axes are turned. Write .nrrd to keep that'];

/** Every file of the folder but the chunks. */
export function zarrMetadata(
  grid: GridDescription,
  type: SampleType,
  kind: VolumeKind,
  frames?: TimeAxis,
): FolderFile[] {
  const time = frames && evenTimes(frames);
  const after = <T>(first: T | undefined, rest: T[]): T[] => (time ? [first as T, ...rest] : rest);
  const order = orderOf(grid);
  const known = UNITS.get(unitNamed(grid.unit) ?? '');
  const angstroms = known ? undefined : convertLength(1, grid.unit ?? '', 'Å');
  const unit = angstroms ? 'angstrom' : known;
  const listed = (numbers: Vec3, factor = 1): number[] => order.map((axis) => numbers[axis] * factor);
  const coordinateTransformations = [
    { type: 'scale', scale: after(time?.step, listed(signedSteps(grid) ?? grid.spacing, angstroms)) },
    { type: 'translation', translation: after(time?.start, listed(grid.origin, angstroms)) },
  ];
  const axes = after(
    { name: 't', type: 'time', unit: time?.since && 'second' },
    order.map((axis) => ({ name: 'xyz'[axis], type: 'space', unit })),
  );
  const files = {
    '.zgroup': { zarr_format: 2 },
    '.zattrs': {
      multiscales: [{ version: VERSION, name: kind, axes, datasets: [{ path: '0', coordinateTransformations }] }],
      ...(kind !== 'simplified' && { 'image-label': { version: VERSION } }),
    },
    '0/.zarray': {
      zarr_format: 2,
      shape: after(frames?.times.length, listed(grid.dims)),
      chunks: after(1, listed(zarrChunkDims(grid.dims))),
      dtype: numpyType(type),
      compressor: { id: 'zlib', level: LEVEL },
      fill_value: 0,
      filters: null,
      order: 'C',
      dimension_separator: '/',
    },
  };
  return Object.entries(files).map(([path, json]) => ({
    path,
    bytes: encodeText(`${JSON.stringify(json, null, 2)}\n`),
  }));
}

/**
 * The chunk that is number `index` along x, y and z. `samples` start at its first vertex, x fastest, and are copied
 * before this returns. They are those of the chunk's part of the grid, or of a larger box of `boxDims`.
 */
export async function encodeZarrChunk(
  grid: GridDescription,
  index: Vec3,
  samples: Samples,
  boxDims?: Vec3,
  frame?: number,
): Promise<FolderFile> {
  const [order, full] = [orderOf(grid), zarrChunkDims(grid.dims)];
  const inside = perAxis((axis) => Math.min(full[axis], grid.dims[axis] - index[axis] * full[axis]));
  const chunk = new SAMPLE_ARRAYS[sampleType(samples)](full[0] * full[1] * full[2]);
  copyBox(inside, samples, boxDims ?? inside, chunk, stridesIn(full, order));
  const path = `0/${frame === undefined ? '' : `${frame}/`}${order.map((axis) => index[axis]).join('/')}`;
  return { path, bytes: await deflate(bytesOf(chunk) as Uint8Array<ArrayBuffer>) };
}

/** Holds one layer of chunks at a time: a slab of a volume, or a band of an image. */
async function* chunksOf({ dims }: GridDescription, samples: SampleRuns): AsyncGenerator<[Vec3, Samples, number]> {
  const [nx, ny, nz] = dims;
  const [cx, cy, cz] = zarrChunkDims(dims);
  const layers = Math.ceil(nz > 1 ? nz / cz : ny / cy);
  let count = 0;
  for await (const held of runsOf(nz > 1 ? nx * ny * cz : nx * cy, samples, nx * ny * nz)) {
    const [layer, frame] = [count % layers, Math.floor(count++ / layers)];
    for (let y = 0; y < (nz > 1 ? ny : 1); y += cy)
      for (let x = 0; x < nx; x += cx)
        yield [nz > 1 ? [x / cx, y / cy, layer] : [x / cx, layer, 0], held.subarray(x + nx * y), frame];
  }
}

export async function* encodeZarr(
  grid: GridDescription,
  samples: SampleRuns,
  kind: VolumeKind,
  frames?: TimeAxis,
): AsyncIterable<FolderFile> {
  yield* zarrMetadata(grid, samples.type, kind, frames);
  yield* several(PACKED_AT_ONCE, chunksOf(grid, samples), ([index, held, frame]) =>
    encodeZarrChunk(grid, index, held, grid.dims, frames && frame),
  );
}
