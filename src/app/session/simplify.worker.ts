/** A worker that only simplifies one large tree, so that the slider never waits for a table, a contour or a file. */
import { expose, transfer } from 'comlink';
import { buffersIn } from '../../workers/transfer.ts';
import { type Prunable, pruneToShow, type ShownTree, type Simplification } from './shown-tree.ts';

let held: Prunable;

const pruner = {
  hold(analysis: Prunable): void {
    held = analysis;
  },

  prune(pruning: Simplification): ShownTree {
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
