import { branchPaths } from '../../tree/branches.ts';
import type { Simplified } from '../../tree/types.ts';
import type { ShownTree } from '../session/shown-tree.ts';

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

/** A branch's number in the mask and in the table of features; 0 if it is no feature. */
export const featureNumber = ({ features }: ShownTree, branch: number): number => features.rowOf[branch] + 1;

/** What a branch is called, to begin a sentence. */
export const featureTitle = (shown: ShownTree, branch: number): string =>
  featureNumber(shown, branch)
    ? `Feature ${featureNumber(shown, branch)}`
    : shown.unedited.rowOf[branch] >= 0
      ? 'Left out'
      : 'Background';
