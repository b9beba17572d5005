import type { Simplified } from '../tree/types.ts';

/**
 * Five of Okabe and Ito's colours, and seven more that keep every pair apart under each kind of colour blindness.
 * None is grey, which is for context, and all show on light and dark alike.
 */
export const PALETTE: readonly string[] = [
  '#56b4e9',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#cfe04e',
  '#4655e6',
  '#d55e00',
  '#55e5e0',
  '#8a4d9e',
  '#a09c53',
  '#f9bd9c',
  '#9f7cff',
];

/** A branch's place in {@link PALETTE}. It goes by rank, so the strongest features never share a colour. */
export function branchHue(simplified: Simplified, branch: number): number {
  return simplified.branchRank[branch] % PALETTE.length;
}

export const branchColour = (simplified: Simplified, branch: number): string => PALETTE[branchHue(simplified, branch)];

/** Red, green and blue of "#rrggbb", from 0 to 1. */
export function channels(colour: string): [number, number, number] {
  const at = (start: number): number => Number.parseInt(colour.slice(start, start + 2), 16) / 255;
  return [at(1), at(3), at(5)];
}
