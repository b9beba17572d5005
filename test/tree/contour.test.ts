import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Field, Grid, Vec3 } from '../../src/field/field.ts';
import type { TreeKind } from '../../src/field/tree.ts';
import { cross, dot, minus } from '../../src/field/vectors.ts';
import { extractContour } from '../../src/tree/contour/contour.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import type { Contour } from '../../src/tree/types.ts';
import { neighbourLists } from '../reference.ts';
import { analyse, grids, kinds, meshOf, sampled } from './helpers.ts';

const chunks = (items: ArrayLike<number>, size: number): number[][] =>
  Array.from({ length: items.length / size }, (_, i) => Array.from({ length: size }, (_, j) => items[size * i + j]));

function directedEdges({ triangles }: Contour): string[] {
  return chunks(triangles, 3).flatMap(([a, b, c]) => [`${a} ${b}`, `${b} ${c}`, `${c} ${a}`]);
}

/** Checks that the surface is closed and wound one way, and returns its Euler characteristic and signed volume. */
function describeSurface(contour: Contour): { euler: number; volume: number } {
  const edges = new Set(directedEdges(contour));
  expect(edges.size).toBe(contour.triangles.length);
  expect([...edges].every((edge) => edges.has(edge.split(' ').reverse().join(' ')))).toBe(true);
  const points = chunks(contour.points, 3) as unknown as Vec3[];
  const volume = chunks(contour.triangles, 3).reduce(
    (sum, [a, b, c]) => sum + dot(cross(points[a], points[b]), points[c]) / 6,
    0,
  );
  return { euler: points.length - edges.size / 2 + edges.size / 3, volume };
}

/** The contours at `value` of the tree with `keep` branches, one an arc that spans it. */
function contoursAt(field: Field, kind: TreeKind, keep: number, value: number): Contour[] {
  const { tree, ranking } = analyse(field, kind);
  const simplified = simplify(ranking, { keep });
  const { arcDown, arcUp, nodeValue } = simplified;
  return [...arcDown.keys()]
    .filter((arc) => nodeValue[arcDown[arc]] < value && value < nodeValue[arcUp[arc]])
    .map((arc) => extractContour(field, tree, simplified, arc, value));
}

const ball = (x: number, y: number, z: number): number => -Math.hypot(x - 7, y - 7, z - 7);
const BALL_VOLUME = (4 / 3) * Math.PI * 5 ** 3;

describe('on random fields', () => {
  const domains = fc.tuple(grids, fc.boolean()).map(([grid, asMesh]): Field => (asMesh ? meshOf(grid) : grid));

  it("cuts every crossing edge exactly once with a contour tree's contours", () => {
    fc.assert(
      fc.property(domains, fc.constantFrom(0.05, 0.15, 0.35, 50.05), (field, value) => {
        const above = (v: number): boolean => field.values[v] > value;
        const finite = [...(field.values as Float64Array)].filter(Number.isFinite);
        fc.pre(Math.min(...finite) < value && value < Math.max(...finite));
        const crossings = neighbourLists(field).flatMap((list, v) =>
          [...new Set(list)].filter((u) => above(v) && !above(u)),
        );
        const contours = contoursAt(field, 'contour', Infinity, value);
        const points = contours.flatMap((contour) => chunks(contour.points, 3).map(String));
        expect([points.length, new Set(points).size]).toEqual([crossings.length, crossings.length]);
        for (const contour of contours) expect(new Set(directedEdges(contour)).size).toBe(contour.triangles.length);
      }),
      { seed: 6, numRuns: 300 },
    );
  });

  it('finds a contour with unit normals at both ends and the middle of every arc that has height', () => {
    fc.assert(
      fc.property(domains, kinds, fc.nat(9), (field, kind, keep) => {
        const { tree, ranking } = analyse(field, kind);
        const simplified = simplify(ranking, { keep });
        for (const [arc, down] of simplified.arcDown.entries()) {
          const [low, high] = [simplified.nodeValue[down], simplified.nodeValue[simplified.arcUp[arc]]];
          for (const value of [low - 1, (low + high) / 2, high]) {
            const { points, normals } = extractContour(field, tree, simplified, arc, value);
            expect(points.length > 0).toBe(low < high);
            expect(points.every(Number.isFinite)).toBe(true);
            expect(chunks(normals, 3).every((normal) => Math.abs(Math.hypot(...normal) - 1) < 1e-5)).toBe(true);
          }
        }
      }),
      { seed: 7, numRuns: 200 },
    );
  });
});

describe('surfaces', () => {
  const mirrored: Partial<Grid> = {
    direction: [
      [0, 1, 0],
      [1, 0, 0],
      [0, 0, 1],
    ],
  };
  const peak = sampled([15, 15, 15], ball);
  const pit = sampled([15, 15, 15], (x, y, z) => -ball(x, y, z));

  it.each<[string, Field, TreeKind, number]>([
    ['a peak', peak, 'contour', -5],
    ['a peak on mirrored axes', { ...peak, ...mirrored }, 'split', -5],
    ['a peak in a mesh', meshOf(peak), 'split', -5],
    ['a pit', pit, 'join', 5],
  ])('wraps %s in a sphere that faces outwards', (_, field, kind, value) => {
    const [sphere] = contoursAt(field, kind, 1, value);
    const { euler, volume } = describeSurface(sphere);
    expect(euler).toBe(2);
    expect(volume / BALL_VOLUME).toBeCloseTo(1, 1);
    const normals = chunks(sphere.normals, 3) as unknown as Vec3[];
    const alignment = chunks(sphere.points, 3).map(
      (point, i) => dot(minus(point as unknown as Vec3, [7, 7, 7]), normals[i]) / 5,
    );
    expect(Math.min(...alignment)).toBeGreaterThan(field.kind === 'grid' ? 0.98 : 0.9);
  });

  it('gives a torus its handle', () => {
    const ring = sampled([19, 19, 7], (x, y, z) => -Math.hypot(Math.hypot(x - 9, y - 9) - 5.5, z - 3));
    expect(describeSurface(contoursAt(ring, 'split', 1, -2.1)[0]).euler).toBe(0);
  });

  it('takes one blob without the others, and leaves out pruned islands', () => {
    const blobs = sampled([36, 15, 15], (x, y, z) =>
      Math.max(ball(x, y, z), ball(x - 14, y, z) - 1, ball(x - 25, y, z) - 3.5),
    );
    const spans = contoursAt(blobs, 'split', 2, -5).map(({ points }) => {
      const xs = chunks(points, 3).map(([x]) => x);
      return [Math.min(...xs), Math.max(...xs)].map(Math.round);
    });
    expect(spans).toEqual([
      [2, 12],
      [17, 25],
    ]);
  });

  it("takes a hollow region's outer surface, even with the lowest sample in its cavity", () => {
    const shell = sampled([15, 15, 15], (x, y, z) => (ball(x, y, z) > -2 ? -100 : ball(x, y, z)));
    expect(describeSurface(contoursAt(shell, 'split', 1, -5)[0]).volume / BALL_VOLUME).toBeCloseTo(1, 1);
  });

  it("faces away from a contour tree's minimum", () => {
    const hollow = sampled([15, 15, 15], (x, y, z) => (x === 0 ? -9 : -ball(x, y, z)));
    const closed = contoursAt(hollow, 'contour', Infinity, 3).find(({ points }) => points[0] > 3);
    expect(describeSurface(closed).volume).toBeGreaterThan(100);
  });
});

it('draws a closed curve on an image', () => {
  const [{ points, lines, triangles }] = contoursAt(
    sampled([15, 15, 1], (x, y) => ball(x, y, 7)),
    'contour',
    1,
    -5,
  );
  const all = chunks(points, 3).map((_, point) => point);
  expect(triangles).toHaveLength(0);
  for (const end of [0, 1])
    expect(
      chunks(lines, 2)
        .map((segment) => segment[end])
        .sort((a, b) => a - b),
    ).toEqual(all);
  for (const [x, y] of chunks(points, 3)) expect(Math.hypot(x - 7, y - 7)).toBeCloseTo(5, 0);
});
