import { InputError } from '../../field/errors.ts';
import { type Coordinates, type Grid, makeGrid, position, type Vec3 } from '../../field/field.ts';
import { checkFits } from '../../field/limits.ts';
import { allocateSamples, type Samples, type SampleType, sampleType } from '../../field/samples.ts';
import { damaged } from '../reader.ts';
import type { ReadOptions } from '../types.ts';
import { type Geometry, perAxis } from './geometry.ts';

/** The samples that --crop and --downsample keep, of a grid of `whole` samples. */
export interface Cropping {
  whole: Vec3;
  start: Vec3;
  step: number;
  dims: Vec3;
}

export const countOf = (sizes: readonly number[]): number => sizes.reduce((product, size) => product * size, 1);

export const isWhole = (window: Cropping): boolean => countOf(window.dims) === countOf(window.whole);

export function checkSizes(file: string, sizes: readonly number[]): void {
  if (sizes.length === 0 || !sizes.every((size) => Number.isSafeInteger(size) && size > 0)) {
    throw damaged(file, `its header gives the impossible size ${sizes.slice(0, 16).join('x') || 'of no axes'}`);
  }
}

/** What to keep of a grid of `type`. Throws if the crop lies outside it, or if what is kept cannot fit. */
export function chooseCropping(file: string, whole: Vec3, type: SampleType, options: ReadOptions): Cropping {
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
  checkFits(file, dims, type, step);
  return { whole, start, step, dims };
}

/** The grid of a window's samples, lying where they lie in the whole grid that `geometry` places. */
export function placeCropping(file: string, window: Cropping, values: Samples, geometry: Geometry = {}): Grid {
  const { whole, start, step, dims } = window;
  const grid = makeGrid(file, dims, values, geometry);
  const { origin, spacing, direction } = grid;
  return {
    ...grid,
    ...(!isWhole(window) && { part: { whole, start, step } }),
    origin: perAxis((c) =>
      start.reduce((sum, index, axis) => sum + index * spacing[axis] * direction[axis][c], origin[c]),
    ),
    spacing: perAxis((axis) => spacing[axis] * (whole[axis] > 1 ? step : 1)),
  };
}

/** The window's part of an array that has `components` numbers for each vertex of the whole grid. */
export function takeCropped<T extends Samples>(all: T, window: Cropping, components = 1): T {
  if (isWhole(window)) return all;
  const { whole, start, step, dims } = window;
  const kept = allocateSamples(sampleType(all), countOf(dims) * components);
  let to = 0;
  for (let z = 0; z < dims[2]; z++) {
    for (let y = 0; y < dims[1]; y++) {
      let from = components * (start[0] + whole[0] * (start[1] + y * step + whole[1] * (start[2] + z * step)));
      for (let x = 0; x < dims[0]; x++, from += step * components) {
        for (let c = 0; c < components; c++) kept[to++] = all[from + c];
      }
    }
  }
  return kept as T;
}

/** Crops and downsamples a grid that is already in memory. */
export function cropGrid(grid: Grid, options: ReadOptions): Grid {
  const window = chooseCropping(grid.name, grid.dims, sampleType(grid.values), options);
  if (isWhole(window)) return grid;
  const { start, step, dims } = window;
  const { spacing, origin, part } = placeCropping(grid.name, window, grid.values, grid);
  const kept: Grid = { ...grid, dims, spacing, origin, part, values: takeCropped(grid.values, window) };
  const { axes, points } = grid;
  if (points) kept.points = takeCropped<Coordinates>(points, window, 3);
  if (axes) {
    const keptAxes = perAxis((axis) =>
      Float64Array.from({ length: dims[axis] }, (_, i) => axes[axis][start[axis] + i * step]),
    );
    kept.axes = keptAxes;
    kept.spacing = perAxis((axis) => {
      const last = dims[axis] - 1;
      return Math.abs(keptAxes[axis][last] - keptAxes[axis][0]) / last || spacing[axis];
    });
  }
  if (axes || points) kept.origin = position(kept, 0);
  return kept;
}
