// Sums over the samples of regions. They can be taken a box at a time and added up, and need no tree.
import { type Box, type Geometry, type GridDescription, gridIndex, position } from '../../field/field.ts';
import type { Samples } from '../../field/samples.ts';
import { startKernel } from '../kernel.ts';
import { sampleVolumes, voxelVolume } from './volumes.ts';

/** Samples, each with the number of its region from 0 up, or a negative one for none. */
export interface Labelled {
  values: Samples;
  labels: Int32Array;
  /** Where they lie, unless they are the whole field. */
  box?: Box;
  /** Turns a copy of the labels from index `first` on into the regions' numbers. Negative ones must stay so. */
  relabel?: (labels: Int32Array, first: number) => void;
}

/** Some consecutive samples of a `Labelled`, from index `first` on. */
export interface Chunk {
  first: number;
  labels: Int32Array;
  values: Float64Array;
}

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

/** How many samples are taken at a time: few enough to stay in the cache. */
const CHUNK = 2 ** 13;
/** The numbers in a row of assembly/tree/sums.ts. */
const KERNEL_ROW = 12;

/** Whether origin, spacing and direction are all that places its vertices. */
export const isLattice = (geometry: Geometry): geometry is GridDescription & { axes: undefined } =>
  geometry.kind === 'grid' && !geometry.axes && !geometry.points;

/** From the index of a box's sample to its id in the whole field. */
export function vertexIn(geometry: Geometry, box?: Box): (index: number) => number {
  if (!box || geometry.kind === 'mesh') return (index) => index;
  const [nx, ny] = geometry.dims;
  return (index) => {
    const [x, y, z] = gridIndex(box.dims, index);
    return box.start[0] + x + nx * (box.start[1] + y + ny * (box.start[2] + z));
  };
}

/** `geometry` is that of the whole field. `alongside` is shown each chunk that has a region, for sums of its own. */
export function sumRegions(
  geometry: Geometry,
  samples: Labelled,
  count: number,
  alongside?: (chunk: Chunk) => void,
): Sums {
  const sums = emptySums(count);
  if (!isLattice(geometry)) {
    const add = sampleAdder(geometry, samples, sums);
    for (const chunk of chunksOf(samples, new Int32Array(CHUNK), new Float64Array(CHUNK))) {
      add(chunk);
      alongside?.(chunk);
    }
    return sums;
  }
  const { origin, spacing, direction } = geometry;
  const { start, dims } = samples.box ?? { start: [0, 0, 0] as const, dims: geometry.dims };
  const kernel = startKernel((run) => run.reserveSums(count, CHUNK));
  const steps = direction.map((axis, i) => axis.map((component) => component * spacing[i]));
  kernel.floats('frame', 16).set([origin, ...steps].flatMap((vector) => [...vector, 0]));
  for (const chunk of chunksOf(samples, kernel.ints('chunkLabels', CHUNK), kernel.floats('chunkValues', CHUNK))) {
    kernel.run.addChunk(chunk.first, chunk.labels.length, dims[0], dims[1], ...start);
    alongside?.(chunk);
  }
  copyKernelRows(kernel.floats('rows', KERNEL_ROW * count), sums, voxelVolume(geometry));
  return sums;
}

function hasRegion(labels: Int32Array): boolean {
  let i = 0;
  while (i + 4 <= labels.length && (labels[i] & labels[i + 1] & labels[i + 2] & labels[i + 3]) < 0) i += 4;
  for (; i < labels.length; i++) if (labels[i] >= 0) return true;
  return false;
}

function* chunksOf(samples: Labelled, labelRoom: Int32Array, valueRoom: Float64Array): Generator<Chunk> {
  for (let first = 0; first < samples.labels.length; first += CHUNK) {
    const part = samples.values.subarray(first, Math.min(first + CHUNK, samples.labels.length));
    const [labels, values] = [labelRoom.subarray(0, part.length), valueRoom.subarray(0, part.length)];
    const given = samples.labels.subarray(first, first + CHUNK);
    if (!hasRegion(given)) continue;
    labels.set(given);
    samples.relabel?.(labels, first);
    if (!hasRegion(labels)) continue;
    if (part instanceof BigInt64Array || part instanceof BigUint64Array)
      for (let i = 0; i < part.length; i++) values[i] = Number(part[i]);
    else values.set(part);
    yield { first, labels, values };
  }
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

function sampleAdder(geometry: Geometry, { box }: Labelled, sums: Sums): (chunk: Chunk) => void {
  const [volumeOf, vertexAt] = [sampleVolumes(geometry), vertexIn(geometry, box)];
  return ({ first, labels, values }) => {
    for (let i = 0; i < labels.length; i++) {
      if (labels[i] < 0) continue;
      const at = ROW * labels[i];
      const vertex = vertexAt(first + i);
      const volume = volumeOf(vertex);
      const place = position(geometry, vertex);
      sums[at + SIZE]++;
      sums[at + VOLUME] += volume;
      sums[at + SUM] += values[i];
      sums[at + INTEGRAL] += values[i] * volume;
      for (let c = 0; c < 3; c++) {
        sums[at + MOMENT + c] += volume * place[c];
        stretchBox(sums, at + c, place[c], place[c]);
      }
    }
  };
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
