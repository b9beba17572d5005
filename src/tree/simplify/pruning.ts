import { type Kernel, startKernel } from '../../field/kernel.ts';
import { nodeAt } from '../nodes.ts';
import { type History, replay } from './history.ts';
import type { ValuedTree } from './ranking.ts';
import { type Weights, weighSteps } from './weights.ts';

// A tree is pruned, leaf by leaf, by assembly/tree/pruning.ts. What is returned lasts until the kernel's next job.

/** The steps taken, and each arc's upper node after them, or NONE for an arc that is gone. */
interface Pruning {
  history: History;
  arcUp: Int32Array;
}

/** Prunes the lowest leaf arc until each tree is one arc. The steps' levels are their heights. */
export function pruneLowest(tree: ValuedTree): Pruning {
  const { nodeValue, islands } = tree;
  const { kernel, arcUp } = load(tree);
  kernel.floats('nodeValue', nodeValue.length).set(nodeValue);
  if (islands) {
    const bases = kernel.floats('islandBase', nodeValue.length);
    bases.set(islands.base);
    for (const node of islands.eldest.map((vertex) => nodeAt(tree, vertex))) if (node >= 0) bases[node] = Infinity;
  }
  return { history: historyIn(kernel, kernel.run.prune(false, Number.NaN, Boolean(islands))), arcUp };
}

/** After the steps `done`, prunes the leaf arc with the fewest samples, its saddle's aside, while that is fewer than `samples`. */
export function pruneSmallest(
  tree: ValuedTree,
  before: Weights,
  done: History,
  samples: number,
): Pruning & { weights: Weights } {
  const { kernel, arcUp } = load(tree);
  const weights = {
    arc: kernel.floats('arcWeight', before.arc.length),
    node: kernel.floats('nodeWeight', before.node.length),
  };
  weights.arc.set(before.arc);
  weights.node.set(before.node);
  replay(done, arcUp);
  weighSteps(done, weights, tree.isMissing);
  return { history: historyIn(kernel, kernel.run.prune(true, samples, false)), arcUp, weights };
}

function load({ arcDown, arcUp, isMissing }: ValuedTree): { kernel: Kernel; arcUp: Int32Array } {
  const kernel = startKernel((run) => run.reservePruning(arcDown.length, isMissing.length));
  kernel.bytes('isMissing', isMissing.length).set(isMissing);
  kernel.ints('arcDown', arcDown.length).set(arcDown);
  const copy = kernel.ints('arcUp', arcUp.length);
  copy.set(arcUp);
  return { kernel, arcUp: copy };
}

function historyIn(kernel: Kernel, steps: number): History {
  const names = ['pruned', 'leaf', 'saddle', 'fusedBelow', 'fusedAbove'];
  const [pruned, leaf, saddle, fusedBelow, fusedAbove] = names.map((name) => kernel.ints(name, steps));
  return { pruned, leaf, saddle, fusedBelow, fusedAbove, level: kernel.floats('level', steps) };
}
