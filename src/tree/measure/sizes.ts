import { inShortRuns } from '../../field/short-runs.ts';
import type { Tree } from '../../field/tree.ts';

/** Four at a time: in noise, nobody can predict where a stretch of one label ends. */
function addFours(labels: Int32Array, from: number, to: number, size: Float64Array): void {
  for (let at = from; at < to; at += 4) {
    const a = labels[at];
    const b = labels[at + 1];
    const c = labels[at + 2];
    const d = labels[at + 3];
    if (((a ^ b) | (a ^ c) | (a ^ d)) === 0) {
      if (a >= 0) size[a] += 4;
      continue;
    }
    if (a >= 0) size[a]++;
    if (b >= 0) size[b]++;
    if (c >= 0) size[c]++;
    if (d >= 0) size[d]++;
  }
}

/** Adds each label's samples to its size. A negative label is none. */
export function addSizes(labels: Int32Array, size: Float64Array): Float64Array {
  const inFours = labels.length - (labels.length % 4);
  inShortRuns(0, inFours, (from, to) => addFours(labels, from, to, size));
  for (let at = inFours; at < labels.length; at++) if (labels[at] >= 0) size[labels[at]]++;
  return size;
}

/** How many vertices have each unsimplified arc's label. */
export const countLabels = ({ labels, arcDown }: Tree): Float64Array =>
  addSizes(labels, new Float64Array(arcDown.length));
