import { type Declarations, finiteNumber, toggle } from './option.ts';

/** Applied in this order. */
export interface PrepareSettings {
  /** A Gaussian's sigma, in samples along the finest axis. */
  smooth?: number;
  /** Samples at or below it are missing. */
  floor?: number;
  /** Samples at or above it are missing. */
  ceiling?: number;
  /** Each sample becomes its distance to the nearest missing one. */
  distance?: boolean;
}

export const PREPARING: Declarations<PrepareSettings> = {
  smooth: {
    argument: 'S',
    help: 'blur a grid with a Gaussian of sigma S samples along its finest axis',
    parse: finiteNumber(0),
    tiles: true,
    usual: 0,
  },
  floor: { argument: 'V', help: 'samples at or below V are background', parse: finiteNumber(), tiles: true },
  ceiling: { argument: 'V', help: 'samples at or above V are background', parse: finiteNumber(), tiles: true },
  distance: toggle("replace each of a grid's samples by its distance to the background", false),
};
