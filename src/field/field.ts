import type { Header, Part } from './header.ts';
import type { Samples } from './samples.ts';

export type Vec3 = readonly [number, number, number];
export type Coordinates = Float32Array | Float64Array;

/** What grids and meshes have in common. A field is plain data, so it can be posted to a worker. */
interface FieldBase {
  /** The file it came from, for messages. */
  name: string;
  /** The name of the array that the values came from, where the file has one. */
  array?: string;
  /** One sample a vertex. */
  values: Samples;
  /** Values that stand for "no sample", each exactly representable in the samples' type. NaN always does. */
  missingValues?: readonly (number | bigint)[];
  /** Samples at or below the floor, and at or above the ceiling, are missing too. */
  floor?: number;
  ceiling?: number;
}

/** A vertex's id is x + nx * (y + ny * z). Geometry never affects ids or topology. */
export interface Grid extends FieldBase {
  kind: 'grid';
  dims: Vec3;
  /** The positive step along each axis; the mean step where `axes` or `points` is set. */
  spacing: Vec3;
  /** The position of vertex 0. */
  origin: Vec3;
  /** The unit vector, in world space, of each of the three axes. */
  direction: readonly [Vec3, Vec3, Vec3];
  /** The anatomical frame of `origin` and `direction`, where the file has one. */
  space?: 'LPS' | 'RAS';
  /** The unit of length, such as "mm", where the file states it. */
  unit?: string;
  /**
   * The axes in the index order of the array that it came from: "zyx" or "yx" in C order, "xyz" in Fortran's.
   * A "1" stands for a further axis of length 1 in a NumPy array.
   */
  arrayOrder?: string;
  /** Rectilinear grids: the world coordinate of every step along each axis. */
  axes?: readonly [Float64Array, Float64Array, Float64Array];
  /** Where `axes` are oblique, as an unevenly sliced scan's may be: the vectors that they count, in place of the world's. */
  basis?: readonly [Vec3, Vec3, Vec3];
  /** Curvilinear grids: x, y, z of every vertex. */
  points?: Coordinates;
  /** The file's own account of its geometry, where the members above do not tell all of it. */
  header?: Header;
  /** Set where the grid is not the whole of the file's. */
  part?: Part;
  /** The axes that wrap around, as some of the letters x, y and z. */
  periodic?: string;
  /** Set where it is every `step`-th sample of the grid that its tree is of. See copy.ts. */
  copyOf?: { dims: Vec3; step: number };
}

/** All about a grid but its samples. */
export type GridDescription = Omit<Grid, 'values'>;

/** Simplices over `points` (x, y, z of every vertex), as 4, 3 and 2 vertex ids each. */
export interface Mesh extends FieldBase {
  kind: 'mesh';
  points: Coordinates;
  tetrahedra: Uint32Array;
  triangles: Uint32Array;
  lines: Uint32Array;
}

export type Field = Grid | Mesh;

export const IDENTITY: Grid['direction'] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** A grid with unit steps from the origin, unless `rest` says otherwise. */
export function makeGrid(name: string, dims: Vec3, values: Samples, rest: Partial<Grid> = {}): Grid {
  return { kind: 'grid', name, dims, values, spacing: [1, 1, 1], origin: [0, 0, 0], direction: IDENTITY, ...rest };
}

/** A part of a grid. */
export interface Box {
  start: Vec3;
  dims: Vec3;
}

/** A grid vertex's x, y and z index. */
export function gridIndex([nx, ny]: Vec3, vertex: number): Vec3 {
  return [vertex % nx, Math.floor(vertex / nx) % ny, Math.floor(vertex / (nx * ny))];
}

/** All that places a field's vertices. */
export type Geometry = GridDescription | Mesh;

/** Whether the last sample along an axis is a neighbour of the first. One sample alone is not its own. */
export const isPeriodic = (field: Geometry, axis: number): boolean =>
  field.kind === 'grid' && field.dims[axis] > 1 && Boolean(field.periodic?.includes('xyz'[axis]));

export const vertexCount = (field: Geometry): number =>
  field.kind === 'grid' ? field.dims[0] * field.dims[1] * field.dims[2] : field.values.length;

/** The point with these coordinates along three vectors, which are the world's own unless they are given. */
export function inBasis(coordinates: Vec3, basis?: Grid['basis']): Vec3 {
  if (!basis) return coordinates;
  const [x, y, z] = coordinates;
  const along = (c: number): number => x * basis[0][c] + y * basis[1][c] + z * basis[2][c];
  return [along(0), along(1), along(2)];
}

/** A vertex's place in world space. */
export function position(field: Geometry, vertex: number): Vec3 {
  const { points } = field;
  if (points) return [points[3 * vertex], points[3 * vertex + 1], points[3 * vertex + 2]];
  const { dims, axes, basis, origin, spacing, direction } = field as Grid;
  const [x, y, z] = gridIndex(dims, vertex);
  if (axes) return inBasis([axes[0][x], axes[1][y], axes[2][z]], basis);
  const along = (c: number): number =>
    origin[c] + x * spacing[0] * direction[0][c] + y * spacing[1] * direction[1][c] + z * spacing[2] * direction[2][c];
  return [along(0), along(1), along(2)];
}

/** A field's samples, and what tells which of them are missing. */
export type FieldValues = Pick<FieldBase, 'values' | 'missingValues' | 'floor' | 'ceiling'>;

/** Whether a sample other than NaN can be missing. */
export const namesMissing = ({ missingValues, floor, ceiling }: FieldValues): boolean =>
  Boolean(missingValues?.length) || floor !== undefined || ceiling !== undefined;

/** A floor or a ceiling as samples are compared with it: a float32 that reads 0.1 is at 0.1. None is NaN. */
export const limitAmong = (values: Samples, limit = Number.NaN): number =>
  values instanceof Float32Array ? Math.fround(limit) : limit;

/** A vertex's value in float64, NaN where it is missing. */
export function valueAt({ values, missingValues, floor, ceiling }: FieldValues, vertex: number): number {
  const value = values[vertex];
  if (floor !== undefined && value <= limitAmong(values, floor)) return Number.NaN;
  if (ceiling !== undefined && value >= limitAmong(values, ceiling)) return Number.NaN;
  // Loosely, so that a number matches the bigint of the same value.
  // biome-ignore lint/suspicious/noDoubleEquals: see above
  if (missingValues) for (const missing of missingValues) if (missing == value) return Number.NaN;
  return Number(value);
}
