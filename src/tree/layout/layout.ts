import { branchPaths } from '../branches.ts';
import type { Simplified } from '../types.ts';
import { assignColumns, type Stems } from './columns.ts';

/**
 * The most persistent branches of a tree, each in a column and cut into segments at the saddles of the others.
 * With every branch laid out, a segment is an arc. Otherwise it stands for a run of arcs and the twigs on it.
 */
export interface Layout extends Stems {
  column: Int32Array;
  columns: number;
  /** The lowest and highest value, which are at heights 0 and 1. */
  range: readonly [number, number];
  /** Branch b's segments are `firstSegment[b]` up to `firstSegment[b + 1]`, from its lower end. */
  firstSegment: Int32Array;
  segmentLow: Float64Array;
  segmentHigh: Float64Array;
  /** The arc that names each segment: the one at its end toward the leaf. */
  segmentArc: Int32Array;
  /** Each segment's lower node and upper node. */
  segmentNodes: Int32Array;
  /** Each arc's segment; -1 in a piece of a forest that is left out. */
  arcSegment: Int32Array;
}

export function layOut(simplified: Simplified, mostBranches: number): Layout {
  const { arcDown, arcUp, arcBranch, nodeValue, branches } = simplified;
  const { firstArc, leafNode, saddleNode, arcAbove } = branchPaths(simplified);
  const count = Math.min(mostBranches, branches.leaf.length);
  const parent = branches.parent.subarray(0, count);

  const isCut = new Uint8Array(nodeValue.length);
  let [lowest, highest] = count ? [Infinity, -Infinity] : [0, 0];
  for (let branch = 0; branch < count; branch++) {
    isCut[leafNode[branch]] = isCut[saddleNode[branch]] = 1;
    lowest = Math.min(lowest, nodeValue[leafNode[branch]], nodeValue[saddleNode[branch]]);
    highest = Math.max(highest, nodeValue[leafNode[branch]], nodeValue[saddleNode[branch]]);
  }
  const range = [lowest, highest] as const;

  const rising = new Uint8Array(count);
  const leafHeight = new Float64Array(count);
  const saddleHeight = new Float64Array(count);
  const firstSegment = new Int32Array(count + 1);
  const segmentLow = new Float64Array(2 * count);
  const segmentHigh = new Float64Array(2 * count);
  const segmentArc = new Int32Array(2 * count);
  const segmentNodes = new Int32Array(4 * count);
  const arcSegment = new Int32Array(arcDown.length).fill(-1);
  let segments = 0;
  for (let branch = 0; branch < count; branch++) {
    let start = firstArc[branch];
    rising[branch] = Number(arcDown[start] === saddleNode[branch]);
    const top = rising[branch] ? leafNode[branch] : saddleNode[branch];
    // A constant field has no range, and is drawn as one upright line.
    const height = (node: number): number =>
      highest > lowest ? heightOf(range, nodeValue[node]) : Number(node === top);
    leafHeight[branch] = height(leafNode[branch]);
    saddleHeight[branch] = height(saddleNode[branch]);
    for (let arc = start; ; arc = arcAbove[arcUp[arc]]) {
      arcSegment[arc] = segments;
      const node = arcUp[arc];
      if (!isCut[node]) continue;
      segmentLow[segments] = height(arcDown[start]);
      segmentHigh[segments] = height(node);
      segmentNodes.set([arcDown[start], node], 2 * segments);
      segmentArc[segments++] = rising[branch] ? arc : start;
      if (node === top) break;
      start = arcAbove[node];
    }
    firstSegment[branch + 1] = segments;
  }

  // A twig that is left out counts toward the segment that it hangs from.
  if (count < branches.leaf.length) {
    const host = new Int32Array(branches.leaf.length).fill(-1);
    for (let twig = count; twig < host.length; twig++) {
      const from = branches.parent[twig];
      if (from >= count) host[twig] = host[from];
      else if (from >= 0) {
        const above = arcAbove[saddleNode[twig]];
        if (above >= 0) host[twig] = arcSegment[above];
        else
          host[twig] = arcDown[firstArc[from]] === saddleNode[twig] ? firstSegment[from] : firstSegment[from + 1] - 1;
      }
    }
    for (let arc = 0; arc < arcBranch.length; arc++)
      if (arcBranch[arc] >= count) arcSegment[arc] = host[arcBranch[arc]];
  }

  // The more branches, the closer two may come in one column.
  const bands = 2 ** Math.round(Math.log2(Math.min(Math.max(2 * Math.sqrt(count), 16), 1024)));
  const stems = { parent, leafHeight, saddleHeight, rising };
  return {
    ...stems,
    ...assignColumns(stems, bands),
    range,
    firstSegment,
    segmentLow: segmentLow.subarray(0, segments),
    segmentHigh: segmentHigh.subarray(0, segments),
    segmentArc: segmentArc.subarray(0, segments),
    segmentNodes: segmentNodes.subarray(0, 2 * segments),
    arcSegment,
  };
}

/** Where a value lies in a range, from 0 to 1. Halving keeps the widest float64 range finite. */
export const heightOf = ([low, high]: readonly [number, number], value: number): number =>
  high > low ? (value / 2 - low / 2) / (high / 2 - low / 2) || 0 : 0.5;

export const valueAtHeight = ([low, high]: readonly [number, number], height: number): number =>
  low * (1 - height) + high * height;

/**
 * Moves ascending edges as little as possible, in the least-squares sense, until they are `gap` apart.
 * It lets every arc of a branch have a target of its own, however close their saddles are.
 */
export function spread(edges: readonly number[], gap: number): number[] {
  const pools: { sum: number; count: number }[] = [];
  edges.forEach((edge, i) => {
    const pool = { sum: edge - i * gap, count: 1 };
    for (let last = pools.at(-1); last && last.sum / last.count > pool.sum / pool.count; last = pools.at(-1)) {
      pool.sum += last.sum;
      pool.count += last.count;
      pools.pop();
    }
    pools.push(pool);
  });
  const moved: number[] = [];
  for (const { sum, count } of pools) for (let i = 0; i < count; i++) moved.push(sum / count + moved.length * gap);
  return moved;
}
