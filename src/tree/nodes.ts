import type { Skeleton } from '../field/tree.ts';

type Arcs = Pick<Skeleton, 'arcDown' | 'arcUp'>;

/** How many arcs each node has above it and below it. */
export function nodeDegrees({ arcDown, arcUp }: Arcs, nodes: number): { above: Int32Array; below: Int32Array } {
  const above = new Int32Array(nodes);
  const below = new Int32Array(nodes);
  for (let arc = 0; arc < arcDown.length; arc++) {
    above[arcDown[arc]]++;
    below[arcUp[arc]]++;
  }
  return { above, below };
}

/** The label of each node's own vertex: its only arc above, else its only arc below, else its lowest-numbered arc. */
export function nodeLabels(arcs: Arcs, nodes: number): Int32Array {
  const { above, below } = nodeDegrees(arcs, nodes);
  const { arcDown, arcUp } = arcs;
  const labels = new Int32Array(nodes);
  for (let arc = arcDown.length - 1; arc >= 0; arc--) {
    const down = arcDown[arc];
    const up = arcUp[arc];
    if (above[down] === 1 || below[down] !== 1) labels[down] = arc;
    if (above[up] !== 1) labels[up] = arc;
  }
  return labels;
}

/** The node at a vertex, or -1. */
export function nodeAt({ nodeVertex }: Pick<Skeleton, 'nodeVertex'>, vertex: number): number {
  const node = countBelow(nodeVertex, vertex);
  return nodeVertex[node] === vertex ? node : -1;
}

/** How many of the rising numbers are strictly below the limit. */
export function countBelow(rising: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = rising.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (rising[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Drops the repeats from sorted numbers, in place. */
export function distinct<Numbers extends Int32Array | Float64Array>(sorted: Numbers): Numbers {
  let count = 0;
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
  return sorted.subarray(0, count) as Numbers;
}
