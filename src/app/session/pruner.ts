/** A worker that only simplifies one large tree, so that the slider never waits for a table, a contour or a file. */
import { expose, transfer } from 'comlink';
import { buffersIn } from './arrays.ts';
import { type Prunable, type Pruning, pruneToShow, type ShownTree } from './pruned.ts';

let held: Prunable;

const pruner = {
  hold(analysis: Prunable): void {
    held = analysis;
  },

  prune(pruning: Pruning): ShownTree {
    const shown = pruneToShow(held, pruning);
    const kept = buffersIn(held);
    return transfer(
      shown,
      buffersIn(shown).filter((buffer) => !kept.includes(buffer)),
    );
  },
};

export type Pruner = typeof pruner;

expose(pruner);
