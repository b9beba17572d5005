/**
 * Rays are cast through evenly spaced voxels that fill the field's box. They are made a slab at a time, on their way
 * to the graphics card, so that the page holds no second copy of a scan and each card gets as many as it can take.
 */
import type { Field, Grid, Vec3 } from '../../field/field.ts';
import { allocateSamples, sampleType } from '../../field/samples.ts';
import { length, times, triple } from '../../field/vectors.ts';
import { atomsIn, type Labelling } from '../regions.ts';
import type { Display } from './display.ts';
import { distancesAlong, indexAtDistance, pointIn, type WorldBox } from './placement.ts';
import { countOf, interpolate, keepExtremes, type Voxels } from './resample.ts';
import { intensityOf, type ValueScale, valueReader } from './value-scale.ts';

/** What a graphics card can hold. */
export interface VoxelLimits {
  count: number;
  side: number;
}

export interface VoxelPlan {
  dims: Vec3;
  /** From the first voxel to the last, in the scene. */
  box: WorldBox;
  /** For an axis whose samples are unevenly spaced, the fractional index of each even step. */
  evenSteps: readonly (Float64Array | undefined)[];
  /** How many samples, or even steps, go into one voxel along each axis. */
  factors: Vec3;
}

/** The samples that are read in one task, which keeps the page answering. */
const SLAB = 2 ** 20;
/** How far, in steps, a sample may lie from its even place. */
const EVEN = 0.01;
/** An uneven axis gets about this many steps, or up to twice its samples if that is more. */
const FINE_STEPS = 128;

const sourceDims = (field: Field, { resampled }: Display): Vec3 => resampled?.dims ?? (field as Grid).dims;

export function planVoxels(field: Field, display: Display, limits: VoxelLimits): VoxelPlan {
  const { box } = display.placement;
  const evenSteps = triple((axis) =>
    display.resampled ? undefined : evenStepsOf(distancesAlong(field as Grid, axis)),
  );
  const sizes = triple((axis) => evenSteps[axis]?.length ?? sourceDims(field, display)[axis]);
  const factors = triple((axis) => Math.ceil(sizes[axis] / limits.side));
  const dims = (): Vec3 => triple((axis) => Math.ceil(sizes[axis] / factors[axis]));
  const share = (axis: number): number => factors[axis] / (sizes[axis] - 1);
  const step = (axis: number): number => share(axis) * length(box.edges[axis]);
  while (countOf(dims()) > limits.count) {
    const [finest] = [0, 1, 2].filter((axis) => dims()[axis] > 2).sort((a, b) => step(a) - step(b));
    factors[finest]++;
  }
  const corner = pointIn(
    box,
    triple((axis) => (factors[axis] - 1) / 2 / (sizes[axis] - 1)),
  );
  const edges = triple((axis) => times(box.edges[axis], share(axis) * (dims()[axis] - 1)));
  return { dims: dims(), box: { corner, edges }, evenSteps, factors };
}

/** The steps divide the shortest gap, so that the slices of a series that lacks some are all met exactly. */
function evenStepsOf(distances: Float64Array): Float64Array | undefined {
  const gaps = distances.length - 1;
  const span = distances[gaps];
  if (!(span > 0) || distances.every((at, i) => Math.abs((at / span) * gaps - i) < EVEN)) return undefined;
  const shortest = distances.reduce((least, at, i) => (i ? Math.min(least, at - distances[i - 1]) : least), span);
  const needed = Math.min(Math.round(span / shortest), 2 * Math.max(gaps, FINE_STEPS));
  const steps = needed * Math.max(1, Math.floor(FINE_STEPS / needed));
  return Float64Array.from({ length: steps + 1 }, (_, step) => {
    const index = indexAtDistance(distances, (span * step) / steps);
    return Math.abs(index - Math.round(index)) < 1e-4 ? Math.round(index) : index;
  });
}

/** The voxels in slabs along z, with the labels of their vertices. */
export function* voxelSlabs(field: Field, display: Display, plan: VoxelPlan, labelling: Labelling): Generator<Voxels> {
  const { evenSteps, factors } = plan;
  const read = sliceReader(field, display, labelling);
  const slices = evenSteps[2]?.length ?? sourceDims(field, display)[2];
  const depth = factors[2] * Math.ceil(SLAB / (countOf(factors) * plan.dims[0] * plan.dims[1]));
  for (let z = 0; z < slices; z += depth) {
    const alongZ = evenSteps[2]?.subarray(z, z + depth);
    const first = alongZ ? Math.floor(alongZ[0]) : z;
    let slab = read(first, alongZ ? Math.ceil(alongZ[alongZ.length - 1]) + 1 : Math.min(slices, z + depth));
    for (const [axis, indices] of [evenSteps[0], evenSteps[1], alongZ?.map((index) => index - first)].entries())
      if (indices) slab = interpolate(slab, axis, indices);
    for (const axis of [2, 1, 0]) if (factors[axis] > 1) slab = keepExtremes(slab, axis, factors[axis], display.side);
    yield slab;
  }
}

function sliceReader(field: Field, display: Display, labelling: Labelling): (from: number, to: number) => Voxels {
  const { resampled, scale } = display;
  const [nx, ny] = sourceDims(field, display);
  const readIntensities = resampled ? undefined : intensityReader(field, scale);
  const labels = resampled && atomsIn(labelling);
  return (from, to) => {
    const dims: Vec3 = [nx, ny, to - from];
    const [start, end] = [nx * ny * from, nx * ny * to];
    if (resampled && labels) {
      const [highLabels, lowLabels] = [resampled.highVertices, resampled.lowVertices].map((vertices) =>
        labelsOf(vertices.subarray(start, end), labels),
      );
      return { dims, intensities: resampled.intensities.subarray(start, end), highLabels, lowLabels };
    }
    const own = atomsIn(labelling, start, end);
    return { dims, intensities: readIntensities?.(start, end) as Float32Array, highLabels: own, lowLabels: own };
  };
}

/** A vertex of -1 has the label -1. */
export function labelsOf(vertices: Int32Array, labels: Int32Array): Int32Array {
  const found = new Int32Array(vertices.length);
  for (let i = 0; i < found.length; i++) found[i] = vertices[i] < 0 ? -1 : labels[vertices[i]];
  return found;
}

function intensityReader(field: Field, scale: ValueScale): (start: number, end: number) => Float32Array {
  const [table, read, values] = [intensityTable(field, scale), valueReader(field), field.values as Int16Array];
  return (start, end) => {
    const intensities = new Float32Array(end - start);
    if (table) for (let i = start; i < end; i++) intensities[i - start] = table[values[i] & 0xffff];
    else for (let i = start; i < end; i++) intensities[i - start] = intensityOf(scale, read(i));
    return intensities;
  };
}

/** Samples of up to 16 bits have so few values that their intensities are looked up, by the sample's lower 16 bits. */
function intensityTable(field: Field, scale: ValueScale): Float32Array | undefined {
  if (field.values.BYTES_PER_ELEMENT > 2) return undefined;
  const values = allocateSamples(sampleType(field.values), 2 ** 16) as Int16Array;
  for (let bits = 0; bits < values.length; bits++) values[bits] = bits;
  const read = valueReader({ ...field, values });
  return Float32Array.from(values, (_, bits) => intensityOf(scale, read(bits)));
}
