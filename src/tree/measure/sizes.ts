import type { Tree } from '../../field/tree.ts';

/** How many vertices have each unsimplified arc's label. */
export function countLabels({ labels, arcDown }: Tree): Float64Array {
  const size = new Float64Array(arcDown.length);
  for (let vertex = 0; vertex < labels.length; ) {
    const label = labels[vertex];
    const first = vertex;
    while (++vertex < labels.length && labels[vertex] === label);
    if (label >= 0) size[label] += vertex - first;
  }
  return size;
}
