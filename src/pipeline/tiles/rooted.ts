// A merge tree as its arcs' parents. The code in this folder speaks of a split tree: "above" is toward the leaves.
// A join tree is its mirror image, with `sign` -1 on values and on ids.
import { type Field, valueAt } from '../../field/field.ts';
import type { Tree, TreeKind } from '../../field/tree.ts';
import { fillValuesAt } from '../../field/values.ts';
import type { Arena } from './arena.ts';

export const NONE = -1;

/** The root has an arc of its own, the last, so that each arc stands for the node at its top. */
export interface Rooted {
  field: Field;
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

/** Takes over the labels of a connected tree that was built with `labelMissing`. */
export function rootTree(field: Field, tree: Tree, arena: Arena): Rooted {
  const { labels } = tree;
  const sign = signOf(tree.kind);
  const root = tree.arcUp.length;
  const top = arena.take('int32', root + 1);
  const parent = arena.take('int32', root + 1);
  const key = arena.take('float64', root + 1);
  arena.scope(() => linkArcs(tree, top, parent, arena.filled(root + 1, root)));
  labels[top[root]] = root;
  fillKeys(field, sign, top, key);
  const order = arena.take('int32', root + 1);
  arena.scope(() => sortLeavesFirst(parent, order, countChildren(parent, arena.filled(root + 1, 0))));
  return { field, sign, labels, top, key, parent, order };
}

/** `arcUnder` is room for each node's arc, filled with the root's. */
function linkArcs(tree: Tree, top: Int32Array, parent: Int32Array, arcUnder: Int32Array): void {
  const { nodeVertex } = tree;
  const [upper, lower] = tree.kind === 'join' ? [tree.arcDown, tree.arcUp] : [tree.arcUp, tree.arcDown];
  const root = upper.length;
  for (let arc = 0; arc < root; arc++) {
    top[arc] = nodeVertex[upper[arc]];
    arcUnder[upper[arc]] = arc;
  }
  top[root] = root === 0 ? 0 : nodeVertex[arcUnder.indexOf(root)];
  for (let arc = 0; arc < root; arc++) parent[arc] = arcUnder[lower[arc]];
  parent[root] = NONE;
}

export function fillKeys(field: Field, sign: number, vertices: Int32Array, keys: Float64Array): void {
  fillValuesAt(field, vertices, keys);
  for (let i = 0; i < keys.length; i++) keys[i] = keyOf(sign, keys[i]);
}

function countChildren(parent: Int32Array, counts: Int32Array): Int32Array {
  for (let arc = 0; arc < parent.length; arc++) if (parent[arc] !== NONE) counts[parent[arc]]++;
  return counts;
}

/** `waiting` has each arc's count of children. */
function sortLeavesFirst(parent: Int32Array, order: Int32Array, waiting: Int32Array): void {
  let count = 0;
  for (let first = 0; first < parent.length; first++)
    for (let arc = first; arc !== NONE && waiting[arc] === 0; ) {
      order[count++] = arc;
      waiting[arc] = NONE;
      arc = parent[arc];
      if (arc !== NONE) waiting[arc]--;
    }
}
