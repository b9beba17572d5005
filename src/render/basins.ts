/** Whole objects: every sample above the floor in the colour of the feature whose basin it lies in. */
import { leafArc } from '../tree/branches.ts';
import { branchHue } from './colours.ts';
import type { Regions } from './regions.ts';
import { STYLE } from './style.ts';

/**
 * For each branch: its basin's style, and the arc that a click on the basin selects, which is its leaf arc.
 * A basin is selected with any arc of its branch, and hidden with its leaf arc.
 */
export function basinRecords({ simplified, selected, hidden }: Regions): Float32Array {
  const records = new Float32Array(2 * simplified.branches.leaf.length);
  for (let branch = 0; 2 * branch < records.length; branch++) {
    const arc = leafArc(simplified, branch);
    records[2 * branch] = branchHue(simplified, branch) | (hidden.size && hidden.flags[arc] ? STYLE.HIDDEN : 0);
    records[2 * branch + 1] = arc;
  }
  if (!selected.size) return records;
  for (let arc = selected.flags.indexOf(1); arc >= 0; arc = selected.flags.indexOf(1, arc + 1))
    records[2 * simplified.arcBranch[arc]] |= STYLE.SELECTED;
  return records;
}
