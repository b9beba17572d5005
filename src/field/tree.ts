/** Join trees have minima for leaves, split trees maxima, and contour trees both. */
export type TreeKind = 'contour' | 'join' | 'split';

export const TREE_KINDS: readonly TreeKind[] = ['contour', 'join', 'split'];

/** A grid vertex's neighbours: the triangulation's 14, those across its 6 faces, or all 26. Fewer in 2D. */
export type Connectivity = 'triangulation' | 'faces' | 'full';

export const CONNECTIVITIES: readonly Connectivity[] = ['triangulation', 'faces', 'full'];

/** Where to stop pruning. `percent` is of the value range; `keep` is the most branches to keep. */
export type Threshold = { persistence: number } | { percent: number } | { keep: number };

/** Nodes and arcs, in the canonical numbering. A mesh in several pieces gives a forest. */
export interface Skeleton {
  kind: TreeKind;
  /** Each node's vertex id, ascending. */
  nodeVertex: Int32Array;
  /** Each arc's lower and upper end, as indices into `nodeVertex`; sorted by lower and then upper end. */
  arcDown: Int32Array;
  arcUp: Int32Array;
}

/** What is known of the whole tree, where the engine has simplified it. */
export interface Presimplified {
  /** At this threshold and above, the tree simplifies to exactly what the whole tree does. */
  below: number;
  /** The field's smallest and largest finite value. */
  range: readonly [number, number];
  /** Unknown where the field was taken tile by tile. */
  unsimplifiedArcs?: number;
}

/** A tree as the engine built it, with every vertex's label. */
export interface Tree extends Skeleton {
  /** Unset means the triangulation. */
  connectivity?: Connectivity;
  presimplified?: Presimplified;
  /** Each vertex's arc; -1 for a missing sample and for a point in no cell. */
  labels: Int32Array;
}
