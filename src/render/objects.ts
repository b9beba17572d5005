/** Features that are drawn from atoms: every sample in the colour of the feature that its atom belongs to. */
import { FADED_HUE } from './colours.ts';
import type { DrawnObjects, Regions } from './regions.ts';
import { STYLE } from './style.ts';

/** For each feature: its style, and the region that a click on it gives, which is its row. The last is for those left out. */
export function objectRecords({ objects, selected, hidden }: Regions): Float32Array {
  const { hues } = objects as DrawnObjects;
  const records = new Float32Array(2 * hues.length + 2);
  records.set([FADED_HUE, -1], 2 * hues.length);
  for (let row = 0; row < hues.length; row++) {
    records[2 * row] =
      hues[row] |
      (hidden.size && hidden.flags[row] ? STYLE.HIDDEN : 0) |
      (selected.size && selected.flags[row] ? STYLE.SELECTED : 0);
    records[2 * row + 1] = row;
  }
  return records;
}
