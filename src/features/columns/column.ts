// What a column of `--features` is, and what its cells are made from.
import type { Geometry } from '../../field/field.ts';
import type { Header } from '../../field/header.ts';
import type { Vertices } from '../../field/vertices.ts';
import type { Cell } from '../../io/writers/table.ts';
import type { Details } from '../../tree/measure/details.ts';
import type { Spread } from '../../tree/measure/moments.ts';
import type { Measures } from '../../tree/measure/sums.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';
import type { Simplified } from '../../tree/types.ts';
import type { MeasuredChannel } from '../channels.ts';
import type { Features } from '../features.ts';
import type { Tally } from '../tally.ts';

/** One column, or several that belong together, as the page shows them. Plain data. */
export interface Heading {
  /** The columns' names in files. */
  keys: string[];
  title: string;
  help: string;
  /** What kind of number it is, which decides the digits that are shown. */
  format: 'value' | 'number' | 'count' | 'amount' | 'place' | 'precise' | 'id' | 'feature';
  /** The page shows these first. */
  isUsual?: boolean;
}

/** The tree is of the prepared field, and the measures of the samples as read. */
export interface Measured {
  vertices: Vertices;
  /** That of the samples as read. */
  header?: Header;
  ranking: Ranking;
  simplified: Simplified;
  features: Features;
  tally: Tally & Details;
  measures: Measures & Spread;
  /** Where the shape is asked for. Only a grid of two or three dimensions has surfaces. */
  shape?: Spread & { surfaces?: Float64Array };
  channels: MeasuredChannel[];
}

export type CellReader = (row: number, index: number) => Cell;

export interface Column extends Omit<Heading, 'title' | 'isUsual'> {
  title: string | ((geometry: Geometry) => string);
  /** Undefined where the field has no such column. `index` is that of the key. */
  cells(measured: Measured): CellReader | undefined;
}

export const along = (prefix: string, suffixes = 'XYZ'): string[] => [...suffixes].map((suffix) => prefix + suffix);

export function dimensionOf(field: Geometry): number {
  if (field.kind === 'grid') return field.dims.filter((steps) => steps > 1).length;
  return field.tetrahedra.length ? 3 : field.triangles.length ? 2 : 1;
}

/** Such as "Area (mm²)". */
export const withUnit = (title: string, field: Geometry, power = 1): string =>
  field.kind === 'grid' && field.unit ? `${title} (${field.unit}${['', '', '²', '³'][power]})` : title;
