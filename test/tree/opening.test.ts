import { expect, test } from 'vitest';
import { bell } from '../../src/examples/shaping.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { openingKind, openingSimplification } from '../../src/tree/simplify/opening.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { random } from '../meshes/shapes.ts';
import { analyse, sampled } from './helpers.ts';

function opened(field, kind = 'split') {
  const { tree, ranking } = analyse(field, kind);
  const sizes = countLabels(tree);
  const opening = openingSimplification(ranking, sizes);
  const { leaf } = simplify(ranking, opening, { samples: opening.minSize, sizes }).branches;
  return { ...opening, leaves: [...leaf] };
}

/** A spot in each 12 × 12 tile of an image, from 20 to 60 times as high as the noise. */
function spots(tiles, seed, extra = () => 0) {
  const next = random(seed);
  const heights = Array.from({ length: tiles * tiles }, () => 20 + 40 * next());
  return sampled([12 * tiles, 12 * tiles, 1], (x, y) => {
    const height = heights[Math.floor(x / 12) + tiles * Math.floor(y / 12)];
    const spot = height * Math.exp(-(((x % 12) - 6) ** 2 + ((y % 12) - 6) ** 2) / 8);
    return spot + bell(seed, x + 1000 * y) + extra(x, y);
  });
}

test.each([2, 5, 12])('%i rows of spots are all found, and no noise', (tiles) => {
  const { leaves, minSize } = opened(spots(tiles, tiles));
  expect(leaves).toHaveLength(tiles * tiles);
  expect(minSize).toBe(0);
});

test('hot pixels are pruned by size, though they are more persistent than every spot', () => {
  const isHot = (x, y) => x % 36 === 12 && y % 36 === 12;
  const field = spots(12, 7, (x, y) => (isHot(x, y) ? 5000 : 0));
  const { leaves, minSize } = opened(field);
  expect(minSize).toBeGreaterThan(1);
  expect(leaves.length).toBeGreaterThanOrEqual(144);
  expect(leaves.length).toBeLessThan(150);
});

test('single bright samples are the features where there is nothing else', () => {
  const stars = sampled([60, 60, 1], (x, y) => (x % 2 || y % 2 ? 0 : x % 20 || y % 20 ? 1 + x / 100 : 100 + x + y));
  expect(opened(stars).leaves).toHaveLength(9);
});

test('an outlier does not hide the gap between noise and features', () => {
  const peaks = [
    1e35,
    ...Array.from({ length: 12 }, (_, i) => 100 + i),
    ...Array.from({ length: 300 }, (_, i) => 1 + i / 100),
  ];
  expect(opened(sampled([2 * peaks.length, 1, 1], (x) => (x % 2 ? peaks[x >> 1] : 0))).persistence).toBe(50);
});

test('one of a few features is kept though it is far smaller than the others', () => {
  const cone = (x, y, at, height) => height * (1 - Math.hypot(x - at, y - 15) / 10);
  const cones = sampled([64, 30, 1], (x, y) =>
    Math.max(0, cone(x, y, 14, 100), cone(x, y, 26, 90), cone(x, y, 50, 60)),
  );
  expect(opened(cones).leaves).toHaveLength(3);
});

test('a smooth field keeps all its hills, and hundreds of ties are not kept', () => {
  const hills = sampled([60, 20, 1], (x, y) => (10 + x) * Math.sin((Math.PI * x) / 20) ** 2 * Math.sin((y + 1) / 7));
  expect(opened(hills).leaves).toHaveLength(3);
  expect(opened(sampled([1, 1, 1], () => 1)).persistence).toBe(0);
  expect(opened(sampled([600, 1, 1], (x) => x % 2)).leaves).toHaveLength(1);
  expect(
    opened(
      sampled([5, 5, 1], () => 3),
      'contour',
    ).leaves,
  ).toHaveLength(1);
});

test('ripples far below a few features are left out, though they are as wide and stand clear of the noise', () => {
  const heights = Array.from({ length: 25 }, (_, tile) => [1000, 950, 240][tile] ?? 2 - tile / 50);
  const field = sampled([60, 60, 1], (x, y) => {
    const spot = Math.exp(-(((x % 12) - 6) ** 2 + ((y % 12) - 6) ** 2) / 3);
    return heights[Math.floor(x / 12) + 5 * Math.floor(y / 12)] * spot + 0.001 * bell(3, x + 1000 * y);
  });
  expect(opened(field).leaves).toHaveLength(3);
});

test('a field opens on the side to which its samples stand out', () => {
  const values = Float64Array.from(spots(5, 1).values);
  const dark = values.map((value) => -value);
  const sparse = new Float64Array(5000).fill(1, 0, 2);
  const fields = [values, dark, Float64Array.of(...values, ...dark, Number.NaN), sparse, new Float64Array(9)];
  expect(fields.map(openingKind)).toEqual(['split', 'join', 'contour', 'split', 'contour']);
});
