import { Queue } from './queue.ts';

export const NONE = -1;

/**
 * The steps of a simplification. Arcs never change: fusing two makes a new one, numbered after all earlier arcs.
 * An "end" is 2 * arc for an arc's lower end and 2 * arc + 1 for its upper end, so `end ^ 1` is the other one.
 */
export interface History {
  /** The node at each end, of the unsimplified arcs and then of the fused ones. */
  endNode: Int32Array;
  /** Per step: the leaf's end of the pruned arc. */
  pruned: Int32Array;
  /** Per step: the two arcs fused at its saddle, or NONE. */
  fusedBelow: Int32Array;
  fusedAbove: Int32Array;
  /** Per step: the largest height pruned so far. */
  level: Float64Array;
}

/** Samples on each arc, and at each node: its own vertex and all that was pruned into it. Pruning updates both. */
export interface Weights {
  arc: Float64Array;
  node: Float64Array;
}

/** A tree being pruned, leaf by leaf, and the record of it. */
export class Pruning {
  steps = 0;
  private arcs: number;
  private readonly record: History;
  /**
   * A "slot" is 2 * node for the arcs above a node and 2 * node + 1 for those below. Each has a count and the XOR
   * of its arcs' ends, which is the end itself whenever the count is 1: the only time that it is needed.
   */
  private readonly count: Int32Array;
  private readonly ends: Int32Array;

  /** `endNode` holds the unsimplified arcs. `weights.arc` needs room for half as many again. */
  constructor(
    endNode: Int32Array,
    private readonly nodeValue: Float64Array,
    private readonly weights?: Weights,
  ) {
    const arcs = endNode.length / 2;
    this.arcs = arcs;
    this.record = {
      endNode: new Int32Array(3 * arcs),
      pruned: new Int32Array(arcs),
      fusedBelow: new Int32Array(arcs),
      fusedAbove: new Int32Array(arcs),
      level: new Float64Array(arcs),
    };
    this.record.endNode.set(endNode);
    this.count = new Int32Array(2 * nodeValue.length);
    this.ends = new Int32Array(2 * nodeValue.length);
    link(endNode, this.count, this.ends);
  }

  history(): History {
    const { endNode, pruned, fusedBelow, fusedAbove, level } = this.record;
    return {
      endNode: endNode.subarray(0, 2 * this.arcs),
      pruned: pruned.subarray(0, this.steps),
      fusedBelow: fusedBelow.subarray(0, this.steps),
      fusedAbove: fusedAbove.subarray(0, this.steps),
      level: level.subarray(0, this.steps),
    };
  }

  /** The lower end of each tree's one arc, once nothing more can be pruned. */
  lastArcs(): number[] {
    const { count, ends } = this;
    const found: number[] = [];
    for (let slot = 0; slot < count.length; slot += 2) if (count[slot] > 0) found.push(ends[slot]);
    return found;
  }

  /** Prunes the lowest leaf arc until each tree is one arc. Levels start from `level`. */
  pruneByHeight(level: number): void {
    const first = this.steps;
    this.pruneWhileBelow(Number.NaN, false);
    raiseLevels(this.record.level.subarray(first, this.steps), level);
  }

  /** Prunes the leaf arc with the fewest samples, its saddle's aside, while that is fewer than `samples`. */
  pruneBySize(samples: number): void {
    this.pruneWhileBelow(samples, true);
  }

  /** Removes the arc with a leaf at this end. Returns an end of the arc that this has changed, or NONE. */
  prune(leafEnd: number): number {
    const { count, ends, weights, record } = this;
    const leaf = record.endNode[leafEnd];
    const saddle = record.endNode[leafEnd ^ 1];
    const slot = this.slotOf(leafEnd ^ 1);
    const step = this.steps++;
    record.pruned[step] = leafEnd;
    record.fusedBelow[step] = record.fusedAbove[step] = NONE;
    count[this.slotOf(leafEnd)] = 0;
    count[slot]--;
    ends[slot] ^= leafEnd ^ 1;
    if (weights) weights.node[saddle] += weights.arc[leafEnd >> 1] + weights.node[leaf];
    if (count[slot] !== 1 || count[slot ^ 1] > 1) return NONE;
    return count[slot ^ 1] === 0 ? ends[slot] : this.fuse(saddle, step);
  }

  private fuse(saddle: number, step: number): number {
    const { count, ends, weights, record } = this;
    const bottom = ends[2 * saddle + 1] ^ 1;
    const top = ends[2 * saddle] ^ 1;
    const fused = this.arcs++;
    record.endNode[2 * fused] = record.endNode[bottom];
    record.endNode[2 * fused + 1] = record.endNode[top];
    record.fusedBelow[step] = bottom >> 1;
    record.fusedAbove[step] = top >> 1;
    ends[this.slotOf(bottom)] ^= bottom ^ (2 * fused);
    ends[this.slotOf(top)] ^= top ^ (2 * fused + 1);
    count[2 * saddle] = count[2 * saddle + 1] = 0;
    if (weights) weights.arc[fused] = weights.arc[bottom >> 1] + weights.arc[top >> 1] + weights.node[saddle];
    return 2 * fused;
  }

  private slotOf(end: number): number {
    return 2 * this.record.endNode[end] + (end & 1);
  }

  private isLeaf(slot: number): boolean {
    return this.count[slot] === 1 && this.count[slot ^ 1] === 0;
  }

  private measure(leafEnd: number, bySize: boolean): number {
    const { endNode } = this.record;
    if (bySize && this.weights) return this.weights.arc[leafEnd >> 1] + this.weights.node[endNode[leafEnd]];
    return Math.abs(this.nodeValue[endNode[leafEnd | 1]] - this.nodeValue[endNode[leafEnd & ~1]]);
  }

  /** A leaf's place among equals: maxima by rising id, then minima by falling id. */
  private ticketOf(slot: number): number {
    return slot & 1 ? slot >> 1 : this.count.length - 1 - (slot >> 1);
  }

  private slotOfTicket(ticket: number): number {
    return 2 * ticket < this.count.length ? 2 * ticket + 1 : 2 * (this.count.length - 1 - ticket);
  }

  private queueLeaves(bySize: boolean, queued: Uint8Array): Queue {
    const nodes = this.nodeValue.length;
    const tickets = new Int32Array(nodes);
    const keys = new Float64Array(nodes);
    let leaves = 0;
    for (let ticket = 0; ticket < 2 * nodes; ticket++) {
      const slot = this.slotOfTicket(ticket);
      if (!this.isLeaf(slot)) continue;
      queued[slot] = 1;
      tickets[leaves] = ticket;
      keys[leaves++] = this.measure(this.ends[slot], bySize);
    }
    return new Queue(tickets.subarray(0, leaves), keys.subarray(0, leaves), nodes - leaves);
  }

  /** A limit of NaN is never reached. */
  private pruneWhileBelow(limit: number, bySize: boolean): void {
    const queued = new Uint8Array(this.count.length);
    const queue = this.queueLeaves(bySize, queued);
    for (let ticket = queue.take(); ticket !== NONE && !(queue.taken[0] >= limit); ticket = queue.take())
      this.visit(this.slotOfTicket(ticket), queue, queued, bySize);
  }

  /** A leaf arc only ever grows, so a queued leaf is left where it is, and moved back when its turn comes. */
  private visit(slot: number, queue: Queue, queued: Uint8Array, bySize: boolean): void {
    const leafEnd = this.ends[slot];
    queued[slot] = 0;
    // Alone on its side of the saddle: it is offered again if that saddle is ever fused away.
    if (this.count[this.slotOf(leafEnd ^ 1)] < 2) return;
    let changed = leafEnd;
    if (this.measure(leafEnd, bySize) === queue.taken[0]) {
      this.record.level[this.steps] = queue.taken[0];
      changed = this.prune(leafEnd);
      if (changed === NONE) return;
    }
    for (let end = changed & ~1; end <= (changed | 1); end++) {
      const offered = this.slotOf(end);
      if (queued[offered] || !this.isLeaf(offered)) continue;
      queued[offered] = 1;
      queue.add(this.ticketOf(offered), this.measure(end, bySize));
    }
  }
}

function link(endNode: Int32Array, count: Int32Array, ends: Int32Array): void {
  for (let end = 0; end < endNode.length; end++) {
    const slot = 2 * endNode[end] + (end & 1);
    count[slot]++;
    ends[slot] ^= end;
  }
}

function raiseLevels(levels: Float64Array, least: number): void {
  for (let step = 0; step < levels.length; step++)
    levels[step] = Math.max(levels[step], step ? levels[step - 1] : least);
}
