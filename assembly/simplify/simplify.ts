// Simplifies before labelling, for callers that do not need the tree below some threshold.
import { assemble } from '../output/assembly';
import { prepareLocating } from '../output/locate';
import { arcDown, nodeVertex } from '../output/numbering';
import { mark, release } from '../runtime/arena';
import { level } from '../tree/pruning';
import { rankBranches, steps } from './ranking';
import { keepSurvivors } from './survivors';
import { followLeftOut, leaveOutBelow, measureTwigs, putBackTallTwigs, thresholdLeaving } from './twigs';

/** A tree that needs more rounds is pruned with all its twigs. */
const MOST_ROUNDS = 6;

/** The result stands for the whole tree at this threshold and above. */
export let prunedBelow: f64 = 0;
/** The unsimplified tree's arcs, but for one at each vertex where twigs were left out. */
export let countedArcs = 0;

/** Prunes what is lower than `threshold`, and beyond that as far as leaves more than `branches`. */
export function assembleSimplified(threshold: f64, branches: f64): void {
  measureTwigs();
  prunedBelow = max(threshold, thresholdLeaving(branches));
  leaveOutBelow(prunedBelow);
  const position = mark();
  for (let round = 1; ; round++) {
    assemble();
    prepareLocating();
    rankBranches();
    if (!putBackTallTwigs()) break;
    release(position);
    if (round == MOST_ROUNDS) leaveOutBelow(0);
  }
  // Each tree's last branch is no step.
  const allBranches = steps() + nodeVertex.length - arcDown.length;
  const spare = min(f64(allBranches) - branches - 1, f64(steps() - 1));
  if (spare >= 0) prunedBelow = max(prunedBelow, level[i32(spare)]);
  let taken = 0;
  while (taken < steps() && level[taken] < prunedBelow) taken++;
  countedArcs = arcDown.length + followLeftOut();
  keepSurvivors(taken);
}
