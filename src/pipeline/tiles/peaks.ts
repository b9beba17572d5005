// Which peaks of a part of the field may survive in the whole. More connections can only end a branch sooner, so one
// that is lower than the threshold here is lower than it there.
import type { Arena } from './arena.ts';
import { isAbove, NONE, type Rooted } from './rooted.ts';

export interface Pruning {
  /** Branches lower than this are dropped. */
  threshold: number;
  /** Raises the threshold as far as leaves this many branches. */
  keep?: number;
  /** Set where islands are measured from their lowest sample. Those may be lower than they seem, and do not count. */
  doubtsIslands?: boolean;
  /** The lowest and highest finite key of the part; the wrong way round if it has none. */
  keys: readonly [number, number];
  /** What infinite and missing keys count as in the whole field. Infinite where that is not known yet. */
  ends: readonly [number, number];
}

export interface Kept {
  threshold: number;
  final: number;
}

interface Pairs {
  /** For each leaf arc, the arc at whose top its branch ends, and the leaf arc of the elder that it meets there. */
  end: Int32Array;
  elder: Int32Array;
  /** For each leaf arc, whether a port lies on its branch or on one that hangs from it. */
  isOpen: Uint8Array;
}

const NO_LEAF = -2;
const SPARE_HEIGHTS = 64;

const clamp = (key: number, range: readonly [number, number]): number => Math.min(Math.max(key, range[0]), range[1]);

function pairUp({ sign, top, key, parent, order }: Rooted, port: Int32Array, arena: Arena): Pairs {
  const highest = arena.filled(top.length, NONE);
  const end = arena.filled(top.length, NO_LEAF);
  const elder = arena.take('int32', top.length);
  const isOpen = arena.take('uint8', top.length).fill(0);
  // Made first, so that V8 keeps the loop's compiled code, as in summary.ts's `hang`.
  const pairs = { end, elder, isOpen };
  for (let i = 0; i < order.length; i++) {
    const arc = order[i];
    const leaf = highest[arc] === NONE ? arc : highest[arc];
    if (leaf === arc) end[arc] = NONE;
    if (port[arc] !== NONE) isOpen[leaf] = 1;
    const below = parent[arc];
    if (below === NONE) continue;
    const other = highest[below];
    const wins = other === NONE || isAbove(sign, key[leaf], top[leaf], key[other], top[other]);
    if (wins) highest[below] = leaf;
    if (other === NONE) continue;
    const younger = wins ? other : leaf;
    end[younger] = below;
    elder[younger] = highest[below];
    isOpen[highest[below]] |= isOpen[younger];
  }
  return pairs;
}

/** A branch that touches no port is final. So many of those stand above the result. */
function thresholdToKeep({ key }: Rooted, { end, isOpen }: Pairs, pruning: Pruning, arena: Arena): number {
  const { threshold, keep = Infinity, keys, doubtsIslands } = pruning;
  const heights = arena.take('float64', end.length);
  let [count, least] = [0, threshold];
  for (let leaf = 0; leaf < end.length && keys[0] < keys[1]; leaf++) {
    if (end[leaf] < 0 || isOpen[leaf] || (doubtsIslands && key[end[leaf]] === -Infinity)) continue;
    const height = clamp(key[leaf], keys) - clamp(key[end[leaf]], keys);
    if (height > least) heights[count++] = height;
    if (count < 2 * keep + SPARE_HEIGHTS) continue;
    // Only the highest matter, and to sort all would take as long as the rest of the tile's summary.
    heights
      .subarray(0, count)
      .sort()
      .copyWithin(0, count - keep);
    [count, least] = [keep, heights[0]];
  }
  return count < keep ? threshold : heights.subarray(0, count).sort()[count - keep];
}

/**
 * Makes each peak that must be kept the mark of its leaf arc, in `marks`, which holds each arc's highest port.
 * Returns the threshold that it went by, and how many of the branches are sure to stay.
 */
export function keepPeaks(rooted: Rooted, marks: Int32Array, pruning: Pruning, arena: Arena): Kept {
  const pairs = pairUp(rooted, marks, arena);
  const threshold = pruning.keep ? thresholdToKeep(rooted, pairs, pruning, arena) : pruning.threshold;
  return { threshold, final: markPeaks(rooted, pairs, threshold, pruning, marks) };
}

function markPeaks(
  { field, top, key }: Rooted,
  pairs: Pairs,
  threshold: number,
  { keys, ends }: Pruning,
  marks: Int32Array,
): number {
  // Equal heights are pruned by id, whatever the order of their values. An infinite sample may tie with the highest
  // finite one, a missing sample with those of a constant field, and any two by rounding.
  const canBeInfinite = field.values instanceof Float32Array || field.values instanceof Float64Array;
  const mayTie = keys[0] >= keys[1] ? -Infinity : canBeInfinite ? keys[1] : Infinity;
  let final = 0;
  for (let leaf = 0; leaf < top.length; leaf++) {
    const end = pairs.end[leaf];
    if (end === NO_LEAF) continue;
    // A branch that ends at the root is always kept. Its samples would else follow the root's own vertex, whose arc
    // is not known before the whole tree is.
    if (end !== NONE && end !== top.length - 1 && key[leaf] < mayTie) {
      const peak = clamp(key[leaf], ends);
      const saddle = clamp(key[end], ends);
      const elder = clamp(key[pairs.elder[leaf]], ends);
      const height = peak === saddle ? 0 : peak - saddle;
      if (height < threshold && (peak === elder || height < elder - saddle)) continue;
      if (!pairs.isOpen[leaf]) final++;
    }
    marks[leaf] = top[leaf];
  }
  return final;
}
