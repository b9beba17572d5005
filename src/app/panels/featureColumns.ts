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

/** The usual ones first. The feature's own number heads each row, and is not among them. */
export const shownHeadings = (headings: Heading[] = []): Heading[] =>
  headings.slice(1).sort((a, b) => Number(!a.isUsual) - Number(!b.isUsual));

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
