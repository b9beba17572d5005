import { encodeText, type Parts } from './parts.ts';

/** A number, NaN for one that is missing, or words of our own or the user's. Text from a file has no place in a table. */
export type Cell = number | bigint | string;

export interface Table {
  rows: number;
  columns: Record<string, (row: number) => Cell>;
}

const ROWS_A_PART = 4096;

/** The shortest text that reads back as exactly this value. */
const spell = (cell: Cell): string => (Object.is(cell, -0) ? '-0' : String(cell));

const spellCsv = (cell: Cell): string =>
  typeof cell === 'string' && /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : spell(cell);

function spellJson(cell: Cell): string {
  if (typeof cell === 'string') return JSON.stringify(cell);
  if (Number.isNaN(cell)) return 'null';
  // JSON has no word for infinity, but a number too large for float64 is read as it.
  return spell(cell).replace('Infinity', '1e999');
}

function encodeRows(rows: number, line: (row: number) => string): Parts {
  const parts: Parts = [];
  for (let start = 0; start < rows; start += ROWS_A_PART) {
    let text = '';
    for (let row = start; row < Math.min(rows, start + ROWS_A_PART); row++) text += line(row);
    parts.push(encodeText(text));
  }
  return parts;
}

export function encodeCsv({ rows, columns }: Table): Parts {
  const cells = Object.values(columns);
  return [
    encodeText(`${Object.keys(columns).join(',')}\n`),
    ...encodeRows(rows, (row) => `${cells.map((cell) => spellCsv(cell(row))).join(',')}\n`),
  ];
}

/** An array with an object a row. */
export function encodeJson({ rows, columns }: Table): Parts {
  const entries = Object.entries(columns);
  const object = (row: number): string => entries.map(([name, cell]) => `"${name}":${spellJson(cell(row))}`).join(',');
  return [
    encodeText('[\n'),
    ...encodeRows(rows, (row) => `{${object(row)}}${row + 1 < rows ? ',' : ''}\n`),
    encodeText(']\n'),
  ];
}
