import type { Simplified } from './types.ts';

/** Each branch as a rising chain of arcs. */
interface BranchPaths {
  /** Each branch's lowest arc. */
  firstArc: Int32Array;
  /** Each branch's ends, as indices into `nodeVertex`. */
  leafNode: Int32Array;
  saddleNode: Int32Array;
  /** For a node inside a branch, that branch's arc above it; otherwise -1. */
  arcAbove: Int32Array;
}

/** Found once and kept on the tree, so that they travel with it to another thread. */
export function branchPaths(simplified: Simplified & { paths?: BranchPaths }): BranchPaths {
  if (simplified.paths) return simplified.paths;
  const { nodeVertex, arcDown, arcUp, arcBranch } = simplified;
  const { leaf, saddle } = simplified.branches;
  const firstArc = new Int32Array(leaf.length);
  const leafNode = new Int32Array(leaf.length);
  const saddleNode = new Int32Array(leaf.length);
  const arcAbove = new Int32Array(nodeVertex.length).fill(-1);
  for (let arc = 0; arc < arcBranch.length; arc++) {
    const branch = arcBranch[arc];
    const down = arcDown[arc];
    const up = arcUp[arc];
    if (nodeVertex[up] === leaf[branch]) leafNode[branch] = up;
    else if (nodeVertex[up] === saddle[branch]) saddleNode[branch] = up;
    if (nodeVertex[down] === leaf[branch]) leafNode[branch] = down;
    else if (nodeVertex[down] === saddle[branch]) saddleNode[branch] = down;
    else {
      arcAbove[down] = arc;
      continue;
    }
    firstArc[branch] = arc;
  }
  simplified.paths = { firstArc, leafNode, saddleNode, arcAbove };
  return simplified.paths;
}

/** Whether a branch's leaf is a maximum. */
export function rises(simplified: Simplified, branch: number): boolean {
  const { firstArc, saddleNode } = branchPaths(simplified);
  return simplified.arcDown[firstArc[branch]] === saddleNode[branch];
}

/** A branch's arcs, from its lower end to its upper. */
export function branchArcs(simplified: Simplified, branch: number): number[] {
  const { firstArc, arcAbove } = branchPaths(simplified);
  const arcs: number[] = [];
  // The last node can lie inside the parent, whose arcs then follow.
  for (let arc = firstArc[branch]; simplified.arcBranch[arc] === branch; arc = arcAbove[simplified.arcUp[arc]]) {
    arcs.push(arc);
    if (arcAbove[simplified.arcUp[arc]] < 0) break;
  }
  return arcs;
}

/** The arc at a branch's leaf. */
export const leafArc = (simplified: Simplified, branch: number): number =>
  simplified.nodeArc[branchPaths(simplified).leafNode[branch]];

/** The given arcs, the rest of their branches toward the leaves, and all that hangs from those, as a flag an arc. */
export function subtreeFlags(simplified: Simplified, roots: Iterable<number>): Uint8Array {
  const { arcBranch, arcDown, arcUp, branches } = simplified;
  const { saddleNode } = branchPaths(simplified);
  const flags = new Uint8Array(arcBranch.length);
  const touched = new Uint8Array(branches.leaf.length);
  for (const arc of roots) flags[arc] = touched[arcBranch[arc]] = 1;
  const passed = new Uint8Array(simplified.nodeVertex.length);
  for (let branch = 0; branch < touched.length; branch++) {
    let inside = passed[saddleNode[branch]];
    if (!inside && !touched[branch]) continue;
    const rising = rises(simplified, branch);
    const chain = branchArcs(simplified, branch);
    for (const arc of rising ? chain : chain.reverse()) {
      inside |= flags[arc];
      flags[arc] = passed[rising ? arcUp[arc] : arcDown[arc]] = inside;
    }
  }
  return flags;
}
