import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexIn } from '../../src/app/session/index-in.ts';
import { pruneToShow } from '../../src/app/session/shown-tree.ts';
import { countLabels } from '../../src/tree/measure/sizes.ts';
import { Ladder } from '../../src/tree/simplify/ladder.ts';
import { buffersIn } from '../../src/workers/transfer.ts';
import { analyse, line } from '../tree/helpers.ts';

test('a worker can give away one shown tree after another', () => {
  const { ranking, tree } = analyse(line([0, 10, 2, 8, 6, 7, 1, 5, 4]), 'split');
  const work = { analysis: { ranking, sizes: countLabels(tree) } };
  const ladder = new Ladder(ranking, work.analysis.sizes, 1);
  for (const regions of ['cores', 'islands'])
    for (const [persistence, minSize] of [
      [0, 0],
      [3, 0],
      [3, 2],
      [0, 2],
      [3, 0],
    ]) {
      const pruning = { threshold: { persistence }, minSize, regions };
      const shown = pruneToShow(work, pruning, ladder);
      const transfer = buffersIn(shown).filter((buffer) => !buffersIn(work).includes(buffer));
      const before = buffersIn(pruneToShow(work, pruning, ladder));
      expect(transfer.filter((buffer) => before.includes(buffer))).toEqual([]);
      expect(structuredClone(shown, { transfer })).toEqual(pruneToShow(work, pruning));
    }
});

test('a list gives the first index of a number, however often it is asked', () => {
  const number = fc.oneof(fc.integer({ min: -3, max: 40 }), fc.integer());
  fc.assert(
    fc.property(fc.array(number, { maxLength: 70, size: 'max' }), fc.array(number), (items, others) => {
      const [list, asked] = [Int32Array.from(items), [...others, ...Array(200).fill(7), ...items, ...others]];
      expect(asked.map((item) => indexIn(list, item))).toEqual(asked.map((item) => items.indexOf(item)));
    }),
    { seed: 1 },
  );
});
