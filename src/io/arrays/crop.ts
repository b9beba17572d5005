import { InputError } from '../../field/errors.ts';
import { type Coordinates, type GridDescription, inBasis, type Vec3 } from '../../field/field.ts';
import { type Samples, sampleType } from '../../field/samples.ts';
import { damaged } from '../reader.ts';
import type { ReadOptions } from '../types.ts';
import { allocateFor } from './allocate.ts';
import { putSamples } from './convert.ts';
import { perAxis } from './geometry.ts';

/** The samples that --crop and --downsample keep, of a grid of `whole` samples. */
export interface Cropping {
  whole: Vec3;
  start: Vec3;
  step: number;
  dims: Vec3;
  /** They will be a field, which workers read: allocating them in shared memory saves a copy. */
  shared?: boolean;
  /** Only for a reader that `fillsInOrder`: told each time that more of the samples that it will give are there. */
  onFilled?(samples: Samples, count: number): void;
}

export const countOf = (sizes: readonly number[]): number => sizes.reduce((product, size) => product * size, 1);

export const isWhole = (cropping: Cropping): boolean => countOf(cropping.dims) === countOf(cropping.whole);

/** NumPy's limit, and no other format allows more. */
const MOST_AXES = 64;

export function checkSizes(file: string, sizes: readonly number[]): void {
  if (sizes.length > MOST_AXES) throw damaged(file, `its header gives ${sizes.length} axes`);
  if (sizes.length === 0 || !sizes.every((size) => Number.isSafeInteger(size) && size > 0)) {
    throw damaged(file, `its header gives the impossible size ${sizes.slice(0, 16).join('x') || 'of no axes'}`);
  }
}

/** What to keep of a grid. Throws if the crop lies outside it. */
export function chooseCropping(file: string, whole: Vec3, options: ReadOptions): Cropping {
  checkSizes(file, whole);
  const step = options.downsample ?? 1;
  if (!Number.isInteger(step) || step < 1) {
    throw new InputError(file, `it cannot be downsampled by ${step}`, 'Give --downsample a whole number from 1');
  }
  const start = perAxis((axis) => options.crop?.[axis][0] ?? 0);
  const dims = perAxis((axis) => {
    const asked = options.crop?.[axis][1] ?? Infinity;
    const [from, to] = [start[axis], asked === Infinity ? whole[axis] : asked];
    if (!(Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from < to && to <= whole[axis])) {
      throw new InputError(
        file,
        `the crop ${from}:${to} along ${'xyz'[axis]} lies outside its ${whole.join('x')} samples`,
        `Give a --crop within ${whole.map((size) => `0:${size}`).join(',')}`,
      );
    }
    return Math.ceil((to - from) / step);
  });
  return { whole, start, step, dims };
}

/** The samples that a pass over a large grid holds at once, unless one slice has more. */
const SLAB = 2 ** 21;

/** A part cut along z into parts that are small enough to hold. */
export function* slabsOf(cropping: Cropping): Generator<Cropping> {
  const { start, step, dims } = cropping;
  const depth = Math.ceil(SLAB / (dims[0] * dims[1]));
  for (let z = 0; z < dims[2]; z += depth) {
    const slices = Math.min(depth, dims[2] - z);
    yield { ...cropping, start: [start[0], start[1], start[2] + z * step], dims: [dims[0], dims[1], slices] };
  }
}

/** A part as a grid of its own, which lies where its samples lie in the whole `grid`. */
export function describeCropping(grid: GridDescription, cropping: Cropping): GridDescription {
  if (isWhole(cropping)) return grid;
  const { whole, start, step, dims } = cropping;
  const { origin, spacing, direction, axes, points } = grid;
  const kept: GridDescription = {
    ...grid,
    dims,
    part: { whole, start, step },
    origin: perAxis((c) =>
      start.reduce((sum, index, axis) => sum + index * spacing[axis] * direction[axis][c], origin[c]),
    ),
    spacing: perAxis((axis) => spacing[axis] * (whole[axis] > 1 ? step : 1)),
  };
  if (points) {
    const own = takeCropped<Coordinates>(points, cropping, 3);
    return { ...kept, points: own, origin: perAxis((c) => own[c]) };
  }
  if (!axes) return kept;
  const own = perAxis((axis) =>
    Float64Array.from({ length: dims[axis] }, (_, i) => axes[axis][start[axis] + i * step]),
  );
  return {
    ...kept,
    axes: own,
    origin: inBasis(
      perAxis((axis) => own[axis][0]),
      grid.basis,
    ),
    spacing: perAxis((axis) => {
      const last = dims[axis] - 1;
      return Math.abs(own[axis][last] - own[axis][0]) / last || kept.spacing[axis];
    }),
  };
}

/** The part's part of an array that has `components` numbers for each vertex of the whole grid. */
export function takeCropped<T extends Samples>(all: T, cropping: Cropping, components = 1): T {
  if (isWhole(cropping)) return all;
  const { whole, start, step, dims } = cropping;
  const kept = allocateFor(cropping, sampleType(all), countOf(dims) * components);
  let to = 0;
  for (let z = 0; z < dims[2]; z++) {
    for (let y = 0; y < dims[1]; y++) {
      let from = components * (start[0] + whole[0] * (start[1] + y * step + whole[1] * (start[2] + z * step)));
      if (step === 1) {
        putSamples(kept, all.subarray(from, from + dims[0] * components), to);
        to += dims[0] * components;
        continue;
      }
      for (let x = 0; x < dims[0]; x++, from += step * components) {
        for (let c = 0; c < components; c++) kept[to++] = all[from + c];
      }
    }
  }
  return kept as T;
}
