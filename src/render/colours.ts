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

/** From violet through green to yellow, ever lighter, for the values of a column. */
export const RAMP_STOPS = ['#5a2d9e', '#3b64b8', '#1f97a8', '#35b779', '#9bd93c', '#f5e028'];
const RAMP_STEPS = 32;

function rampColour(step: number): string {
  const place = ((RAMP_STOPS.length - 1) * step) / (RAMP_STEPS - 1);
  const [from, to] = [Math.floor(place), Math.ceil(place)].map((stop) => channels(RAMP_STOPS[stop]));
  const bytes = from.map((start, c) => Math.round(255 * (start + (place % 1) * (to[c] - start))));
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

const LEFT_OUT = '#8b929c';

/** The colour of every hue: the palette, the ramp, and a grey. */
export const HUE_COLOURS = [...PALETTE, ...Array.from({ length: RAMP_STEPS }, (_, step) => rampColour(step)), LEFT_OUT];

/** `place` is from 0 to 1. */
export const rampHue = (place: number): number =>
  PALETTE.length + Math.max(0, Math.min(RAMP_STEPS - 1, Math.floor(place * RAMP_STEPS)));

/** For a feature that a condition leaves out, or that has no value to be coloured by. It is drawn faintly. */
export const FADED_HUE = HUE_COLOURS.length - 1;
/** In place of a hue, for a feature that has been dropped. */
export const NO_HUE = 255;

/** A branch's place in {@link HUE_COLOURS}. Unless the tree has `hues` it goes by rank, so the strongest never share one. */
export function branchHue({ hues, branchRank }: Simplified & { hues?: Uint8Array }, branch: number): number {
  return hues?.[branch] ?? branchRank[branch] % PALETTE.length;
}

export const branchColour = (simplified: Simplified, branch: number): string =>
  HUE_COLOURS[branchHue(simplified, branch)] ?? LEFT_OUT;

/** Red, green and blue of "#rrggbb", from 0 to 1. */
export function channels(colour: string): [number, number, number] {
  const at = (start: number): number => Number.parseInt(colour.slice(start, start + 2), 16) / 255;
  return [at(1), at(3), at(5)];
}
