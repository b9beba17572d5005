// Which samples each feature has, as tables from atoms to the features' rows.
import { leafArc } from '../tree/branches.ts';
import { basinBranches, type Watershed } from '../tree/segment/basins.ts';
import { type AtomTable, arcsTable, labelsTable, translated } from '../tree/segment/labels.ts';
import type { Simplified } from '../tree/types.ts';
import type { Features } from './features.ts';

/** Over the unsimplified arcs. */
export function coresTable(simplified: Simplified, { branch }: Features): AtomTable {
  const rows = new Int32Array(simplified.arcDown.length).fill(-1);
  for (let row = 0; row < branch.length; row++) rows[leafArc(simplified, branch[row])] = row;
  return translated(arcsTable(simplified), rows);
}

/** Over the unsimplified arcs. */
export const islandsTable = (simplified: Simplified, { rowOf }: Features): AtomTable =>
  translated(
    arcsTable(simplified),
    simplified.arcBranch.map((branch) => rowOf[branch]),
  );

/** Over the basins of the watershed's markers. */
export const basinsTable = (watershed: Watershed, simplified: Simplified, { rowOf }: Features): AtomTable =>
  translated(labelsTable(basinBranches(watershed, simplified)), rowOf);

/** From rows to the numbers of a mask, which has 0 for no feature. */
export const maskTable = (rows: AtomTable, { branch }: Features): AtomTable =>
  translated(
    rows,
    branch.map((_, row) => row + 1),
    0,
  );
