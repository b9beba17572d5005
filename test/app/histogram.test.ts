import { expect, test } from 'vitest';
import { makeGrid } from '../../src/field/field.ts';
import { histogram, partingValue } from '../../src/field/histogram.ts';
import { line, sampled } from '../tree/helpers.ts';

test('whole numbers get a bin each, and missing samples none', () => {
  const field = makeGrid('few', [7, 1, 1], Int16Array.of(-1, 0, 0, 2, 2, 2, 99), { missingValues: [99] });
  expect(histogram(field)).toEqual({ range: [-1, 2], counts: Uint32Array.of(1, 2, 0, 3) });
  expect(histogram(line([5, 5, Number.NaN, Infinity])).counts[0]).toBe(2);
});

test('a large field is judged evenly, though its rows repeat', () => {
  const { counts } = histogram(sampled([4, 512, 256], (x) => Number(x === 0)));
  expect(counts.at(-1) / (counts[0] + counts.at(-1))).toBeCloseTo(0.25, 2);
});

test('two classes are parted in the middle of the gap between them', () => {
  expect(partingValue(histogram(line([0, 1, 2, 1, 0, 2, 1, 98, 100])))).toBeCloseTo(50, 0);
  expect(partingValue(histogram(makeGrid('mask', [3, 1, 1], Uint8Array.of(0, 1, 1))))).toBe(0.5);
});
