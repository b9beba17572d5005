// Between the numbers of a table and lists of the samples that have them.
import { inShortRuns } from '../../field/short-runs.ts';
import { countBelow, distinct, nodeAt } from '../nodes.ts';
import type { AtomTable } from './labels.ts';

/** `flags` has one for no atom, and then one for each. */
function listFlagged(labels: Int32Array, from: number, to: number, flags: Uint8Array, list: number[]): void {
  for (let vertex = from; vertex < to; vertex++) if (flags[labels[vertex] + 1]) list.push(vertex);
}

/** The samples that have each of some numbers, in one pass. */
export function samplesOf(table: AtomTable, labels: Int32Array, wanted: Iterable<number>): Map<number, number[]> {
  const { byLabel, nodeVertex, byNode } = table;
  const members = new Map(Array.from(wanted, (number): [number, number[]] => [number, []]));
  const flags = new Uint8Array(byLabel.length + 1);
  for (let atom = 0; atom < byLabel.length; atom++) if (members.has(byLabel[atom])) flags[atom + 1] = 1;
  const found: number[] = [];
  inShortRuns(0, labels.length, (from, to) => listFlagged(labels, from, to, flags, found));
  for (const vertex of found) if (nodeAt(table, vertex) < 0) members.get(byLabel[labels[vertex]])?.push(vertex);
  for (let node = 0; node < nodeVertex.length; node++)
    if (labels[nodeVertex[node]] >= 0) members.get(byNode[node])?.push(nodeVertex[node]);
  return members;
}

/** The same table, but for these samples, which get the number that they are listed under. */
export function withEntries(table: AtomTable, members: ReadonlyMap<number, number[]>): AtomTable {
  const lists = [table.nodeVertex, ...members.values()];
  const all = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
  let count = 0;
  for (const list of lists) {
    all.set(list, count);
    count += list.length;
  }
  const nodeVertex = distinct(all.sort()).slice();
  const byNode = new Int32Array(nodeVertex.length);
  for (let node = 0; node < table.byNode.length; node++)
    byNode[countBelow(nodeVertex, table.nodeVertex[node])] = table.byNode[node];
  for (const [number, list] of members) for (const vertex of list) byNode[countBelow(nodeVertex, vertex)] = number;
  return { ...table, nodeVertex, byNode };
}
