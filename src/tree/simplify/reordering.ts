import { type History, NONE } from './history.ts';
import type { Ranking } from './ranking.ts';

/** The same leaves, pruned in another order, in which each still comes after all that hangs from it. */
export function reordered({ arcDown, arcUp: built, nodeVertex, history }: Ranking, order: Int32Array): History {
  const arcUp = built.slice();
  // At 2 * node its arcs above, and after that those below: their count, and the XOR of their numbers.
  const [counts, arcs] = [0, 1].map(() => new Int32Array(2 * nodeVertex.length));
  const attach = (arc: number, change: number): void => {
    counts[2 * arcDown[arc]] += change;
    arcs[2 * arcDown[arc]] ^= arc;
    counts[2 * arcUp[arc] + 1] += change;
    arcs[2 * arcUp[arc] + 1] ^= arc;
  };
  for (let arc = 0; arc < arcUp.length; arc++) attach(arc, 1);
  const [pruned, leaf, saddle, fusedBelow, fusedAbove] = [0, 1, 2, 3, 4].map(() => new Int32Array(order.length));
  const level = new Float64Array(order.length);
  for (let step = 0; step < order.length; step++) {
    leaf[step] = history.leaf[order[step]];
    saddle[step] = history.saddle[order[step]];
    level[step] = history.level[order[step]];
    pruned[step] = arcs[2 * leaf[step]] ^ arcs[2 * leaf[step] + 1];
    attach(pruned[step], -1);
    fusedBelow[step] = NONE;
    const side = 2 * saddle[step];
    if (counts[side] !== 1 || counts[side + 1] !== 1) continue;
    fusedAbove[step] = arcs[side];
    fusedBelow[step] = arcs[side + 1];
    arcUp[fusedBelow[step]] = arcUp[fusedAbove[step]];
    arcs[2 * arcUp[fusedAbove[step]] + 1] ^= fusedAbove[step] ^ fusedBelow[step];
  }
  return { pruned, leaf, saddle, fusedBelow, fusedAbove, level };
}
