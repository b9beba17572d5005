import { expect, test } from 'vitest';
import { pruneToShow } from '../../src/app/session/shown-tree.ts';
import { partOfArc, placeParts } from '../../src/app/state/selection.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { analyse, line } from '../tree/helpers.ts';

// Peaks of 10 and of 8, the second with a shoulder of 7 that is one above its saddle.
const { ranking, tree } = analyse(line([0, 10, 2, 8, 6, 7, 1]), 'split');
const [fine, coarse, bare] = [0, 3, 20].map((persistence) =>
  pruneToShow(
    { analysis: { ranking, sizes: countLabels(tree) } },
    { threshold: { persistence }, minSize: 0, regions: 'cores' },
  ),
);
const peakOf = (simplified, arc) => simplified.nodeValue[simplified.arcUp[arc]];
const markPeak = (shown, value) =>
  partOfArc(
    shown,
    shown.arcUp.findIndex((_, arc) => peakOf(shown, arc) === value),
  );
const peaks = (part, now) =>
  placeParts([part], now, ranking)
    .arcs.members.map((arc) => peakOf(now, arc))
    .sort();

test('a marked arc is itself in its own tree', () => {
  for (const arc of fine.arcUp.keys())
    expect(placeParts([partOfArc(fine, arc)], fine, ranking).arcs.members).toEqual([arc]);
});

test('a marked arc becomes the arc that it fuses into', () => expect(peaks(markPeak(fine, 8), coarse)).toEqual([8]));

test('a marked arc becomes all the arcs of its region at a lower threshold', () =>
  expect(peaks(markPeak(coarse, 8), fine)).toEqual([6, 7, 8]));

test('a mark on a pruned branch is empty, and does not pass to its neighbour', () => {
  expect(peaks(markPeak(fine, 7), coarse)).toEqual([]);
  expect(peaks(markPeak(fine, 8), bare)).toEqual([]);
});
