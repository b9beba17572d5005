import type { Coordinates, Vec3 } from '../field.ts';
import { cross, dot } from '../vectors.ts';

/** Clipping takes up to cubic time, so larger polygons are left as fans. */
const MOST_CORNERS = 200;

/** Twice the area of a triangle, along its normal. */
function area(points: Coordinates, a: number, b: number, c: number): Vec3 {
  return cross(side(points, a, b), side(points, a, c));
}

function side(points: Coordinates, from: number, to: number): Vec3 {
  return [
    points[3 * to] - points[3 * from],
    points[3 * to + 1] - points[3 * from + 1],
    points[3 * to + 2] - points[3 * from + 2],
  ];
}

/** Whether all the triangles of the fan from a polygon's corner face the same way. */
export function fanFits(points: Coordinates, corners: readonly number[], hub: number): boolean {
  const size = corners.length;
  let previous = area(points, corners[hub], corners[(hub + 1) % size], corners[(hub + 2) % size]);
  for (let i = hub + 2; i + 1 < hub + size; i++) {
    const next = area(points, corners[hub], corners[i % size], corners[(i + 1) % size]);
    if (dot(previous, next) < 0) return false;
    if (dot(next, next) > 0) previous = next;
  }
  return true;
}

/** The triangles of a concave polygon, by clipping one ear after another. Undefined where it crosses itself. */
export function clipEars(points: Coordinates, corners: readonly number[]): number[][] | undefined {
  if (corners.length > MOST_CORNERS) return undefined;
  const fan = corners.slice(2).map((corner, i) => area(points, corners[0], corners[i + 1], corner));
  const normal = fan.reduce((sum, part) => [sum[0] + part[0], sum[1] + part[1], sum[2] + part[2]]);
  const turn = (a: number, b: number, c: number): number =>
    dot(area(points, corners[a], corners[b], corners[c]), normal);
  const left = [...corners.keys()];
  const triangles: number[][] = [];
  for (let at = 0, tried = 0; left.length > 3; ) {
    const ear = [at, at + 1, at + 2].map((i) => left[i % left.length]);
    const [a, b, c] = ear;
    const covers = (p: number): boolean =>
      !ear.some((i) => corners[i] === corners[p]) && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
    if (turn(a, b, c) > 0 && !left.some(covers)) {
      triangles.push(ear);
      left.splice(left.indexOf(b), 1);
      tried = 0;
    } else if (++tried > left.length) return undefined;
    else at++;
  }
  return [...triangles, left].map((triangle) => triangle.map((i) => corners[i]));
}
