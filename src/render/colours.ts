import type { Simplified } from '../tree/types.ts';

/**
 * Five of Okabe and Ito's colours, and seven more that keep every pair apart under each kind of colour blindness.
 * None is grey, which is for context, and all show on light and dark alike.
 */
const FIRST = [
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

/** Each is the farthest, in CIELAB, from all before it, among those of a middling lightness and chroma. */
// biome-ignore format: a table
const FURTHER = [
  '#d01848', '#388800', '#60e880', '#985838', '#0078d8', '#c81880', '#f878e8', '#088088',
  '#b8a8f8', '#f88080', '#a8d8a8', '#606898', '#906800', '#f8c870', '#00e8b8', '#a09800',
  '#487838', '#f09058', '#88c060', '#f8c0e8', '#b84028', '#b04860', '#f86090', '#00a850',
  '#786838', '#607000', '#f8a8f8', '#b030a0', '#e098a0', '#60b0a0', '#e8c838', '#d0d878',
  '#00b8d0', '#1878a0', '#80a810', '#b88850', '#6060c8', '#e0d098', '#a85810', '#f85850',
  '#80a070', '#a888b8', '#80e098', '#b880e0', '#f878c0', '#207860', '#905878', '#70a8f8',
];

/** Among hundreds of objects, one neighbour in sixty has the same colour, and then the border between them tells. */
export const PALETTE: readonly string[] = [...FIRST, ...FURTHER];

/** In place of a hue, for a feature that is left out. */
export const NO_HUE = 255;
const LEFT_OUT = '#8b929c';

/** A branch's place in {@link PALETTE}. Unless the tree has `hues` it goes by rank, so the strongest never share one. */
export function branchHue({ hues, branchRank }: Simplified & { hues?: Uint8Array }, branch: number): number {
  return hues?.[branch] ?? branchRank[branch] % PALETTE.length;
}

export const branchColour = (simplified: Simplified, branch: number): string =>
  PALETTE[branchHue(simplified, branch)] ?? LEFT_OUT;

/** Red, green and blue of "#rrggbb", from 0 to 1. */
export function channels(colour: string): [number, number, number] {
  const at = (start: number): number => Number.parseInt(colour.slice(start, start + 2), 16) / 255;
  return [at(1), at(3), at(5)];
}
