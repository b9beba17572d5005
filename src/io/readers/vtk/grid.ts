import { type Coordinates, type Grid, makeGrid, position, type Vec3 } from '../../../field/field.ts';
import { type Samples, sampleType, shareSamples } from '../../../field/samples.ts';
import { length, minus, normalise } from '../../../field/vectors.ts';
import { fromSteps, perAxis, scaled, stepOr1, toVector } from '../../arrays/geometry.ts';
import { storedArray, vectorNote } from '../../arrays/stored-array.ts';
import { type Parsed, quote } from '../../reader.ts';
import type { ReadOptions } from '../../types.ts';
import { bestFirst, type DataArray, pickArray, toScalars } from '../mesh/arrays.ts';
import { findHidden, hide, masksOf } from '../mesh/hidden.ts';

/** Where a grid's points lie: evenly, at `axes`, or each at its own place. */
export type VtkPlacement = Partial<Pick<Grid, 'spacing' | 'origin' | 'direction' | 'axes' | 'points'>>;

/** The first and last index along each axis, as VTK lists them. */
export type Extent = readonly number[];

export const dimsOf = (extent: Extent): Vec3 => perAxis((axis) => extent[2 * axis + 1] - extent[2 * axis] + 1);

export const cellDims = (dims: Vec3): Vec3 => perAxis((axis) => Math.max(1, dims[axis] - 1));

export const toFloats = (samples: Samples): Coordinates =>
  sampleType(samples).startsWith('float')
    ? (samples as Coordinates)
    : Float64Array.from(samples as Iterable<number>, Number);

/** An image's origin is the place of index 0, which its extent need not start at. `matrix` has a column an axis. */
export function placeImage(extent: Extent, origin: number[], spacing: number[], matrix: number[]): VtkPlacement {
  const steps = perAxis((axis) => {
    const along = perAxis((c) => (matrix.length === 9 ? matrix[3 * c + axis] : Number(c === axis)));
    return scaled(toVector(along), stepOr1(spacing[axis]));
  });
  const start = perAxis((c) =>
    steps.reduce((sum, step, axis) => sum + extent[2 * axis] * step[c], toVector(origin)[c]),
  );
  return { ...fromSteps(steps), origin: start };
}

/** Halfway between each pair of neighbours along an axis, for `stride` numbers from one to the next. */
function midpoints(values: Coordinates, stride: number, count: number): Float64Array {
  if (count === 1) return Float64Array.from(values);
  const run = stride * (count - 1);
  return new Float64Array((values.length / count) * (count - 1)).map((_, i) => {
    const at = i + Math.floor(i / run) * stride;
    return (values[at] + values[at + stride]) / 2;
  });
}

function cellCentres(dims: Vec3, placement: VtkPlacement): VtkPlacement {
  const { axes, points } = placement;
  if (axes) return { axes: perAxis((axis) => midpoints(axes[axis], 1, dims[axis])) };
  const [nx, ny] = cellDims(dims);
  if (points)
    return {
      points: [3, 3 * nx, 3 * nx * ny].reduce((all, stride, axis) => midpoints(all, stride, dims[axis]), points),
    };
  const { origin, spacing, direction } = placement as Grid;
  const half = perAxis((axis) => scaled(direction[axis], dims[axis] > 1 ? spacing[axis] / 2 : 0));
  return { ...placement, origin: perAxis((c) => origin[c] + half[0][c] + half[1][c] + half[2][c]) };
}

/** Gives an uneven grid the origin, directions and mean steps of the three edges from its first vertex. */
function withMeanSteps(grid: Grid): Grid {
  const { dims, axes, points } = grid;
  if (!axes && !points) return grid;
  const origin = position(grid, 0);
  const steps = [1, dims[0], dims[0] * dims[1]].map((stride, axis) => {
    const at = (index: number): Vec3 => position(grid, index * stride);
    const last = dims[axis] - 1;
    let path = 0;
    for (let index = 0; index < last; index++) path += length(minus(at(index + 1), at(index)));
    return last > 0 ? scaled(normalise(minus(at(1), origin)), path / last) : undefined;
  });
  return { ...grid, ...fromSteps(steps), origin: toVector(origin), ...(points && { points: shareSamples(points) }) };
}

/** The grid of the chosen array. Cell data make a grid of their own, with a sample at the centre of each cell. */
export async function assembleGrid(
  file: string,
  parts: { dims: Vec3; placement: VtkPlacement; arrays: DataArray[] },
  options: ReadOptions,
): Promise<Parsed> {
  const { array, choices } = pickArray(file, parts.arrays, options.array, bestFirst(parts.arrays)[0]);
  const { name, components, colour } = array;
  const onCells = array.on === 'cells';
  const dims = onCells ? cellDims(parts.dims) : parts.dims;
  const placement = onCells ? cellCentres(parts.dims, parts.placement) : parts.placement;
  const notes = vectorNote(components, colour);
  if (onCells) notes.push(`${quote(name)} is cell data, so each cell is a sample.`);

  const masks = masksOf(parts.arrays, array);
  if (array.open && masks.length === 0 && !placement.axes && !placement.points) {
    const { source, ...stored } = await array.open();
    const grid = storedArray(source, { ...stored, dims, components, colour, geometry: placement }, options);
    return { field: { ...grid, array: name }, choices, notes };
  }
  const { values, ...missing } = hide(toScalars(await array.load(), array), await findHidden(masks));
  return {
    field: withMeanSteps(makeGrid(file, dims, values, { ...placement, ...missing, array: name })),
    choices,
    notes,
  };
}
