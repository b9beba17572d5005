/** Changes how many voxels lie along one axis. Labels go with the intensities. */
import type { Vec3 } from '../../field/field.ts';
import { triple } from '../../field/vectors.ts';
import { NO_INTENSITY } from './value-scale.ts';

/** Samples on a grid, x fastest. */
export interface Voxels {
  dims: Vec3;
  intensities: Float32Array;
  /**
   * The labels of a higher and a lower vertex among those that each voxel was interpolated from.
   * Where voxels are vertices, the two are one array.
   */
  highLabels: Int32Array;
  lowLabels: Int32Array;
}

export const countOf = ([nx, ny, nz]: Vec3): number => nx * ny * nz;

/** The distance between neighbours along an axis, and how many stacks of that many lines there are. */
const layoutOf = ([nx, ny, nz]: Vec3, axis: number): [stride: number, stacks: number] => [
  [1, nx, nx * ny][axis],
  [ny * nz, nz, 1][axis],
];

function resized(from: Voxels, axis: number, size: number, hasLowLabels: boolean): Voxels {
  const dims = triple((a) => (a === axis ? size : from.dims[a]));
  const highLabels = new Int32Array(countOf(dims));
  const lowLabels = hasLowLabels ? new Int32Array(highLabels.length) : highLabels;
  return { dims, intensities: new Float32Array(highLabels.length), highLabels, lowLabels };
}

/** The voxels at these fractional indices. One that would be blended from a missing sample is missing. */
export function interpolate(from: Voxels, axis: number, indices: Float64Array): Voxels {
  const to = resized(from, axis, indices.length, true);
  const { intensities } = from;
  const [stride, stacks] = layoutOf(from.dims, axis);
  let at = 0;
  for (let stack = 0; stack < stacks; stack++)
    for (let step = 0; step < indices.length; step++) {
      const below = Math.floor(indices[step]);
      const weight = indices[step] - below;
      const next = weight ? stride : 0;
      for (let a = (stack * from.dims[axis] + below) * stride, end = a + stride; a < end; a++, at++) {
        const first = intensities[a];
        const second = intensities[a + next];
        const isMissing = first === NO_INTENSITY || second === NO_INTENSITY;
        to.intensities[at] = isMissing ? NO_INTENSITY : first + weight * (second - first);
        to.highLabels[at] = from.highLabels[second >= first ? a + next : a];
        to.lowLabels[at] = from.lowLabels[second >= first ? a : a + next];
      }
    }
  return to;
}

/** Of every `factor` voxels, the highest if `side` is 1 and the lowest if it is -1. So no peak, or no pit, is lost. */
export function keepExtremes(from: Voxels, axis: number, factor: number, side: number): Voxels {
  const size = from.dims[axis];
  const hasLowLabels = from.lowLabels !== from.highLabels;
  const to = resized(from, axis, Math.ceil(size / factor), hasLowLabels);
  const { intensities } = from;
  const [stride, stacks] = layoutOf(from.dims, axis);
  let at = 0;
  for (let stack = 0; stack < stacks; stack++)
    for (let start = 0; start < size; start += factor) {
      const reach = Math.min(factor, size - start) * stride;
      for (let first = (stack * size + start) * stride, end = first + stride; first < end; first++, at++) {
        let best = first;
        for (let other = first + stride; other < first + reach; other += stride) {
          const wins = side * intensities[other] > side * intensities[best] || intensities[best] === NO_INTENSITY;
          if (wins && intensities[other] !== NO_INTENSITY) best = other;
        }
        to.intensities[at] = intensities[best];
        to.highLabels[at] = from.highLabels[best];
        if (hasLowLabels) to.lowLabels[at] = from.lowLabels[best];
      }
    }
  return to;
}
