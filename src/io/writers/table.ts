import { encodeText, type Parts } from './parts.ts';

/** A number, NaN for one that is missing, or text. */
export type Cell = number | bigint | string;

export interface Table {
  rows: number;
  columns: Record<string, (row: number) => Cell>;
  /** The names of the columns that hold paths. */
  paths?: readonly string[];
}

const ROWS_A_PART = 4096;

/** The shortest text that reads back as exactly this value. */
const spell = (cell: Cell): string => (Object.is(cell, -0) ? '-0' : String(cell));

/** What a spreadsheet would run. A date before the year 0 is harmless. */
const FORMULA = /^(?!-\d[\d:.TZ-]*$)\s*[=+\-@]/;

/** The words in what a spreadsheet takes for a number, a date, a time or a truth. */
const VALUE_WORD =
  /^([aeptz]|[ap]m|true|false|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?)$/i;

/** The same path, spelled so that a spreadsheet keeps it as text. */
function pathAsText(path: string): string {
  const isValue = (path.match(/\p{L}+/gu) ?? []).every((word) => VALUE_WORD.test(word));
  return (isValue || FORMULA.test(path)) && !/^\.{0,2}\//.test(path) ? `./${path}` : path;
}

function spellCsv(cell: Cell): string {
  if (typeof cell !== 'string') return spell(cell);
  const text = FORMULA.test(cell) ? `'${cell}` : cell;
  // In many languages a spreadsheet splits at semicolons.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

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

export function encodeCsv({ rows, columns, paths = [] }: Table): Parts {
  const cells = Object.entries(columns).map(([name, cell]) =>
    paths.includes(name) ? (row: number) => pathAsText(String(cell(row))) : cell,
  );
  return [
    encodeText(`${Object.keys(columns).map(spellCsv).join(',')}\n`),
    ...encodeRows(rows, (row) => `${cells.map((cell) => spellCsv(cell(row))).join(',')}\n`),
  ];
}

/** An array with an object a row. */
export function encodeJson({ rows, columns }: Table): Parts {
  const entries = Object.entries(columns).map(([name, cell]) => [JSON.stringify(name), cell] as const);
  const object = (row: number): string => entries.map(([name, cell]) => `${name}:${spellJson(cell(row))}`).join(',');
  return [
    encodeText('[\n'),
    ...encodeRows(rows, (row) => `{${object(row)}}${row + 1 < rows ? ',' : ''}\n`),
    encodeText(']\n'),
  ];
}
