import { LEVEL_METHODS, type LevelMethod } from '../../filters/levels.ts';
import { quote } from '../../io/reader.ts';
import { type Declarations, finiteNumber, toggle } from './option.ts';

/** Applied in this order. */
export interface PrepareSettings {
  /** The axes that wrap around, as some of the letters x, y and z. */
  periodic?: string;
  /** A Gaussian's sigma, in samples along the finest axis. */
  smooth?: number;
  /** Samples at or below it are missing. */
  floor?: number | LevelMethod;
  /** Samples at or above it are missing. */
  ceiling?: number | LevelMethod;
  /** With `distance`: cut-off samples that are enclosed count as inside. */
  fillHoles?: boolean;
  /** Each sample becomes its distance to the nearest missing one. */
  distance?: boolean;
  /** With `distance`: the sigma of a Gaussian that blurs it. */
  smoothDistance?: number;
}

function parseLimit(text: string): number | LevelMethod {
  const method = LEVEL_METHODS.find((name) => name === text.trim().toLowerCase());
  try {
    return method ?? finiteNumber()(text);
  } catch (error) {
    throw new RangeError(`${(error as Error).message}, nor ${LEVEL_METHODS.join(' or ')}`);
  }
}

function parsePeriodic(text: string): string {
  const letters = text.toLowerCase().replace(/[\s,]/g, '');
  if (/^[xyz]+$/.test(letters)) return [...'xyz'].filter((letter) => letters.includes(letter)).join('');
  throw new RangeError(`${quote(text)} is not some of the letters x, y and z`);
}

export const PREPARING: Declarations<PrepareSettings> = {
  periodic: {
    argument: 'AXES',
    help: 'some of x, y and z, along which a grid wraps around; for its join or split tree',
    parse: parsePeriodic,
    tiles: false,
  },
  smooth: {
    argument: 'S',
    help: 'blur a grid with a Gaussian of sigma S samples along its finest axis',
    parse: finiteNumber(0),
    tiles: true,
    usual: 0,
  },
  floor: {
    argument: 'V',
    help: 'samples at or below V are background; otsu or li works V out for each field',
    parse: parseLimit,
    tiles: true,
  },
  ceiling: { argument: 'V', help: 'samples at or above V are background; likewise', parse: parseLimit, tiles: true },
  fillHoles: toggle('with --distance: count cut-off samples that are enclosed as inside', false),
  distance: toggle("replace each of a grid's samples by its distance to the background", false),
  smoothDistance: {
    argument: 'S',
    help: 'with --distance: blur it as --smooth does',
    parse: finiteNumber(0),
    tiles: false,
    usual: 0,
  },
};
