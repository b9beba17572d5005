import { nodeAt } from '../../tree/nodes.ts';
import type { Simplified } from '../../tree/types.ts';

/** Arcs as flags and as a list: a selection can hold hundreds of thousands, for which a Set is too slow. */
export class ArcSet {
  static readonly EMPTY = new ArcSet(new Uint8Array());
  readonly arcs: number[] = [];

  constructor(readonly flags: Uint8Array) {
    for (let arc = flags.indexOf(1); arc >= 0; arc = flags.indexOf(1, arc + 1)) this.arcs.push(arc);
  }

  get size(): number {
    return this.arcs.length;
  }

  static of(simplified: Simplified, arcs: Iterable<number>): ArcSet {
    const flags = new Uint8Array(simplified.arcDown.length);
    for (const arc of arcs) flags[arc] = 1;
    return new ArcSet(flags);
  }

  static where(simplified: Simplified, test: (arc: number) => boolean): ArcSet {
    const flags = new Uint8Array(simplified.arcDown.length);
    for (let arc = 0; arc < flags.length; arc++) if (test(arc)) flags[arc] = 1;
    return new ArcSet(flags);
  }

  has(arc: number): boolean {
    return this.flags[arc] === 1;
  }
}

/** Arcs as they were when chosen. Arc numbers change with the threshold, so the tree is kept with them. */
export interface ChosenArcs {
  simplified: Simplified;
  arcs: ArcSet;
  /** The arc that was clicked last. */
  lead?: number;
}

/**
 * The same features at another threshold. At a lower one an arc becomes all the arcs of its region. At a higher one
 * it becomes the arc that it has fused into, or nothing while its branch is pruned.
 */
export function follow(chosen: ChosenArcs | undefined, now: Simplified): ArcSet {
  if (!chosen?.arcs.size) return ArcSet.EMPTY;
  const { simplified: then, arcs } = chosen;
  if (then === now) return arcs;
  const [UNKNOWN, ALIVE, PRUNED] = [0, 1, 2];
  const fate = new Uint8Array(then.branches.leaf.length);
  const flags = new Uint8Array(now.arcDown.length);
  for (let original = 0; original < then.arcMap.length; original++) {
    const arc = then.arcMap[original];
    if (!arcs.flags[arc]) continue;
    const branch = then.arcBranch[arc];
    if (fate[branch] === UNKNOWN) fate[branch] = nodeAt(now, then.branches.leaf[branch]) < 0 ? PRUNED : ALIVE;
    if (fate[branch] === ALIVE && now.arcMap[original] >= 0) flags[now.arcMap[original]] = 1;
  }
  return new ArcSet(flags);
}
