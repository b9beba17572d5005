import type { Method } from '../../engine/types.ts';
import { TREE_KINDS, type TreeKind } from '../../field/tree.ts';
import { quote } from '../../io/reader.ts';
import { type Declarations, oneOf, wholeNumber } from './option.ts';

export interface BuildSettings {
  /** `contour` by default. */
  kind?: TreeKind;
  /** Which of a grid's samples are neighbours: `triangulation` by default. */
  connectivity?: 'triangulation' | 'faces' | 'full';
  /** What an island's highest peak measures its persistence from: the `floor` by default, or the island's `lowest`. */
  islandsFrom?: 'floor' | 'lowest';
  /** `reduced` by default. Both give the same tree. */
  method?: Method;
  /** One for each core by default. */
  threads?: number;
  /** The bytes to stay within. A grid that needs more is taken block by block. */
  memory?: number;
}

const UNITS = 'BKMGT';

function parseBytes(text: string): number {
  const [, number, unit = 'B'] = /^\s*(\d+\.?\d*|\.\d+)\s*(?:([KMGT])i?)?B?\s*$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(number) * 1024 ** UNITS.indexOf(unit.toUpperCase()));
  if (bytes >= 1 && Number.isSafeInteger(bytes)) return bytes;
  throw new RangeError(`${quote(text)} is not a size such as 512M or 2G`);
}

/** In the largest unit that divides it. */
export function printBytes(bytes: number): string {
  const power = [4, 3, 2, 1].find((steps) => bytes % 1024 ** steps === 0);
  return power ? `${bytes / 1024 ** power}${UNITS[power]}` : String(bytes);
}

export const BUILDING: Declarations<BuildSettings> = {
  kind: {
    argument: 'KIND',
    help: 'contour, join or split: the leaves of a join tree are minima, of a split tree maxima, of a contour tree both',
    parse: oneOf(TREE_KINDS),
    tiles: true,
    usual: 'contour',
  },
  connectivity: {
    argument: 'C',
    help: "a sample's neighbours: triangulation, or for a grid's join or split tree faces (4, 6) or full (8, 26)",
    parse: oneOf(['triangulation', 'faces', 'full'], { 4: 'faces', 6: 'faces', 8: 'full', 26: 'full' }),
    tiles: true,
    usual: 'triangulation',
  },
  islandsFrom: {
    argument: 'BASE',
    help: "what an island's highest peak measures its persistence from: floor, or lowest (its own lowest sample)",
    parse: oneOf(['floor', 'lowest']),
    tiles: true,
    usual: 'floor',
  },
  method: {
    argument: 'METHOD',
    help: 'reduced or direct: both give the same result, and reduced is the faster',
    parse: oneOf(['reduced', 'direct']),
    tiles: true,
    usual: 'reduced',
    incidental: true,
  },
  threads: {
    argument: 'N',
    help: 'how many threads (default: one for each core, up to 16)',
    parse: wholeNumber(1, 256),
    tiles: true,
    incidental: true,
  },
  memory: {
    argument: 'SIZE',
    help: "stay within this much memory, such as 512M or 2G, by taking a grid's join or split tree block by block",
    parse: parseBytes,
    tiles: true,
    print: printBytes,
    incidental: true,
  },
};
