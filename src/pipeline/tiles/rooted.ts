// A merge tree as its arcs' parents. The code in this folder speaks of a split tree: "above" is toward the leaves.
// A join tree is its mirror image, with `sign` -1 on values and on ids.
import { type Field, valueAt } from '../../field/field.ts';
import type { Tree, TreeKind } from '../../field/tree.ts';
import { fillValuesAt } from '../../field/values.ts';
import type { TileKernel, TileMemory } from './kernel.ts';

export const NONE = -1;

/** The root has an arc of its own, the last, so that each arc stands for the node at its top. */
export interface Rooted {
  sign: number;
  /** Every vertex's arc, missing samples too. */
  labels: Int32Array;
  /** The vertex at each arc's top, and its {@link keyAt}. */
  top: Int32Array;
  key: Float64Array;
  /** The arc below each arc, or NONE. */
  parent: Int32Array;
  /** The arcs, each before its parent. */
  order: Int32Array;
}

export const signOf = (kind: TreeKind): number => (kind === 'join' ? -1 : 1);

/** A number that rises toward the leaves. Missing samples are lowest. */
export const keyOf = (sign: number, value: number): number => (Number.isNaN(value) ? -Infinity : sign * value);

export const keyAt = (field: Field, sign: number, vertex: number): number => keyOf(sign, valueAt(field, vertex));

/** Whether one vertex, given by its key and its id, is above another. */
export const isAbove = (sign: number, key: number, id: number, otherKey: number, otherId: number): boolean =>
  key > otherKey || (key === otherKey && sign * (id - otherId) > 0);

/**
 * Roots a connected tree that was built with `labelMissing`, in the kernel, and gives the root's vertex its own arc in
 * the labels. There is room for so many `others` after the arcs' tops.
 */
export function startRooted(memory: TileMemory, field: Field, tree: Tree, others = 0): TileKernel {
  const [upper, lower] = tree.kind === 'join' ? [tree.arcDown, tree.arcUp] : [tree.arcUp, tree.arcDown];
  const root = upper.length;
  const nodeVertex = root === 0 ? Int32Array.of(0) : tree.nodeVertex;
  const kernel = memory.start((run) => run.reserveRooted(signOf(tree.kind), root, others));
  kernel.ints('nodeVertex', root + 1).set(nodeVertex);
  fillValuesAt(field, nodeVertex, kernel.floats('nodeValue', root + 1));
  kernel.ints('upper', root).set(upper);
  kernel.ints('lower', root).set(lower);
  kernel.run.rootTree();
  tree.labels[kernel.ints('top', root + 1)[root]] = root;
  return kernel;
}

/** The same as plain data. */
export function rootTree(memory: TileMemory, field: Field, tree: Tree): Rooted {
  const labels = tree.labels.slice();
  const kernel = startRooted(memory, field, { ...tree, labels });
  const count = tree.arcUp.length + 1;
  const [top, parent, order] = ['top', 'parent', 'order'].map((name) => kernel.ints(name, count).slice());
  return { sign: signOf(tree.kind), labels, top, key: kernel.floats('key', count).slice(), parent, order };
}
