import fc from 'fast-check';
import { expect, it } from 'vitest';
import { makeGrid, valueAt } from '../../src/field/field.ts';
import { SAMPLE_ARRAYS } from '../../src/field/samples.ts';
import { summarise, summariser } from '../../src/field/summary.ts';

const LENGTH = 70_001;
const ODD = [NaN, Infinity, -Infinity, -0, -1, 3, 127, 128, 255, 32768, 65535, 2 ** 31, -(2 ** 31), 1e308, -1e308];

function plainSummary(field) {
  const present = Array.from({ length: LENGTH }, (_, v) => valueAt(field, v) + 0).filter((x) => !Number.isNaN(x));
  const rangeOf = (list, none) => (list.length ? [Math.min(...list), Math.max(...list)] : [none, none]);
  const [[min, max], [lowest, highest]] = [rangeOf(present, NaN), rangeOf(present.filter(Number.isFinite), 0)];
  return { min, max, lowest, highest, missing: LENGTH - present.length };
}

it.each(Object.keys(SAMPLE_ARRAYS).filter((type) => !type.includes('int64')))(
  'finds the range and the missing samples of a long field of %s, wherever the odd ones lie',
  (type) => {
    const limit = fc.option(fc.constantFrom(3, 10, 20, 127), { nil: undefined, freq: 2 });
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(LENGTH - 1), fc.constantFrom(...ODD)), { maxLength: 4 }),
        fc.record({ floor: limit, ceiling: limit, missingValues: fc.subarray([3, 15, 127]) }),
        fc.nat(LENGTH),
        (odd, missing, cut) => {
          const values = new SAMPLE_ARRAYS[type](LENGTH).map((_, v) => 10 + (v % 11));
          for (const [v, value] of odd) values[v] = value;
          const [whole, inParts] = [0, 1].map(() => ({ ...makeGrid('odd', [LENGTH, 1, 1], values), ...missing }));
          const reading = summariser(inParts);
          reading.reach(cut);
          reading.finish(inParts);
          const expected = plainSummary(whole);
          expect([summarise(whole), summarise(inParts)]).toEqual([expected, expected]);
        },
      ),
      { seed: 5, numRuns: 25 },
    );
  },
);
