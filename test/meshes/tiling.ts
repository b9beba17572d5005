import { expect } from 'vitest';
import { position } from '../../src/field/field.ts';
import { cross, dot, length, minus } from '../../src/field/vectors.ts';
import { chunks } from './files.ts';

export function measure(mesh, simplex: number[]): number {
  const [u, v, w] = simplex.slice(1).map((id) => minus(position(mesh, id), position(mesh, simplex[0])));
  return w ? Math.abs(dot(cross(u, v), w)) / 6 : v ? length(cross(u, v)) / 2 : length(u);
}

/**
 * The simplices fill the box from 0 to `side` exactly, and each of their faces has a simplex on both sides, unless it
 * lies on the box's boundary. A face that two neighbours split differently would be left with one.
 */
export function expectTiling(mesh, dimension: number, side: number): void {
  const simplices = chunks([mesh.lines, mesh.triangles, mesh.tetrahedra][dimension - 1], dimension + 1);
  expect(simplices.reduce((sum, simplex) => sum + measure(mesh, simplex), 0)).toBeCloseTo(side ** dimension, 4);
  const uses = new Map<string, number>();
  for (const simplex of simplices)
    for (const id of simplex) {
      const face = simplex
        .filter((other) => other !== id)
        .sort()
        .join();
      uses.set(face, (uses.get(face) ?? 0) + 1);
    }
  const onBoundary = (face: string) => {
    const places = face.split(',').map((id) => position(mesh, Number(id)));
    return [0, 1, 2]
      .slice(0, dimension)
      .some((c) => [0, side].some((wall) => places.every((place) => Math.abs(place[c] - wall) < 1e-6)));
  };
  expect([...uses].filter(([face, count]) => count !== (onBoundary(face) ? 1 : 2))).toEqual([]);
}
