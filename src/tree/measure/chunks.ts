// Labelled samples, a chunk at a time.
import {
  type Box,
  type FieldValues,
  type Geometry,
  type GridDescription,
  gridIndex,
  namesMissing,
} from '../../field/field.ts';
import type { Kernel } from '../../field/kernel.ts';
import type { KernelOf } from '../../field/kernel-memory.ts';
import { bytesOf, SAMPLE_TYPES, type Samples, sampleType } from '../../field/samples.ts';
import { fillValues } from '../../field/values.ts';

/** Samples, each with the number of its region from 0 up, or a negative one for none. */
export interface Labelled {
  values: Samples;
  /** These values become NaN. */
  missingValues?: readonly (number | bigint)[];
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
  /** Not to be read where a kernel takes the plain sums alone: it may keep its totals here. */
  values: Float64Array;
}

/** How many samples are taken at a time: few enough to stay in the cache. */
export const CHUNK = 2 ** 13;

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

function hasRegion(labels: Int32Array): boolean {
  let i = 0;
  while (i + 4 <= labels.length && (labels[i] & labels[i + 1] & labels[i + 2] & labels[i + 3]) < 0) i += 4;
  for (; i < labels.length; i++) if (labels[i] >= 0) return true;
  return false;
}

/** A kernel with room for a chunk of samples, which it turns into its `chunkValues`. */
type Widening = KernelOf<{ widenChunk(type: number, count: number): void }>;

/** The kernel converts samples several times as fast as `set` does. `into` must then be its `chunkValues`. */
export function fillerOf(samples: FieldValues, kernel?: Widening): (first: number, into: Float64Array) => void {
  const { values } = samples;
  if (!kernel || namesMissing(samples) || values.BYTES_PER_ELEMENT > 4)
    return (first, into) => fillValues(samples, first, into);
  const [room, type] = [kernel.bytes('chunkSamples', 4 * CHUNK), SAMPLE_TYPES.indexOf(sampleType(values))];
  return (first, { length }) => {
    room.set(bytesOf(values.subarray(first, first + length)));
    kernel.run.widenChunk(type, length);
  };
}

/** Those that have a region. They lie in the arrays of a kernel that has reserved its sums, if one is given. */
export function* chunksOf(samples: Labelled, kernel?: Kernel): Generator<Chunk> {
  const labelRoom = kernel?.ints('chunkLabels', CHUNK) ?? new Int32Array(CHUNK);
  const valueRoom = kernel?.floats('chunkValues', CHUNK) ?? new Float64Array(CHUNK);
  const fill = fillerOf(samples, kernel);
  for (let first = 0; first < samples.labels.length; first += CHUNK) {
    const given = samples.labels.subarray(first, first + CHUNK);
    if (!hasRegion(given)) continue;
    const [labels, values] = [labelRoom.subarray(0, given.length), valueRoom.subarray(0, given.length)];
    labels.set(given);
    samples.relabel?.(labels, first);
    if (!hasRegion(labels)) continue;
    fill(first, values);
    yield { first, labels, values };
  }
}
