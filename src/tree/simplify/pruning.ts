import { type Kernel, startKernel } from '../../field/kernel.ts';
import { nodeAt } from '../nodes.ts';
import type { History } from './history.ts';
import type { ValuedTree } from './ranking.ts';

/** Samples on each arc, and at each node: its own vertex and all that was pruned into it. */
export interface Weights {
  arc: Float64Array;
  node: Float64Array;
}

/** A tree being pruned, leaf by leaf, by assembly/tree/pruning.ts. It lasts until the kernel's next job. */
export class Pruner {
  /** Each arc's upper node as it is now, or NONE for an arc that is gone. */
  readonly arcUp: Int32Array;
  private readonly kernel: Kernel;

  private readonly fromBases: boolean;

  constructor(tree: ValuedTree, arcUp = tree.arcUp) {
    const { arcDown, nodeValue, islands } = tree;
    const [arcs, nodes] = [arcDown.length, nodeValue.length];
    this.kernel = startKernel((run) => run.reservePruning(arcs, nodes, 0));
    this.arcUp = this.kernel.ints('arcUp', arcs);
    this.arcUp.set(arcUp);
    this.kernel.ints('arcDown', arcs).set(arcDown);
    this.kernel.floats('nodeValue', nodes).set(nodeValue);
    this.kernel.bytes('isMissing', nodes).set(tree.isMissing);
    this.kernel.run.countSides();
    this.fromBases = Boolean(islands);
    if (!islands) return;
    const bases = this.kernel.floats('islandBase', nodes);
    bases.set(islands.base);
    for (const node of islands.eldest.map((vertex) => nodeAt(tree, vertex))) if (node >= 0) bases[node] = Infinity;
  }

  /** Prunes the lowest leaf arc until each tree is one arc. The steps' levels are their heights. */
  pruneByHeight(): History {
    return this.history(this.kernel.run.prune(false, Number.NaN, this.fromBases));
  }

  /** Prunes the leaf arc with the fewest samples, its saddle's aside, while that is fewer than `samples`. */
  pruneBySize(samples: number, { arc, node }: Weights): History {
    this.kernel.floats('arcWeight', arc.length).set(arc);
    this.kernel.floats('nodeWeight', node.length).set(node);
    return this.history(this.kernel.run.prune(true, samples, false));
  }

  private history(steps: number): History {
    const names = ['pruned', 'leaf', 'saddle', 'fusedBelow', 'fusedAbove'];
    const [pruned, leaf, saddle, fusedBelow, fusedAbove] = names.map((name) => this.kernel.ints(name, steps).slice());
    return { pruned, leaf, saddle, fusedBelow, fusedAbove, level: this.kernel.floats('level', steps).slice() };
  }
}
