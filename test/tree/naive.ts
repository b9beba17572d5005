import { type Field, valueAt } from '../../src/field/field.ts';
import type { Tree } from '../../src/field/tree.ts';

interface Arc {
  down: number;
  up: number;
  /** Its vertices, but for those that go wherever a node's own vertex goes. */
  holds: number[];
}

/** Simplification word for word from its definition, searching the whole tree at every step. */
export class NaiveTree {
  arcs: Arc[];
  readonly pruned: { leaf: number; saddle: number; height: number }[] = [];
  /** For each vertex that was pruned, the saddle at which it went last. */
  readonly hangsAt = new Map<number, number>();
  /** The vertices that were pruned at a missing saddle. */
  readonly background = new Set<number>();
  private readonly piles = new Map<number, number[]>();
  /** As heights count them. */
  readonly values: number[];
  readonly missing: boolean[];

  constructor(
    field: Field,
    private readonly tree: Tree,
  ) {
    const raw = Array.from(field.values.keys(), (v) => valueAt(field, v));
    this.missing = raw.map(Number.isNaN);
    const finite = raw.filter(Number.isFinite);
    const [lowest, highest] = finite.length ? [Math.min(...finite), Math.max(...finite)] : [0, 0];
    const missing = tree.kind === 'join' ? (field.ceiling ?? highest) : (field.floor ?? lowest);
    this.values = raw.map((value) => (Number.isNaN(value) ? missing : Math.min(Math.max(value, lowest), highest)));
    this.arcs = Array.from(tree.arcDown, (down, arc) => ({
      down: tree.nodeVertex[down],
      up: tree.nodeVertex[tree.arcUp[arc]],
      holds: [],
    }));
    for (const vertex of tree.nodeVertex) this.piles.set(vertex, tree.labels[vertex] < 0 ? [] : [vertex]);
    for (const [vertex, label] of tree.labels.entries())
      if (label >= 0 && !this.piles.has(vertex)) this.arcs[label].holds.push(vertex);
  }

  readonly height = (arc: Arc): number => this.values[arc.up] - this.values[arc.down] + 0;
  readonly size = (arc: Arc, leaf: number): number =>
    [...arc.holds, ...this.piles.get(leaf)].filter((vertex) => !this.background.has(vertex)).length;
  private readonly above = (vertex: number): Arc[] => this.arcs.filter(({ down }) => down === vertex);
  private readonly below = (vertex: number): Arc[] => this.arcs.filter(({ up }) => up === vertex);

  prune(limit: number, measure: (arc: Arc, leaf: number) => number = this.height): this {
    const isLeaf = (vertex: number): boolean => this.above(vertex).length + this.below(vertex).length === 1;
    for (;;) {
      const maxima = this.arcs.filter(({ down, up }) => isLeaf(up) && this.above(down).length > 1);
      const minima = this.arcs.filter(({ down, up }) => isLeaf(down) && this.below(up).length > 1);
      const [next] = [
        ...maxima.sort((a, b) => a.up - b.up).map((arc) => ({ arc, leaf: arc.up, saddle: arc.down })),
        ...minima.sort((a, b) => b.down - a.down).map((arc) => ({ arc, leaf: arc.down, saddle: arc.up })),
      ].sort((a, b) => measure(a.arc, a.leaf) - measure(b.arc, b.leaf));
      if (!next || measure(next.arc, next.leaf) >= limit) return this;
      const { arc, leaf, saddle } = next;
      this.pruned.push({ leaf, saddle, height: this.height(arc) });
      this.arcs = this.arcs.filter((other) => other !== arc);
      for (const vertex of [...arc.holds, ...this.piles.get(leaf)]) this.hangsAt.set(vertex, saddle);
      if (this.missing[saddle])
        for (const vertex of [...arc.holds, ...this.piles.get(leaf)]) this.background.add(vertex);
      this.piles.get(saddle).push(...arc.holds, ...this.piles.get(leaf));
      this.piles.delete(leaf);
      const [lower, upper] = [this.below(saddle), this.above(saddle)];
      if (lower.length !== 1 || upper.length !== 1) continue;
      const holds = [...lower[0].holds, ...upper[0].holds, ...this.piles.get(saddle)];
      this.piles.delete(saddle);
      this.arcs = this.arcs.filter((other) => other !== lower[0] && other !== upper[0]);
      this.arcs.push({ down: lower[0].down, up: upper[0].up, holds });
    }
  }

  result(): { arcs: number[][]; labels: number[] } {
    this.arcs.sort((a, b) => a.down - b.down || a.up - b.up);
    const labels = Array.from(this.tree.labels, () => -1);
    for (const [number, { holds }] of this.arcs.entries()) for (const vertex of holds) labels[vertex] = number;
    for (const [node, pile] of this.piles) {
      const only = [this.above(node), this.below(node)].find((side) => side.length === 1)?.[0];
      const label = this.arcs.findIndex((arc) => (only ? arc === only : arc.down === node || arc.up === node));
      for (const vertex of pile) labels[vertex] = label;
    }
    for (const vertex of this.background) labels[vertex] = -1;
    return { arcs: this.arcs.map(({ down, up }) => [down, up]), labels };
  }
}
