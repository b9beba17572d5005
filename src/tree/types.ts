import type { Skeleton } from '../field/tree.ts';

export type { Threshold } from '../field/tree.ts';

/** Branches by falling place on the slider, so a branch comes after the one that it hangs from. */
export interface Branches {
  /** Vertex ids. */
  leaf: Int32Array;
  saddle: Int32Array;
  /** The difference of the two ends' values. */
  persistence: Float64Array;
  /** The branch survives thresholds up to and including this one. Infinity for a tree's last branch. */
  level: Float64Array;
  /** The branch that holds the saddle; -1 for a tree's last branch. */
  parent: Int32Array;
}

/** A tree after pruning, numbered canonically. */
export interface Simplified extends Skeleton {
  /** Each node's value, as heights count it: see `heightValues`. */
  nodeValue: Float64Array;
  /** 1 for each node whose sample is missing. */
  isMissing: Uint8Array;
  /** The label of each node's own vertex. */
  nodeArc: Int32Array;
  /** For each arc of the unsimplified tree, the arc here that has its vertices, surviving nodes aside; -1 if they are background. */
  arcMap: Int32Array;
  /** The surviving branches. */
  branches: Branches;
  /** Each surviving branch's place among all branches. Its own index, unless a minimum size has pruned others. */
  branchRank: Int32Array;
  /** Each arc's branch. */
  arcBranch: Int32Array;
  /** The samples on each arc. Known where a minimum size has been applied. */
  sizes?: Float64Array;
  /** Known there too, for each arc. */
  tops?: Tops;
}

/** The best of the unsimplified arcs that each of some places holds. */
export interface Tops {
  /** The value and the id of their highest node. In a join tree it is the lowest, and both are negated. */
  height: Float64Array;
  vertex: Int32Array;
  /** The first of the ranking's branches whose leaf is among them. */
  rank: Int32Array;
}

/** A triangle surface, or on a 2D domain a curve, in world space. */
export interface Contour {
  points: Float32Array;
  normals: Float32Array;
  triangles: Uint32Array;
  lines: Uint32Array;
}
