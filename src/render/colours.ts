import type { Simplified } from '../tree/types.ts';

/**
 * Okabe and Ito's colours, then some of Paul Tol's, in an order that keeps neighbours apart under every kind of
 * colour blindness. None is grey, which is for context, and all show on light and dark alike.
 */
export const PALETTE: readonly string[] = [
  '#56b4e9',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#e3d534',
  '#2f6fd0',
  '#d55e00',
  '#6fdcc8',
  '#aa4499',
  '#999933',
  '#ffaabb',
  '#9a8cf5',
];

/** A branch's place in {@link PALETTE}. It goes by rank, so the strongest features never share a colour. */
export function branchHue(simplified: Simplified, branch: number): number {
  return simplified.branchRank[branch] % PALETTE.length;
}

export const branchColour = (simplified: Simplified, branch: number): string => PALETTE[branchHue(simplified, branch)];

export const arcColour = (simplified: Simplified, arc: number): string =>
  branchColour(simplified, simplified.arcBranch[arc]);

/** Red, green and blue of "#rrggbb", from 0 to 1. */
export function channels(colour: string): [number, number, number] {
  const at = (start: number): number => Number.parseInt(colour.slice(start, start + 2), 16) / 255;
  return [at(1), at(3), at(5)];
}
