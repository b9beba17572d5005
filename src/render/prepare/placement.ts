import { type Coordinates, type Field, type Grid, IDENTITY, position, type Vec3 } from '../../field/field.ts';
import { length, minus, normalise, times, triple } from '../../field/vectors.ts';

/** A corner and the three edges from it. An edge is zero where the field is flat. */
export interface WorldBox {
  corner: Vec3;
  edges: readonly [Vec3, Vec3, Vec3];
}

/** The scene is the world moved and scaled so that the field fills the unit sphere. */
export interface Placement {
  centre: Vec3;
  radius: number;
  /** The field's box, in the scene. */
  box: WorldBox;
}

/** The point that lies the given shares along a box's edges. */
export const pointIn = ({ corner, edges }: WorldBox, [u, v, w]: Vec3): Vec3 =>
  triple((c) => corner[c] + u * edges[0][c] + v * edges[1][c] + w * edges[2][c]);

/** Bit `axis` of a corner's index says whether it is at the far end of that edge. */
export const cornersOf = (box: WorldBox): Vec3[] =>
  Array.from({ length: 8 }, (_, i) => pointIn(box, [i & 1, (i >> 1) & 1, i >> 2]));

export const toScene = ({ centre, radius }: Pick<Placement, 'centre' | 'radius'>, point: Vec3): Vec3 =>
  times(minus(point, centre), 1 / radius);

export function place(field: Field): Placement {
  const box = worldBox(field);
  const centre = pointIn(box, [0.5, 0.5, 0.5]);
  const radius = Math.max(...cornersOf(box).map((corner) => length(minus(corner, centre)))) || 1;
  const edges = triple((axis) => times(box.edges[axis], 1 / radius));
  return { centre, radius, box: { corner: toScene({ centre, radius }, box.corner), edges } };
}

function worldBox(field: Field): WorldBox {
  if (field.kind === 'mesh' || field.points) return boundsOf(field.points as Coordinates);
  const [nx, ny, nz] = field.dims;
  const corner = position(field, 0);
  const ends = [nx - 1, nx * (ny - 1), nx * ny * (nz - 1)];
  return { corner, edges: triple((axis) => minus(position(field, ends[axis]), corner)) };
}

function boundsOf(points: Coordinates): WorldBox {
  const [low, high] = [triple(() => Infinity), triple(() => -Infinity)];
  for (let i = 0; i < points.length; i++) {
    if (!Number.isFinite(points[i])) continue;
    low[i % 3] = Math.min(low[i % 3], points[i]);
    high[i % 3] = Math.max(high[i % 3], points[i]);
  }
  return { corner: low, edges: triple((axis) => times(IDENTITY[axis], high[axis] - low[axis])) };
}

const strideOf = ([nx, ny]: Vec3, axis: number): number => [1, nx, nx * ny][axis];

/** How far each sample along an axis lies from the first. A curvilinear grid's are taken to be evenly spaced. */
export function distancesAlong(grid: Grid, axis: number): Float64Array {
  const [first, stride] = [position(grid, 0), strideOf(grid.dims, axis)];
  return Float64Array.from({ length: grid.dims[axis] }, (_, i) =>
    grid.points ? i * grid.spacing[axis] : length(minus(position(grid, i * stride), first)),
  );
}

/** The fractional index at which `distances` reach a distance. Beyond their ends, the last gap repeats. */
export function indexAtDistance(distances: Float64Array, distance: number): number {
  let [low, high] = [0, distances.length - 1];
  while (high - low > 1) {
    const half = (low + high) >> 1;
    if (distance >= distances[half]) low = half;
    else high = half;
  }
  return distances[high] > distances[low]
    ? low + (distance - distances[low]) / (distances[high] - distances[low])
    : low;
}

/** The unit vector from the first sample along an axis to the last. */
export function directionOf(grid: Grid, axis: number): Vec3 {
  const edge = minus(position(grid, (grid.dims[axis] - 1) * strideOf(grid.dims, axis)), position(grid, 0));
  return length(edge) > 0 && !grid.points ? normalise(edge) : grid.direction[axis];
}
