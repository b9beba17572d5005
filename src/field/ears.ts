import type { Coordinates, Vec3 } from './field.ts';
import { cross, dot, minus } from './vectors.ts';

/** Clipping takes up to cubic time, so larger polygons are left as fans. */
const MOST_CORNERS = 200;

/**
 * The triangles of a concave polygon, by clipping one ear after another.
 * Undefined where the fan from its first corner stays inside it, or where it crosses itself.
 */
export function clipEars(points: Coordinates, corners: readonly number[]): number[][] | undefined {
  if (corners.length < 4 || corners.length > MOST_CORNERS) return undefined;
  const places = corners.map((v): Vec3 => [points[3 * v], points[3 * v + 1], points[3 * v + 2]]);
  const area = (a: number, b: number, c: number): Vec3 =>
    cross(minus(places[b], places[a]), minus(places[c], places[a]));
  const fan = corners.slice(2).map((_, i) => area(0, i + 1, i + 2));
  const normal = fan.reduce((sum, part) => [sum[0] + part[0], sum[1] + part[1], sum[2] + part[2]]);
  if (!fan.some((part) => dot(part, normal) < 0)) return undefined;

  const turn = (a: number, b: number, c: number): number => dot(area(a, b, c), normal);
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
