/** The rows of `--features` as the page shows them: sorted and a stretch at a time. */

import type { FeatureTable, Heading } from '../../features/columns.ts';
import type { Table } from '../../io/writers/table.ts';
import { nodeAt } from '../../tree/nodes.ts';
import type { Ranking } from '../../tree/simplify/ranking.ts';

export interface TableQuery {
  /** Columns of the table. Each decides where those before it are equal. */
  sortBy: string[];
  descending: boolean;
}

export const BY_NUMBER: TableQuery = { sortBy: ['feature'], descending: false };

/** The order of a whole table, and the cells of a stretch of its rows. */
export interface Excerpt {
  /** The feature in each place, as its row in the mask's order. */
  order: Int32Array;
  headings: Heading[];
  start: number;
  end: number;
  /** By row, from `start`. */
  columns: Record<string, Float64Array>;
}

const lastSorted = new WeakMap<Table, { key: string; rows: Int32Array }>();

/** Empty cells come last either way, and equal ones stay in the table's order. */
function sortRows(table: Table, query: TableQuery): Int32Array {
  const key = JSON.stringify(query);
  const known = lastSorted.get(table);
  if (known?.key === key) return known.rows;
  const rows = new Int32Array(table.rows).map((_, row) => row);
  if (query.sortBy[0] === 'feature') return query.descending ? rows.reverse() : rows;
  const sign = query.descending ? -1 : 1;
  const columns = query.sortBy
    .filter((name) => name in table.columns)
    .map((name) =>
      new Float64Array(table.rows).map((_, row) => {
        const value = sign * Number(table.columns[name](row));
        return Number.isNaN(value) ? Number.POSITIVE_INFINITY : value;
      }),
    );
  rows.sort((a, b) => {
    for (const column of columns) if (column[a] !== column[b]) return column[a] - column[b];
    return a - b;
  });
  lastSorted.set(table, { key, rows });
  return rows;
}

/** Gives `chosen` the order of `all`, whose rows `kept` it has, so that a change of the conditions needs no sorting. */
export function inheritOrder(chosen: Table, all: Table, kept: Int32Array, query: TableQuery): void {
  // These are numbered afresh.
  if (query.sortBy.some((name) => name === 'feature' || name === 'parent')) return;
  const newRows = new Int32Array(all.rows).fill(-1);
  for (let row = 0; row < kept.length; row++) newRows[kept[row]] = row;
  const rows = new Int32Array(kept.length);
  let count = 0;
  for (const old of sortRows(all, query)) if (newRows[old] >= 0) rows[count++] = newRows[old];
  lastSorted.set(chosen, { key: JSON.stringify(query), rows });
}

export function excerpt(table: FeatureTable, query: TableQuery, start: number, end: number): Excerpt {
  const rows = sortRows(table, query);
  const wanted = rows.subarray(start, end);
  const columns = Object.entries(table.columns).map(([name, cell]) => [
    name,
    Float64Array.from(wanted, (row) => Number(cell(row))),
  ]);
  const order = rows.slice();
  return { order, headings: table.headings, start, end: start + wanted.length, columns: Object.fromEntries(columns) };
}

/** The whole table in the order asked for. */
export function asShown(table: Table, query: TableQuery): Table {
  const rows = sortRows(table, query);
  const columns: Table['columns'] = {};
  for (const [name, cell] of Object.entries(table.columns)) columns[name] = (row) => cell(rows[row]);
  return { rows: table.rows, columns };
}

export function branchPairs(ranking: Ranking): Float64Array {
  const { branches, history, nodeValue } = ranking;
  const { leaf, saddle } = branches;
  const pairs = new Float64Array(2 * leaf.length);
  for (let branch = 0, step = leaf.length - 1; branch < leaf.length; branch++, step--) {
    // A tree's last branch has no step.
    const a = nodeValue[step < history.leaf.length ? history.leaf[step] : nodeAt(ranking, leaf[branch])];
    const b = nodeValue[step < history.leaf.length ? history.saddle[step] : nodeAt(ranking, saddle[branch])];
    pairs[2 * branch] = Math.min(a, b);
    pairs[2 * branch + 1] = Math.max(a, b);
  }
  return pairs;
}
