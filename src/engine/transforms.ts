// The jobs that give a number for each vertex, and no tree: how each is described to the workers.
import { type Grid, isPeriodic, type Vec3 } from '../field/field.ts';
import { allocateSamples, type Samples, type SampleType, sampleType } from '../field/samples.ts';
import { triple } from '../field/vectors.ts';
import type { Passes } from './types.ts';

export type Transform =
  | { name: 'smoothing'; sigmas: Vec3 }
  | { name: 'distance'; spacing: Vec3 }
  | { name: 'plateaus' }
  | { name: 'basins'; markers: Int32Array; depths?: Uint8Array };

/** The steps into a plateau are counted up to this, so that a halo as wide can give them. */
export const DEEPEST = 16;

/** In samples. Its weights take a few milliseconds to add up. */
export const WIDEST_SIGMA = 100_000;

/** How many samples a Gaussian takes in on either side, along each axis. */
export const reachOf = (sigmas: Vec3): Vec3 => triple((axis) => Math.floor(4 * sigmas[axis] + 0.5));

function outputType({ name }: Transform, values: Samples): SampleType {
  if (name === 'basins') return 'int32';
  if (name === 'plateaus') return 'uint8';
  return name === 'smoothing' && values instanceof Float64Array ? 'float64' : 'float32';
}

export function roomFor(transform: Transform, values: Samples, into?: Samples): Samples {
  const type = outputType(transform, values);
  if (!into) return allocateSamples(type, values.length);
  if (sampleType(into) === type && into.length >= values.length) return into.subarray(0, values.length);
  throw new TypeError(`The result needs room for ${values.length} samples of ${type}.`);
}

/** The same samples with their last axis of more than one as z, since distances are shared out by planes. */
export function standUpright(grid: Grid): Grid {
  const axes = [0, 1, 2].filter((axis) => grid.dims[axis] > 1);
  const last = axes.pop() ?? 2;
  const order = [axes[0], axes[1], last];
  const dims = triple((axis) => grid.dims[order[axis]] ?? 1);
  const periodic = order
    .map((from, axis) => (from !== undefined && isPeriodic(grid, from) ? 'xyz'[axis] : ''))
    .join('');
  return { ...grid, dims, periodic, spacing: triple((axis) => grid.spacing[order[axis] ?? last]) };
}

export function passesIn(columns: Int32Array): Passes {
  const count = columns.length / 4;
  const [vertex, neighbour, from, to] = [0, 1, 2, 3].map((i) => columns.subarray(i * count, (i + 1) * count));
  return { vertex, neighbour, from, to };
}
