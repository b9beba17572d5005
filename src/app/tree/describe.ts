import { branchPaths } from '../../tree/branches.ts';
import type { Simplified } from '../../tree/types.ts';

/** What each end of an arc is, in plain words. */
export function endNames(simplified: Simplified, arc: number): { down: string; up: string } {
  const { leafNode, saddleNode } = branchPaths(simplified);
  const branch = simplified.arcBranch[arc];
  const isTip = (node: number): boolean =>
    node === leafNode[branch] || (node === saddleNode[branch] && simplified.branches.parent[branch] < 0);
  return {
    down: isTip(simplified.arcDown[arc]) ? 'pit' : 'saddle',
    up: isTip(simplified.arcUp[arc]) ? 'peak' : 'saddle',
  };
}

/** What a branch is called. It goes by rank, so it stays the same at every threshold and minimum size. */
export const featureNumber = (simplified: Simplified, branch: number): number => simplified.branchRank[branch] + 1;
