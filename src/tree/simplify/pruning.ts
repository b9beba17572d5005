import { type Kernel, startKernel } from '../kernel.ts';
import type { History } from './history.ts';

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

  constructor(arcDown: Int32Array, arcUp: Int32Array, nodeValue: Float64Array) {
    const [arcs, nodes] = [arcDown.length, nodeValue.length];
    this.kernel = startKernel((run) => run.reservePruning(arcs, nodes, 0));
    this.arcUp = this.kernel.ints('arcUp', arcs);
    this.arcUp.set(arcUp);
    this.kernel.ints('arcDown', arcs).set(arcDown);
    this.kernel.floats('nodeValue', nodes).set(nodeValue);
    this.kernel.run.countSides();
  }

  /** Prunes the lowest leaf arc until each tree is one arc. The steps' levels are their heights. */
  pruneByHeight(): History {
    return this.history(this.kernel.run.prune(false, Number.NaN));
  }

  /** Prunes the leaf arc with the fewest samples, its saddle's aside, while that is fewer than `samples`. */
  pruneBySize(samples: number, { arc, node }: Weights): History {
    this.kernel.floats('arcWeight', arc.length).set(arc);
    this.kernel.floats('nodeWeight', node.length).set(node);
    return this.history(this.kernel.run.prune(true, samples));
  }

  private history(steps: number): History {
    const names = ['pruned', 'leaf', 'saddle', 'fusedBelow', 'fusedAbove'];
    const [pruned, leaf, saddle, fusedBelow, fusedAbove] = names.map((name) => this.kernel.ints(name, steps).slice());
    return { pruned, leaf, saddle, fusedBelow, fusedAbove, level: this.kernel.floats('level', steps).slice() };
  }
}
