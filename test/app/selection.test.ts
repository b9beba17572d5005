import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pruneToShow } from '../../src/app/session/shown-tree.ts';
import { partOfArc, partsOfSegment, placeParts } from '../../src/app/state/selection.ts';
import { layOut } from '../../src/tree/layout/layout.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { analyse, fields, kinds, line } from '../tree/helpers.ts';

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

function drawn(field, kind, mostBranches, persistence = 0, minSize = 0) {
  const { ranking, tree } = analyse(field, kind);
  const pruning = { threshold: { persistence }, minSize, regions: 'cores' };
  const shown = pruneToShow({ analysis: { ranking, sizes: countLabels(tree) } }, pruning);
  return { ranking, shown, layout: layOut(shown, mostBranches) };
}

test('the parts of a drawn segment are exactly its arcs', () => {
  const settings = [fc.integer({ min: 1, max: 5 }), fc.constantFrom(0, 0, 0.15), fc.constantFrom(0, 0, 2)];
  fc.assert(
    fc.property(fields, kinds, ...settings, (...given) => {
      const { ranking, shown, layout } = drawn(...given);
      for (const segment of layout.segmentArc.keys())
        expect(placeParts(partsOfSegment(shown, layout, segment), shown, ranking).arcs.members).toEqual(
          [...layout.arcSegment.keys()].filter((arc) => layout.arcSegment[arc] === segment),
        );
    }),
    { seed: 19, numRuns: 500 },
  );
});

test('a segment with a hundred twigs is one part, which a browser can store', () => {
  const zigzag = Array.from({ length: 202 }, (_, i) => i + 3 * (i % 2));
  const { shown, layout } = drawn(line(zigzag), 'split', 1);
  expect(shown.branches.leaf).toHaveLength(101);
  expect(partsOfSegment(shown, layout, 0)).toHaveLength(1);
});

test('the arc from a missing root is itself, though that ties with the lowest sample', () => {
  const { ranking, shown } = drawn(line([6, 4, 9, Number.NaN]), 'split', 1);
  const stem = shown.arcDown.findIndex((node) => shown.nodeVertex[node] === 3);
  expect(placeParts([partOfArc(shown, stem)], shown, ranking).arcs.members).toEqual([stem]);
});
