import fc from 'fast-check';
import { expect, it } from 'vitest';
import { makeGrid, valueAt } from '../../src/field/field.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { flatten } from '../../src/tree/simplify/flatten.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { analyse, fields, kinds } from './helpers.ts';
import { NaiveTree } from './naive.ts';

const limits = fc.constantFrom({}, {}, { floor: 0.1 }, { ceiling: 0.5 }, { floor: 0.05, ceiling: 80 });

it('sets each pruned sample to the saddle at which its subtree hangs, in all three kinds of tree', () => {
  fc.assert(
    fc.property(
      fields,
      kinds,
      limits,
      fc.constantFrom(0, 0.15, 0.35, 30, 1e9),
      fc.nat(4),
      (plain, kind, cut, persistence, samples) => {
        const field = { ...plain, ...cut };
        const { tree, ranking } = analyse(field, kind);
        fc.pre(field.values.some((_, v) => Number.isFinite(valueAt(field, v))));
        const naive = new NaiveTree(field, tree).prune(persistence);
        naive.prune(samples, naive.size);
        const expected = field.values.map((value, v) => {
          const saddle = naive.hangsAt.get(v);
          if (saddle !== undefined)
            return Number.isNaN(valueAt(field, saddle)) ? naive.values[saddle] : field.values[saddle];
          return value <= field.floor ? field.floor : Math.min(value, field.ceiling ?? Infinity);
        });
        const flat = flatten(field, tree, simplify(ranking, { persistence }, { samples, sizes: countLabels(tree) }));
        expect(Array.from(flat, (value) => value + 0)).toEqual(Array.from(expected, (value) => value + 0));
      },
    ),
    { seed: 11, numRuns: 250 },
  );
});

function flattened(values, rest, kind, persistence) {
  const field = makeGrid('line', [values.length, 1, 1], values, rest);
  const { tree, ranking } = analyse(field, kind);
  return flatten(field, tree, simplify(ranking, { persistence }));
}

it('keeps the type, rounds the limits outward, and leaves the samples that were named as missing', () => {
  const values = Int16Array.of(9, 1, 4, 0, -99, 8, 6, 7, 5, 30);
  const rest = { floor: 2.5, ceiling: 20.5, missingValues: [-99] };
  expect(flattened(values, rest, 'split', 3)).toEqual(Int16Array.of(9, 2, 2, 2, -99, 8, 6, 6, 5, 21));
  const wide = BigUint64Array.of(0n, 2n ** 60n + 3n, 2n ** 60n + 1n, 2n ** 61n);
  expect(flattened(wide, {}, 'split', 1e6)).toEqual(wide.with(1, 2n ** 60n + 1n));
});

it('refuses a tree that the engine has simplified', () => {
  const field = makeGrid('line', [2, 1, 1], Uint8Array.of(1, 2));
  const { tree } = analyse(field, 'split');
  expect(() => flatten(field, { ...tree, presimplified: { below: 1 } }, tree)).toThrow(/built whole/);
});
