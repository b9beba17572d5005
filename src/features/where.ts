// Choosing features by their columns. A condition is parsed, never evaluated.
import { InputError } from '../field/errors.ts';
import { quote } from '../io/reader.ts';
import { parseNumber } from '../io/text.ts';
import type { Table } from '../io/writers/table.ts';
import type { Features } from './features.ts';

const TESTS = {
  '<': (a: number, b: number) => a < b,
  '<=': (a: number, b: number) => a <= b,
  '=': (a: number, b: number) => a === b,
  '!=': (a: number, b: number) => a !== b,
  '>=': (a: number, b: number) => a >= b,
  '>': (a: number, b: number) => a > b,
};

export interface Condition {
  column: string;
  relation: keyof typeof TESTS;
  number: number;
}

/** Throws a RangeError that says what to give instead. */
export function parseCondition(text: string): Condition {
  const [, column, relation, digits] = /^\s*([^<>=!]*[^<>=!\s])\s*(<=|>=|!=|==?|<|>)\s*(\S+)\s*$/.exec(text) ?? [];
  const number = (digits && parseNumber(digits.replace('−', '-'))) ?? Number.NaN;
  if (typeof number === 'number' && !Number.isNaN(number))
    return { column, relation: relation === '==' ? '=' : (relation as Condition['relation']), number };
  throw new RangeError(`${quote(text)} is not a column, one of < <= = != >= >, and a number, such as "size>=50"`);
}

export const printCondition = ({ column, relation, number }: Condition): string => `${column}${relation}${number}`;

/** The rows that meet every condition, ascending. An empty cell meets none. `name` is the input's. */
export function chosenRows(name: string, { rows, columns }: Table, where: readonly string[]): Int32Array {
  const chosen = new Int32Array(rows);
  let count = rows;
  for (let row = 0; row < rows; row++) chosen[row] = row;
  for (const { column, relation, number } of where.map(parseCondition)) {
    if (!Object.hasOwn(columns, column))
      throw new InputError(
        name,
        `there is no column ${quote(column)}`,
        `Give --where one of ${Object.keys(columns).join(', ')}`,
      );
    const [cell, test, before] = [columns[column], TESTS[relation], count];
    count = 0;
    for (let at = 0; at < before; at++) {
      const value = Number(cell(chosen[at]));
      if (!Number.isNaN(value) && test(value, number)) chosen[count++] = chosen[at];
    }
  }
  return chosen.slice(0, count);
}

/** Some of the features, numbered afresh, with each old row's new one or -1. A parent is the nearest that is left. */
export function keepRows(features: Features, kept: Int32Array): { features: Features; newRows: Int32Array } {
  const newRows = new Int32Array(features.branch.length).fill(-1);
  for (let row = 0; row < kept.length; row++) newRows[kept[row]] = row;
  return { features: regrouped(features, kept, newRows), newRows };
}

/** The features in the rows `kept`. `newRows` has the row that takes in each old one, or -1. */
export function regrouped(features: Features, kept: Int32Array, newRows: Int32Array): Features {
  const above = features.parent;
  function parentOf(old: number): number {
    let up = above[old];
    while (up >= 0 && (newRows[up] < 0 || newRows[up] === newRows[old])) up = above[up];
    return up < 0 ? -1 : newRows[up];
  }
  const [branch, extremum, parent] = [0, 1, 2].map(() => new Int32Array(kept.length));
  for (let row = 0; row < kept.length; row++) {
    branch[row] = features.branch[kept[row]];
    extremum[row] = features.extremum[kept[row]];
    parent[row] = parentOf(kept[row]);
  }
  const rowOf = features.rowOf.slice();
  for (let each = 0; each < rowOf.length; each++) if (rowOf[each] >= 0) rowOf[each] = newRows[rowOf[each]];
  return { branch, extremum, parent, rowOf };
}

/** The rows `kept` of a table, for the features that those have become. */
export function tableOfRows<Whole extends Table>(table: Whole, kept: Int32Array, { parent }: Features): Whole {
  const columns: Table['columns'] = {};
  for (const [name, cell] of Object.entries(table.columns)) columns[name] = (row) => cell(kept[row]);
  return {
    ...table,
    rows: kept.length,
    columns: { ...columns, feature: (row) => row + 1, parent: (row) => parent[row] + 1 },
  };
}
