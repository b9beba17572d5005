import type { Skeleton } from '../../field/tree.ts';

/** A forest hung from one node a tree, which tells at once on which side of an arc another lies. */
export class RootedTree {
  /** Each node's arc towards the root. */
  private readonly parentArc: Int32Array;
  /** The nodes of a subtree have the `size` places from its top node's `place` on. */
  private readonly place: Int32Array;
  private readonly size: Int32Array;

  constructor(private readonly skeleton: Skeleton) {
    const { arcDown, arcUp } = skeleton;
    const nodes = skeleton.nodeVertex.length;
    const degree = new Int32Array(nodes);
    // The XOR of a node's arcs; once its children are peeled off, the one that is left.
    const parentArc = new Int32Array(nodes);
    for (const ends of [arcDown, arcUp])
      for (let arc = 0; arc < ends.length; arc++) {
        degree[ends[arc]]++;
        parentArc[ends[arc]] ^= arc;
      }
    this.parentArc = parentArc;
    this.size = new Int32Array(nodes).fill(1);
    this.place = new Int32Array(nodes);

    const peeled = new Int32Array(arcDown.length);
    let count = 0;
    for (let start = 0; start < nodes; start++)
      for (let node = start; degree[node] === 1; node = this.parentOf(node)) {
        const parent = this.parentOf(node);
        peeled[count++] = node;
        degree[node] = -1;
        degree[parent]--;
        parentArc[parent] ^= parentArc[node];
        this.place[node] = this.size[parent];
        this.size[parent] += this.size[node];
      }
    for (let node = 0; node < nodes; node++) if (degree[node] === 0) parentArc[node] = -1;
    while (count-- > 0) this.place[peeled[count]] += this.place[this.parentOf(peeled[count])];
  }

  /** The arcs between two nodes of one tree, in no order. */
  path(a: number, b: number): number[] {
    const arcs: number[] = [];
    for (let node = a; !this.holds(node, b); node = this.parentOf(node)) arcs.push(this.parentArc[node]);
    for (let node = b; !this.holds(node, a); node = this.parentOf(node)) arcs.push(this.parentArc[node]);
    return arcs;
  }

  /** Whether `other`, another arc of the same tree, is reached from `arc` through its upper end. */
  isBeyondUpperEnd(arc: number, other: number): boolean {
    const child = this.childOf(arc);
    return this.holds(child, this.childOf(other)) === (child === this.skeleton.arcUp[arc]);
  }

  private holds(top: number, node: number): boolean {
    return this.place[node] >= this.place[top] && this.place[node] < this.place[top] + this.size[top];
  }

  private parentOf(node: number): number {
    const arc = this.parentArc[node];
    return this.skeleton.arcDown[arc] ^ this.skeleton.arcUp[arc] ^ node;
  }

  private childOf(arc: number): number {
    const { arcDown, arcUp } = this.skeleton;
    return this.parentArc[arcDown[arc]] === arc ? arcDown[arc] : arcUp[arc];
  }
}
