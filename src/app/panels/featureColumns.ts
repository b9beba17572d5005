import type { Field } from '../../field/field.ts';
import { formatAmount, formatCount, formatNumber } from '../numbers.ts';
import type { Excerpt } from '../session/features.ts';

/** One or more columns of `--features` under one heading. */
export interface Column {
  title: string;
  keys: string[];
  /** `span` is the range of the field's values. */
  format(value: number, span: number): string;
}

const plain = (value: number): string => formatNumber(value);
const one = (title: string, key: string, format: Column['format']): Column => ({ title, keys: [key], format });

function dimensionOf(field: Field): number {
  if (field.kind === 'grid') return field.dims.filter((steps) => steps > 1).length;
  return field.tetrahedra.length ? 3 : field.triangles.length ? 2 : 1;
}

/** What a region's "volume" is in this field, such as "Area (mm²)". */
function measureName(field: Field): string {
  const dimension = dimensionOf(field);
  const unit = field.kind === 'grid' && field.unit ? ` (${field.unit}${['', '', '²', '³'][dimension]})` : '';
  return `${['Length', 'Length', 'Area', 'Volume'][dimension]}${unit}`;
}

/** `keys` are the columns that the table has. Those of the file's own coordinates are among them, if it has any. */
export function columnsOf(field: Field, keys: string[]): Column[] {
  const three = (title: string, prefix: string, suffixes = 'XYZ'): Column => ({
    title,
    keys: [...suffixes].map((suffix) => prefix + suffix),
    format: suffixes === 'XYZ' ? (value) => formatNumber(value, extent) : plain,
  });
  // Far from the origin, as on a map, four digits do not tell places apart.
  const extent = field.kind === 'grid' ? Math.max(...field.dims.map((steps, c) => steps * field.spacing[c])) : 0;
  const first = [
    one('Persistence', 'persistence', plain),
    one('Extremum', 'extremumValue', formatNumber),
    one('Samples', 'size', formatCount),
    one(measureName(field), 'volume', formatAmount),
    one('Mean', 'mean', formatNumber),
    one('Integral', 'integral', formatAmount),
  ];
  const last = [
    three('Extremum at', 'extremum'),
    three('Centroid', 'centroid'),
    three('Box from', 'min'),
    three('Box to', 'max'),
    three('Weighted centre', 'weighted'),
    three('Spread', 'sigma', '123'),
    one('Sum', 'sum', formatAmount),
    one('Saddle', 'saddleValue', formatNumber),
    one('Merges into', 'parent', (number) => String(number || '–')),
    one('Vertex', 'extremum', String),
  ];
  const known = ['feature', ...[...first, ...last].flatMap((column) => column.keys)];
  const own = keys
    .filter((key) => !known.includes(key))
    .map((key) =>
      one(key[0].toUpperCase() + key.slice(1), key, (value) => formatNumber(value, Math.abs(value) / 2000)),
    );
  return [...first, ...own, ...last];
}

/** Empty until the row has come from the worker. */
export function cell({ columns, start, end }: Excerpt, { keys, format }: Column, row: number, span: number): string {
  return row < start || row >= end ? '' : keys.map((key) => format(columns[key][row - start], span)).join(', ');
}
