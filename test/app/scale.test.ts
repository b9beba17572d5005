import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCount, formatNumber, ticks } from '../../src/app/numbers.ts';
import { persistenceScale } from '../../src/app/panels/persistenceScale.ts';

const seeded = { seed: 7, numRuns: 300 };

test('the slider rises from no pruning to all of it, and its two directions agree', () => {
  const levels = fc.array(fc.oneof(fc.nat(5), fc.double({ min: 1e-30, max: 1e35, noNaN: true })), { maxLength: 300 });
  fc.assert(
    fc.property(levels, (unsorted) => {
      const rising = Float64Array.from(unsorted).sort();
      const scale = persistenceScale(rising, 1e35);
      expect(scale.threshold(0)).toBe(0);
      expect(scale.threshold(1)).toBeGreaterThan(rising.at(-1) ?? 0);
      for (let step = 1; step <= 50; step++) {
        expect(scale.threshold(step / 50)).toBeGreaterThan(scale.threshold((step - 1) / 50));
        expect(scale.place(scale.threshold(step / 50))).toBeCloseTo(step / 50, 6);
      }
    }),
    seeded,
  );
});

test('an outlier leaves most of the slider to the other features', () => {
  const scale = persistenceScale(Float64Array.from([...Array(90).keys(), 1e35]), 1e35);
  expect(scale.place(89) - scale.place(1)).toBeGreaterThan(0.5);
});

test('values that differ in the ninth decimal are printed apart', () => {
  const [low, high] = [1_500_000.000000001, 1_500_000.000000009];
  const labels = ticks(low, high, 4).map((value) => formatNumber(value, high - low));
  expect(labels.length).toBeGreaterThan(2);
  expect(new Set(labels).size).toBe(labels.length);
});

test('numbers are short', () => {
  const printed = [0, 255, 0.123456, 123456.7, 1e35, -2.5e-7, NaN].map((value) => formatNumber(value));
  expect(printed).toEqual(['0', '255', '0.1235', '123457', '1e35', '-2.5e-7', '–']);
  expect(formatCount(1234567)).toBe('1,234,567');
  expect(ticks(0, 100, 5)).toEqual([0, 20, 40, 60, 80, 100]);
});
