import { countsToOffsets } from './graph.ts';

/** Item i belongs to the cells from `cells[first[i]]` up to `cells[first[i + 1]]`. */
export interface Incidence {
  first: Int32Array;
  cells: Int32Array;
}

/** Cells of `size` items each. */
type Group = readonly [members: Uint32Array, size: number];

function count(members: Uint32Array, counts: Int32Array): void {
  for (let at = 0; at < members.length; at++) counts[members[at]]++;
}

function file([members, size]: Group, firstCell: number, cursor: Int32Array, cells: Int32Array): void {
  for (let at = 0, cell = firstCell; at < members.length; cell++)
    for (const end = at + size; at < end; at++) cells[cursor[members[at]]++] = cell;
}

/** Lists the cells that each item belongs to. Cells are numbered through the groups in turn. */
export function incidence(items: number, groups: readonly Group[]): Incidence {
  const first = new Int32Array(items + 1);
  for (const [members] of groups) count(members, first);
  const cells = new Int32Array(countsToOffsets(first));
  const cursor = first.slice();
  let firstCell = 0;
  for (const group of groups) {
    file(group, firstCell, cursor, cells);
    firstCell += group[0].length / group[1];
  }
  return { first, cells };
}
