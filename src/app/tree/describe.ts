import { branchPaths } from '../../tree/branches.ts';
import { featureNumbers } from '../../tree/segment/features.ts';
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

const numbers = new WeakMap<Simplified, Int32Array>();

/** What a branch is called: its number in the mask and in the table of features. */
export function featureNumber(simplified: Simplified, branch: number): number {
  const known = numbers.get(simplified) ?? featureNumbers(simplified);
  numbers.set(simplified, known);
  return known[branch];
}
