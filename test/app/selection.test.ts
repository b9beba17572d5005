import { expect, test } from 'vitest';
import { ArcSet, follow } from '../../src/app/state/selection.ts';
import { simplify } from '../../src/tree/simplify/simplify.ts';
import { analyse, line } from '../tree/helpers.ts';

// Peaks of 10 and of 8, the second with a shoulder of 7 that is one above its saddle.
const { ranking } = analyse(line([0, 10, 2, 8, 6, 7, 1]), 'split');
const [fine, coarse, bare] = [0, 3, 20].map((persistence) => simplify(ranking, { persistence }));
const peakOf = (simplified, arc) => simplified.nodeValue[simplified.arcUp[arc]];
const markPeak = (simplified, value) => ({
  simplified,
  arcs: ArcSet.where(simplified, (arc) => peakOf(simplified, arc) === value),
});
const peaks = (mark, now) =>
  follow(mark, now)
    .arcs.map((arc) => peakOf(now, arc))
    .sort();

test('a marked arc becomes the arc that it fuses into', () => expect(peaks(markPeak(fine, 8), coarse)).toEqual([8]));

test('a marked arc becomes all the arcs of its region at a lower threshold', () =>
  expect(peaks(markPeak(coarse, 8), fine)).toEqual([6, 7, 8]));

test('a mark on a pruned branch is empty, and does not pass to its neighbour', () => {
  expect(peaks(markPeak(fine, 7), coarse)).toEqual([]);
  expect(peaks(markPeak(fine, 8), bare)).toEqual([]);
});
