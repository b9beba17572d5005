/** A worker that only simplifies one large tree, so that the slider never waits for a table, a contour or a file. */
import { expose, transfer } from 'comlink';
import type { Simplification } from '../../features/features.ts';
import { Ladder } from '../../tree/simplify/ladder.ts';
import { buffersIn } from '../../workers/transfer.ts';
import { type Prunable, pruneToShow, type ShownTree } from './shown-tree.ts';

let held: Prunable;
let ladder: Ladder;

const simplifier = {
  hold(work: Prunable, minSize: number): void {
    held = work;
    ladder = new Ladder(work.analysis.ranking, work.analysis.sizes);
    ladder.prepare(minSize);
    ladder.reserve();
  },

  forks: (minSize: number): Int32Array => ladder.forks(minSize),

  simplify(pruning: Simplification): ShownTree {
    const shown = pruneToShow(held, pruning, ladder);
    const kept = buffersIn(held);
    // While the page draws this tree.
    setTimeout(() => ladder.reserve());
    return transfer(
      shown,
      buffersIn(shown).filter((buffer) => !kept.includes(buffer)),
    );
  },
};

export type Simplifier = typeof simplifier;

expose(simplifier);
