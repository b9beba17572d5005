import type { Tree } from '../../field/tree.ts';

/** Adds each label's samples to its size. A negative label is none. */
export function addSizes(labels: Int32Array, size: Float64Array): Float64Array {
  for (let vertex = 0; vertex < labels.length; ) {
    const label = labels[vertex];
    const first = vertex;
    while (++vertex < labels.length && labels[vertex] === label);
    if (label >= 0) size[label] += vertex - first;
  }
  return size;
}

/** How many vertices have each unsimplified arc's label. */
export const countLabels = ({ labels, arcDown }: Tree): Float64Array =>
  addSizes(labels, new Float64Array(arcDown.length));
