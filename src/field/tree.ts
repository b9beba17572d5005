/** Join trees have minima for leaves, split trees maxima, and contour trees both. */
export type TreeKind = 'contour' | 'join' | 'split';

export const TREE_KINDS: readonly TreeKind[] = ['contour', 'join', 'split'];

/** Nodes and arcs, in the canonical numbering. A mesh in several pieces gives a forest. */
export interface Skeleton {
  kind: TreeKind;
  /** Each node's vertex id, ascending. */
  nodeVertex: Int32Array;
  /** Each arc's lower and upper end, as indices into `nodeVertex`; sorted by lower and then upper end. */
  arcDown: Int32Array;
  arcUp: Int32Array;
}

/** An unsimplified tree. */
export interface Tree extends Skeleton {
  /** Each vertex's arc; -1 for a missing sample and for a point in no cell. */
  labels: Int32Array;
}
