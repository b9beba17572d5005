import type { Grid, Vec3 } from '../../field/field.ts';
import { allocateSamples, sampleType } from '../../field/samples.ts';
import { length, triple } from '../../field/vectors.ts';
import type { Box } from './placement.ts';
import { intensityOf, NO_INTENSITY, type ValueScale, valueReader } from './value-scale.ts';

/** Evenly spaced samples that fill the field's box: what rays are cast through. */
export interface Voxels {
  dims: Vec3;
  intensities: Float32Array;
  /**
   * The unsimplified arcs of the highest and the lowest vertex that each voxel was interpolated from.
   * Where voxels are vertices, the two are one array.
   */
  highLabels: Int32Array;
  lowLabels: Int32Array;
}

/** Gives a vertex's intensity. */
export type IntensityReader = (vertex: number) => number;

/** A volume with more samples, or a longer side, is drawn from a smaller copy. */
export const MOST_VOXELS = 5 * 2 ** 23;
export const LONGEST_SIDE = 2048;
/** The voxels into which a domain that is not evenly spaced is resampled. */
const RESAMPLED_VOXELS = 2 ** 21;

export const countOf = ([nx, ny, nz]: Vec3): number => nx * ny * nz;

export const sharedFloats = (count: number): Float32Array => allocateSamples('float32', count) as Float32Array;
export const sharedIntegers = (count: number): Int32Array => allocateSamples('int32', count) as Int32Array;

/** The largest dims of the same proportions with at most `most` samples, and no side over `longest`. */
export function fitDims(dims: Vec3, most: number, longest = Infinity): Vec3 {
  for (let scale = 1; ; scale *= 0.97) {
    const fitted = triple((axis) => Math.min(dims[axis], longest, Math.max(2, Math.floor(dims[axis] * scale))));
    if (countOf(fitted) <= most) return fitted;
  }
}

/** Along each axis, the offsets of the vertices that a coarser grid with the same corners keeps. */
function keptOffsets(dims: Vec3, kept: Vec3): readonly Int32Array[] {
  const strides = [1, dims[0], dims[0] * dims[1]];
  return triple((axis) =>
    Int32Array.from(
      { length: kept[axis] },
      (_, i) => strides[axis] * Math.round((i * (dims[axis] - 1)) / (kept[axis] - 1 || 1)),
    ),
  );
}

/** Visits those vertices in order, a row at a time: they are `first` plus each of `xs`. */
function forEachKeptRow(dims: Vec3, kept: Vec3, visit: (first: number, xs: Int32Array, index: number) => void): void {
  const [xs, ys, zs] = keptOffsets(dims, kept);
  let row = 0;
  for (const z of zs) for (const y of ys) visit(y + z, xs, xs.length * row++);
}

export function forEachKept(dims: Vec3, kept: Vec3, visit: (vertex: number, index: number) => void): void {
  forEachKeptRow(dims, kept, (first, xs, index) => {
    for (let x = 0; x < xs.length; x++) visit(first + xs[x], index + x);
  });
}

export function emptyVoxels(dims: Vec3): Voxels {
  const count = countOf(dims);
  const [highLabels, lowLabels] = [sharedIntegers(count).fill(-1), sharedIntegers(count).fill(-1)];
  return { dims, intensities: sharedFloats(count).fill(NO_INTENSITY), highLabels, lowLabels };
}

/** Dims that divide a box into cubes. */
export function resampledDims({ edges }: Box): Vec3 {
  const longest = Math.max(...edges.map(length));
  const dims = triple((axis) => Math.max(2, Math.round((512 * length(edges[axis])) / longest) || 2));
  return fitDims(dims, RESAMPLED_VOXELS);
}

/** Samples of up to 16 bits have so few values that their intensities are looked up, by the sample's lower 16 bits. */
function intensityTable(grid: Grid, scale: ValueScale): Float32Array | undefined {
  if (grid.values.BYTES_PER_ELEMENT > 2) return undefined;
  const values = allocateSamples(sampleType(grid.values), 2 ** 16) as Int16Array;
  for (let bits = 0; bits < values.length; bits++) values[bits] = bits;
  const read = valueReader({ ...grid, values });
  return Float32Array.from(values, (_, bits) => intensityOf(scale, read(bits)));
}

/** An evenly spaced grid's own samples, or as many of them as fit. */
export function gridVoxels(grid: Grid, scale: ValueScale, gridLabels: Int32Array): Voxels {
  const dims = fitDims(grid.dims, MOST_VOXELS, LONGEST_SIDE);
  const intensities = sharedFloats(countOf(dims));
  const labels = intensities.length === gridLabels.length ? gridLabels : keep(gridLabels, grid.dims, dims);
  const [table, read, values] = [intensityTable(grid, scale), valueReader(grid), grid.values as Int16Array];
  forEachKeptRow(grid.dims, dims, (first, xs, index) => {
    if (table) for (let x = 0; x < xs.length; x++) intensities[index + x] = table[values[first + xs[x]] & 0xffff];
    else for (let x = 0; x < xs.length; x++) intensities[index + x] = intensityOf(scale, read(first + xs[x]));
  });
  return { dims, intensities, highLabels: labels, lowLabels: labels };
}

/** A smaller copy, for a graphics card that cannot hold these. */
export function shrinkVoxels(voxels: Voxels, dims: Vec3): Voxels {
  const highLabels = keep(voxels.highLabels, voxels.dims, dims);
  const lowLabels = voxels.lowLabels === voxels.highLabels ? highLabels : keep(voxels.lowLabels, voxels.dims, dims);
  return { dims, intensities: keep(voxels.intensities, voxels.dims, dims), highLabels, lowLabels };
}

function keep<T extends Int32Array | Float32Array>(samples: T, dims: Vec3, kept: Vec3): T {
  const copy = (samples instanceof Int32Array ? sharedIntegers : sharedFloats)(countOf(kept));
  forEachKeptRow(dims, kept, (first, xs, index) => {
    for (let x = 0; x < xs.length; x++) copy[index + x] = samples[first + xs[x]];
  });
  return copy as T;
}

/** Resamples a rectilinear grid, so that each sample lies at its true position. */
export function rectilinearVoxels(grid: Grid, box: Box, intensityAt: IntensityReader, labels: Int32Array): Voxels {
  const [nx, ny] = grid.dims;
  const even = resampledDims(box);
  const wanted = triple((axis) => Math.max(even[axis], grid.dims[axis]));
  const voxels = emptyVoxels(fitDims(wanted, MOST_VOXELS / 2, LONGEST_SIDE));
  const [xs, ys, zs] = triple((axis) => locate((grid.axes as NonNullable<Grid['axes']>)[axis], voxels.dims[axis]));
  let index = 0;
  for (const z of zs)
    for (const y of ys)
      for (const x of xs) {
        const first = x.cell + nx * (y.cell + ny * z.cell);
        let intensity = 0;
        let highest = -Infinity;
        let lowest = Infinity;
        for (let corner = 0; corner < 8; corner++) {
          const vertex = first + (corner & 1) + (corner & 2 ? nx : 0) + (corner & 4 ? nx * ny : 0);
          const there = intensityAt(vertex);
          intensity += there * x.weights[corner & 1] * y.weights[(corner >> 1) & 1] * z.weights[corner >> 2];
          if (there >= highest) voxels.highLabels[index] = labels[vertex];
          if (there < lowest) voxels.lowLabels[index] = labels[vertex];
          highest = Math.max(highest, there);
          lowest = Math.min(lowest, there);
        }
        voxels.intensities[index++] = lowest === NO_INTENSITY ? NO_INTENSITY : intensity;
      }
  return voxels;
}

/** For `count` even steps from an axis's first coordinate to its last, the cell that each is in and its ends' weights. */
function locate(coordinates: Float64Array, count: number): { cell: number; weights: number[] }[] {
  const last = coordinates.length - 1;
  const shares = coordinates.map((at) => (at - coordinates[0]) / (coordinates[last] - coordinates[0]));
  let cell = 0;
  return Array.from({ length: count }, (_, step) => {
    const share = step / (count - 1);
    while (cell < last - 1 && shares[cell + 1] < share) cell++;
    const weight = (share - shares[cell]) / (shares[cell + 1] - shares[cell]) || 0;
    return { cell, weights: [1 - weight, weight] };
  });
}
