import type { Field } from '../../field/field.ts';
import { formatAmount, formatCount, formatNumber } from '../numbers.ts';
import type { Excerpt, Features } from '../session/features.ts';

export const COLUMNS: { key: keyof Features; title: string }[] = [
  { key: 'persistence', title: 'Persistence' },
  { key: 'extremum', title: 'Extremum' },
  { key: 'size', title: 'Samples' },
  { key: 'volume', title: 'Volume' },
  { key: 'mean', title: 'Mean' },
  { key: 'integral', title: 'Integral' },
  { key: 'position', title: 'Extremum at' },
  { key: 'centroid', title: 'Centroid' },
  { key: 'boxMin', title: 'Box from' },
  { key: 'boxMax', title: 'Box to' },
];

function dimensionOf(field: Field): number {
  if (field.kind === 'grid') return field.dims.filter((steps) => steps > 1).length;
  return field.tetrahedra.length ? 3 : field.triangles.length ? 2 : 1;
}

/** What a region's "volume" is in this field, such as "Area (mm²)". */
export function measureName(field: Field): string {
  const dimension = dimensionOf(field);
  const unit = field.kind === 'grid' && field.unit ? ` (${field.unit}${['', '', '²', '³'][dimension]})` : '';
  return `${['Length', 'Length', 'Area', 'Volume'][dimension]}${unit}`;
}

/** Empty until the row has come from the worker. `span` is the range of the field's values. */
export function cell({ features, start, end }: Excerpt, key: keyof Features, row: number, span: number): string {
  if (row < start || row >= end) return '';
  const [column, at] = [features[key], row - start];
  if (column.length > end - start) return [0, 1, 2].map((c) => formatNumber(column[3 * at + c])).join(', ');
  if (key === 'size') return formatCount(column[at]);
  if (key === 'volume' || key === 'integral') return formatAmount(column[at]);
  return formatNumber(column[at], key === 'persistence' ? 0 : span);
}
