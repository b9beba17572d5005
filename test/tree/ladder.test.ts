import fc from 'fast-check';
import { expect, it } from 'vitest';
import { makeGrid } from '../../src/field/field.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { Ladder } from '../../src/tree/simplify/ladder.ts';
import { countTrees, simplify, stepsFor } from '../../src/tree/simplify/simplify.ts';
import { classifySteps, FORK, SPECK } from '../../src/tree/simplify/specks.ts';
import { weigh } from '../../src/tree/simplify/weights.ts';
import { analyse, grids, kinds, line, meshOf } from './helpers.ts';
import { simplifiedLabels } from './painted.ts';

const fields = fc.oneof(
  grids,
  fc.array(grids, { minLength: 1, maxLength: 3 }).map((pieces) => meshOf(...pieces)),
);
const thresholds = fc.oneof(
  fc.record({ persistence: fc.constantFrom(0, 0.1, 0.25, 10, 30, 1000) }),
  fc.record({ keep: fc.integer({ min: 1, max: 30 }) }),
);
const requests = fc.array(fc.tuple(thresholds, fc.constantFrom(0, 0, 2, 3, 3, 5, 12)), { minLength: 6, maxLength: 6 });

it('gives what simplifying the whole tree gives, at any run of thresholds and sizes', () => {
  fc.assert(
    fc.property(fields, kinds, requests, (field, kind, asked) => {
      const { tree, ranking } = analyse(field, kind);
      const sizes = countLabels(tree);
      const ladder = new Ladder(ranking, sizes, 0);
      for (const [threshold, samples] of asked) {
        const whole = simplify(ranking, threshold, { samples, sizes });
        const counted = countLabels({ ...whole, labels: simplifiedLabels(tree, whole) });
        expect(ladder.simplify(threshold, samples)).toEqual({ ...whole, sizes: counted });
      }
    }),
    { seed: 9, numRuns: Number(process.env.TREELINE_RUNS ?? 200) },
  );
});

const [_, LOW] = [NaN, -Infinity];

it.each([
  ['contour', [10, 1, 2], 2, [1, 0, LOW, 1, 1, 0, _, 0, 0, 1, 1, 1, 1, 1, 1, _, 0, 0, 1, 1]],
  [
    'split',
    [4, 6, 1],
    5,
    [LOW, _, 633, 624, LOW, _, 659, _, 582, 29, _, 683, 965, 192, LOW, _, _, LOW, 589, 416, 681, _, _, 634],
  ],
])('takes no branch of a %s tree for a speck that holds an island', (kind, dims, samples, values) => {
  const { tree, ranking } = analyse(makeGrid('islands', dims, Float64Array.from(values)), kind);
  const sizes = countLabels(tree);
  const whole = simplify(ranking, { persistence: 0 }, { samples, sizes });
  expect(new Ladder(ranking, sizes, 0).simplify({ persistence: 0 }, samples)).toEqual(whole);
});

it('counts the branches by the forks that a threshold leaves, if no sample is missing', () => {
  fc.assert(
    fc.property(fields, kinds, thresholds, fc.integer({ min: 1, max: 12 }), (field, kind, threshold, samples) => {
      const { tree, ranking } = analyse(field, kind);
      fc.pre(!ranking.isMissing.includes(1));
      const sizes = countLabels(tree);
      const left = new Ladder(ranking, sizes).forks(samples).filter((step) => step >= stepsFor(ranking, threshold));
      expect(simplify(ranking, threshold, { samples, sizes }).branches.leaf).toHaveLength(
        countTrees(ranking) + left.length,
      );
    }),
    { seed: 10, numRuns: Number(process.env.TREELINE_RUNS ?? 300) },
  );
});

const classesAtSize3 = (field, kind) => {
  const { tree, ranking } = analyse(field, kind);
  return [...classifySteps(ranking, weigh(ranking, countLabels(tree)), 3)];
};

it('takes a small peak for a speck only if it must go before its parent could', () => {
  const classes = (values) => classesAtSize3(line(values), 'split');
  expect(classes([0, 1, 2, 7, 4, 6, 8, 9])).toEqual([SPECK]);
  expect(classes([0, 1, 2, 7, 4, 8, 9])).toEqual([SPECK]);
  expect(classes([0, 1, 2, 7, 4, 9])).toEqual([0]);
  expect(classes([0, 1, 6, 7, 4, 9])).toEqual([0]);
  expect(classes([0, 5, 6, 7, 4, 6, 8, 9])).toEqual([FORK]);
});

it.each([1, -1])('does so in a contour tree too, for peaks and for pits', (sign) => {
  const classes = (top) => {
    const values = [...top, ...top.map((_, x) => x / 10)].map((value) => sign * value);
    return classesAtSize3(makeGrid('strip', [top.length, 2, 1], Float64Array.from(values)), 'contour');
  };
  expect(classes([7, 4, 8, 9])).toEqual([SPECK]);
  expect(classes([7, 4, 9])).toEqual([0]);
});
