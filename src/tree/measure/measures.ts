// The measures of a tree's arcs.
import type { Field } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { arcPainting, paint } from '../segment/labels.ts';
import type { Simplified } from '../types.ts';
import { finishSums, type Measures, sumRegions } from './sums.ts';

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

/** Measures the vertices that have each simplified arc's label. No bit depends on how far the engine had simplified. */
export function measureLabels(field: Field, tree: Tree, simplified: Simplified): Measures {
  const painting = arcPainting(simplified);
  const relabel = (labels: Int32Array, first: number): unknown => paint(painting, labels, first, labels);
  const samples = { values: field.values, labels: tree.labels, relabel };
  return finishSums(sumRegions(field, samples, simplified.arcDown.length));
}
