/** A worker that only simplifies one large tree, so that the slider never waits for a table, a contour or a file. */
import { expose, transfer } from 'comlink';
import type { Simplification } from '../../pipeline/steps/simplify.ts';
import { buffersIn } from '../../workers/transfer.ts';
import { type Prunable, pruneToShow, type ShownTree } from './shown-tree.ts';

let held: Prunable;

const simplifier = {
  hold(work: Prunable): void {
    held = work;
  },

  simplify(pruning: Simplification): ShownTree {
    const shown = pruneToShow(held, pruning);
    const kept = buffersIn(held);
    return transfer(
      shown,
      buffersIn(shown).filter((buffer) => !kept.includes(buffer)),
    );
  },
};

export type Simplifier = typeof simplifier;

expose(simplifier);
