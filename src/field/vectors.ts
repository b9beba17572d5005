import type { Vec3 } from './field.ts';

/** One of something for each axis. */
export const triple = <T>(make: (axis: number) => T): [T, T, T] => [make(0), make(1), make(2)];

export const plus = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export const times = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];

export const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const length = (a: Vec3): number => Math.sqrt(dot(a, a));

export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The volume that three edges span, negative if they are left-handed. */
export const determinant = (a: Vec3, b: Vec3, c: Vec3): number => dot(cross(a, b), c);

/** The unit vector along `a`; zero if `a` is. */
export function normalise(a: Vec3): Vec3 {
  const size = length(a) || 1;
  return [a[0] / size, a[1] / size, a[2] / size];
}

/** The vector whose dot product with a point is the point's coordinate along one of three edges, square or not. */
export function dual(edges: readonly Vec3[], axis: number): Vec3 {
  const normal = cross(edges[(axis + 1) % 3], edges[(axis + 2) % 3]);
  return times(normal, 1 / dot(normal, edges[axis]));
}
