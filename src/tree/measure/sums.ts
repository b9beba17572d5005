// Sums over the samples of regions. They can be taken a box at a time and added up, and need no tree.
import { type Geometry, type GridDescription, position, type Vec3 } from '../../field/field.ts';
import { type Kernel, startKernel } from '../../field/kernel.ts';
import { CHUNK, type Chunk, chunksOf, isLattice, type Labelled, vertexIn } from './chunks.ts';
import { sampleVolumes, voxelVolume } from './volumes.ts';

/** A row for each region. */
export type Sums = Float64Array;

/** One entry a region, or x, y and z a region for places, which are in world space. NaN where there is no sample. */
export interface Measures {
  /** The number of samples. */
  size: Float64Array;
  /** Physical volume; area on a surface. */
  volume: Float64Array;
  /** The sum of the samples, and their mean. */
  sum: Float64Array;
  mean: Float64Array;
  /** The sum of each sample times its volume. */
  integral: Float64Array;
  /** The centre of the volume. */
  centroid: Float64Array;
  /** The corners of the samples' bounding box. */
  boxMin: Float64Array;
  boxMax: Float64Array;
}

// A row's columns. All before BOX_MIN add up.
const SIZE = 0;
const VOLUME = 1;
const SUM = 2;
const INTEGRAL = 3;
const MOMENT = 4;
const BOX_MIN = 7;
const BOX_MAX = 10;
const ROW = 13;

/** The numbers in a row of assembly/tree/sums.ts. */
const KERNEL_ROW = 12;

/** `geometry` is that of the whole field. */
export function sumRegions(geometry: Geometry, samples: Labelled, count: number): Sums {
  if (isLattice(geometry)) {
    const kernel = startKernel((run) => run.reserveSums(count, CHUNK, 0));
    return sumLattice(kernel, geometry, samples, count);
  }
  const [sums, volumeOf, vertexAt] = [emptySums(count), sampleVolumes(geometry), vertexIn(geometry, samples.box)];
  for (const { first, labels, values } of chunksOf(samples))
    for (let i = 0; i < labels.length; i++) {
      if (labels[i] < 0) continue;
      const vertex = vertexAt(first + i);
      addSample(sums, labels[i], values[i], volumeOf(vertex), position(geometry, vertex));
    }
  return sums;
}

/** By a kernel that has reserved its sums. `alongside` is shown each chunk that has a region. */
export function sumLattice(
  kernel: Kernel,
  grid: GridDescription,
  samples: Labelled,
  count: number,
  alongside?: (chunk: Chunk) => void,
): Sums {
  const { origin, spacing, direction } = grid;
  const { start, dims } = samples.box ?? { start: [0, 0, 0] as const, dims: grid.dims };
  const steps = direction.map((axis, i) => axis.map((component) => component * spacing[i]));
  kernel.floats('frame', 16).set([origin, ...steps].flatMap((vector) => [...vector, 0]));
  for (const chunk of chunksOf(samples, kernel)) {
    kernel.run.addChunk(chunk.first, chunk.labels.length, dims[0], dims[1], ...start);
    alongside?.(chunk);
  }
  const sums = new Float64Array(ROW * count);
  copyKernelRows(kernel.floats('rows', KERNEL_ROW * count), sums, voxelVolume(grid));
  return sums;
}

function copyKernelRows(rows: Float64Array, sums: Sums, voxel: number): void {
  for (let from = 0, at = 0; at < sums.length; from += KERNEL_ROW, at += ROW) {
    sums[at + SIZE] = rows[from];
    sums[at + VOLUME] = rows[from] * voxel;
    sums[at + SUM] = rows[from + 1];
    sums[at + INTEGRAL] = rows[from + 1] * voxel;
    for (let c = 0; c < 3; c++) {
      sums[at + MOMENT + c] = rows[from + 2 + c] * voxel;
      sums[at + BOX_MIN + c] = rows[from + 6 + c];
      sums[at + BOX_MAX + c] = -rows[from + 9 + ((c + 1) % 3)];
    }
  }
}

export function addSample(sums: Sums, region: number, value: number, volume: number, place: Vec3): void {
  const at = ROW * region;
  sums[at + SIZE]++;
  sums[at + VOLUME] += volume;
  sums[at + SUM] += value;
  sums[at + INTEGRAL] += value * volume;
  for (let c = 0; c < 3; c++) {
    sums[at + MOMENT + c] += volume * place[c];
    stretchBox(sums, at + c, place[c], place[c]);
  }
}

/** `at` is the start of a row plus an axis. */
function stretchBox(sums: Sums, at: number, low: number, high: number): void {
  if (low < sums[at + BOX_MIN]) sums[at + BOX_MIN] = low;
  if (high > sums[at + BOX_MAX]) sums[at + BOX_MAX] = high;
}

export function emptySums(count: number): Sums {
  const sums = new Float64Array(ROW * count);
  for (let at = 0; at < sums.length; at += ROW)
    for (let c = 0; c < 3; c++) {
      sums[at + BOX_MIN + c] = Number.POSITIVE_INFINITY;
      sums[at + BOX_MAX + c] = Number.NEGATIVE_INFINITY;
    }
  return sums;
}

/** Adds one row of `from` to one of `into`. */
export function addRow(into: Sums, target: number, from: Sums, source: number): void {
  const to = ROW * target;
  const at = ROW * source;
  for (let column = 0; column < BOX_MIN; column++) into[to + column] += from[at + column];
  for (let c = 0; c < 3; c++) stretchBox(into, to + c, from[at + BOX_MIN + c], from[at + BOX_MAX + c]);
}

export function finishSums(sums: Sums): Measures {
  const count = sums.length / ROW;
  const [size, volume, sum, mean, integral] = [1, 1, 1, 1, 1].map(() => new Float64Array(count));
  const [centroid, boxMin, boxMax] = [3, 3, 3].map((width) => new Float64Array(width * count));
  for (let i = 0, at = 0; i < count; i++, at += ROW) {
    size[i] = sums[at + SIZE];
    volume[i] = sums[at + VOLUME];
    sum[i] = sums[at + SUM];
    mean[i] = sum[i] / size[i];
    integral[i] = sums[at + INTEGRAL];
    for (let c = 0; c < 3; c++) {
      const low = size[i] ? sums[at + BOX_MIN + c] : Number.NaN;
      const high = size[i] ? sums[at + BOX_MAX + c] : Number.NaN;
      boxMin[3 * i + c] = low;
      boxMax[3 * i + c] = high;
      // Flat regions get their exact coordinate, and those without volume the middle of their box.
      centroid[3 * i + c] = volume[i] && low < high ? sums[at + MOMENT + c] / volume[i] : (low + high) / 2;
    }
  }
  return { size, volume, sum, mean, integral, centroid, boxMin, boxMax };
}
