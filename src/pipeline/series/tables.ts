// The tables of a series: the rows of many fields, behind the columns that tell them apart.
import type { Track } from '../../features/tracks.ts';
import type { Cell, Table } from '../../io/writers/table.ts';

/** Rows that keep nothing else alive. */
export interface HeldRows {
  rows: number;
  columns: Record<string, ArrayLike<Cell>>;
}

/** The cells that all rows of one field begin with. */
export type RowKey = Record<string, Cell>;

export function holdRows({ rows, columns }: Table): HeldRows {
  const held: HeldRows = { rows, columns: {} };
  for (const name in columns) {
    const cells: Cell[] = [];
    for (let row = 0; row < rows; row++) cells.push(columns[name](row));
    held.columns[name] = cells;
  }
  return held;
}

/** One after another. Where fields differ in their columns, those that a field lacks are missing in its rows. */
export function gatherRows(parts: [RowKey, HeldRows][]): Table {
  const rows = parts.reduce((sum, [, part]) => sum + part.rows, 0);
  const [partOf, rowOf] = [new Int32Array(rows), new Int32Array(rows)];
  const names = new Set<string>();
  let at = 0;
  for (const [index, [key, part]] of parts.entries()) {
    for (const name of [...Object.keys(key), ...Object.keys(part.columns)]) names.add(name);
    for (let row = 0; row < part.rows; row++) rowOf[at + row] = row;
    partOf.fill(index, at, at + part.rows);
    at += part.rows;
  }
  const cellsOf = (name: string) => (row: number) => {
    const part = parts[partOf[row]];
    return part[0][name] ?? part[1].columns[name]?.[rowOf[row]] ?? Number.NaN;
  };
  return { rows, columns: Object.fromEntries([...names].map((name) => [name, cellsOf(name)])), paths: ['file'] };
}

/** `frames` are those that were tracked. */
export const trackTable = (tracks: Track[], frames: { frame?: number; time?: string | number }[]): Table => ({
  rows: tracks.length,
  columns: {
    track: (row) => row + 1,
    firstFrame: (row) => frames[tracks[row].first].frame ?? 0,
    lastFrame: (row) => frames[tracks[row].last].frame ?? 0,
    startTime: (row) => frames[tracks[row].first].time ?? 0,
    endTime: (row) => frames[tracks[row].last].time ?? 0,
    ...Object.fromEntries(
      (['frames', 'extremumValue', 'persistence', 'length', 'displacement', 'splitsFrom', 'mergesInto'] as const).map(
        (name) => [name, (row: number) => tracks[row][name]],
      ),
    ),
  },
});
