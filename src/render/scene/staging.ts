/** Turns the 3D view's controls into geometry. */
import { type Field, IDENTITY, type Vec3 } from '../../field/field.ts';
import { cross, dot, length, normalise, times, triple } from '../../field/vectors.ts';
import { cornersOf, type WorldBox } from '../prepare/placement.ts';
import type { Plane } from '../prepare/tetrahedra.ts';

/** A cut across a world axis, `share` of the way along the field. */
export interface Clip {
  axis: number;
  share: number;
  keeps: 'low' | 'high';
}

export function planeOf(box: WorldBox, { axis, share, keeps }: Clip): Plane {
  const along = cornersOf(box).map((corner) => corner[axis]);
  const [low, high] = [Math.min(...along), Math.max(...along)];
  const sign = keeps === 'low' ? 1 : -1;
  return { normal: times(IDENTITY[axis], sign), offset: sign * (low + share * (high - low)) };
}

/** Whether a field is an image or a series, whose values can be drawn as heights. */
export const canRaise = (field: Field): boolean => field.kind === 'grid' && !field.points && field.dims.includes(1);

/** The lift that raises a flat field's values to `height`, and its box with room for that. */
export function raise(box: WorldBox, height: number): { lift: Vec3; box: WorldBox } {
  const flat = box.edges.findIndex((edge) => !length(edge));
  if (!height || flat < 0) return { lift: [0, 0, 0], box };
  const [first = IDENTITY[0], second] = box.edges.filter(length).map(normalise);
  const across = second ? cross(first, second) : Math.abs(first[2]) < 0.9 ? IDENTITY[2] : IDENTITY[1];
  const lift = times(normalise(across), dot(across, [1, 1, 2]) < 0 ? -height : height);
  return { lift, box: { ...box, edges: triple((axis) => (axis === flat ? lift : box.edges[axis])) } };
}
