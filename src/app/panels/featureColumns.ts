import type { Heading } from '../../features/columns.ts';
import type { Field } from '../../field/field.ts';
import { formatAmount, formatCount, formatNumber } from '../numbers.ts';
import type { Excerpt } from '../session/features.ts';

/** `span` is the range of the field's values. */
function format(value: number, kind: Heading['format'], field: Field, span: number): string {
  switch (kind) {
    case 'value':
      return formatNumber(value, span);
    case 'number':
      return formatNumber(value);
    case 'count':
      return formatCount(value);
    case 'amount':
      return formatAmount(value);
    case 'place':
      // Far from the origin, as on a map, four digits do not tell places apart.
      return formatNumber(
        value,
        field.kind === 'grid' ? Math.max(...field.dims.map((steps, c) => steps * field.spacing[c])) : 0,
      );
    case 'precise':
      return formatNumber(value, Math.abs(value) / 2000);
    case 'id':
      return String(value);
    case 'feature':
      return String(value || '–');
  }
}

/** Of one of a heading's columns, such as "Centroid X". */
export const titleOf = ({ title, keys }: Heading, key: string): string =>
  keys.length > 1 ? `${title} ${key.at(-1)}` : title;

/** A channel's name can be long, and is cut short. */
export const isOfChannel = ({ keys }: Heading): boolean => keys[0].includes('_');

/** Empty until the row has come from the worker. */
export function cell(
  { columns, start, end }: Excerpt,
  heading: Heading,
  row: number,
  field: Field,
  span: number,
): string {
  if (row < start || row >= end) return '';
  return heading.keys.map((key) => format(columns[key][row - start], heading.format, field, span)).join(', ');
}
