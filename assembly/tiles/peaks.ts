// Which peaks of a part of the field may survive in the whole. More connections can only end a branch sooner, so one
// that is lower than the threshold here is lower than it there.
import { Bytes, Ints, none, Vector } from '../runtime/vector';
import { array, forgetAll } from '../tree/memory';
import { NONE } from './order';
import { isHigher, key, order, parent, root } from './rooted';

/** For each arc, the highest mark on it, as an entry of `top`; or NONE. */
let marks = none<Ints>();
/** For each arc, the highest leaf above it, and whether a port lies on it or above it. */
let highest = none<Ints>();
let isOpen = none<Bytes>();
/** The lowest arc of each branch but the root's. */
let feet = none<Ints>();
let branches = 0;
let heights = none<Vector<f64>>();

/** The lowest and highest finite key of the part, the wrong way round if it has none. */
let lowestKey: f64 = 0;
let highestKey: f64 = 0;
/** What infinite and missing keys count as in the whole field. Infinite where that is not known yet. */
let lowEnd: f64 = 0;
let highEnd: f64 = 0;

/** How many of the kept branches are sure to stay. */
export let finalBranches = 0;

export function setKeyRanges(lowest: f64, greatest: f64, low: f64, high: f64): void {
  lowestKey = lowest;
  highestKey = greatest;
  lowEnd = low;
  highEnd = high;
}

function clamp(value: f64, low: f64, high: f64): f64 {
  return min(max(value, low), high);
}

/** `portMarks` has each arc's highest port. The arrays made here last until `keepPeaks`. */
export function findBranches(portMarks: Ints): void {
  marks = portMarks;
  highest = array<i32>(root + 1);
  isOpen = array<u8>(root + 1);
  feet = array<i32>(root + 1);
  heights = array<f64>(root + 1);
  const leafOf = highest;
  const open = isOpen;
  const list = feet;
  const below = parent;
  for (let arc = 0; arc <= root; arc++) {
    // An arc that is no leaf stands for itself only until its first child has come.
    leafOf[arc] = arc;
    open[arc] = u8(portMarks[arc] != NONE);
  }
  for (let i = 0; i < root; i++) {
    const arc = order[i];
    const next = below[arc];
    const leaf = leafOf[arc];
    const other = leafOf[next];
    leafOf[next] = select<i32>(leaf, other, i32(other == next) | inline.always(isHigher(leaf, other)));
    open[next] |= open[arc];
  }
  let count = 0;
  for (let arc = 0; arc < root; arc++) {
    list[count] = arc;
    count += i32(leafOf[arc] != leafOf[below[arc]]);
  }
  branches = count;
}

/** Puts a height in place of the least of a heap of `count`. */
function replaceLeast(height: f64, count: i32): void {
  let at = 0;
  for (let child = 1; child < count; child = 2 * at + 1) {
    if (child + 1 < count && heights[child + 1] < heights[child]) child++;
    if (heights[child] >= height) break;
    heights[at] = heights[child];
    at = child;
  }
  heights[at] = height;
}

/**
 * The highest threshold that leaves `keep` final branches, which are those that touch no port. With `doubtsIslands`,
 * islands may be lower than they seem, and do not count.
 */
export function raiseThreshold(threshold: f64, keep: f64, doubtsIslands: bool): f64 {
  if (keep > branches || !(lowestKey < highestKey)) return threshold;
  const count = i32(keep);
  for (let i = 0; i < count; i++) heights[i] = threshold;
  for (let i = 0; i < branches; i++) {
    const foot = feet[i];
    const saddle = key[parent[foot]];
    const peak = key[highest[foot]];
    if (peak - saddle <= heights[0] || isOpen[foot] || (doubtsIslands && saddle == -Infinity)) continue;
    const height = clamp(peak, lowestKey, highestKey) - clamp(saddle, lowestKey, highestKey);
    if (height > heights[0]) replaceLeast(height, count);
  }
  return heights[0];
}

/** Makes each peak that must be kept the mark of its leaf arc. */
export function keepPeaks(threshold: f64, canBeInfinite: bool): void {
  // Equal heights are pruned by id, whatever the order of their values. An infinite sample may tie with the highest
  // finite one, a missing sample with those of a constant field, and any two by rounding.
  const mayTie = lowestKey >= highestKey ? -Infinity : canBeInfinite ? highestKey : Infinity;
  finalBranches = 0;
  marks[highest[root]] = highest[root];
  for (let i = 0; i < branches; i++) {
    const foot = feet[i];
    const leaf = highest[foot];
    const end = parent[foot];
    // A branch that ends at the root is always kept. Its samples would else follow the root's own vertex, whose arc
    // is not known before the whole tree is.
    if (end != root && key[leaf] < mayTie) {
      const peak = inline.always(clamp(key[leaf], lowEnd, highEnd));
      const saddle = inline.always(clamp(key[end], lowEnd, highEnd));
      const elder = inline.always(clamp(key[highest[end]], lowEnd, highEnd));
      const height = peak == saddle ? 0 : peak - saddle;
      if (height < threshold && (height < elder - saddle || peak == elder)) continue;
      if (!isOpen[foot]) finalBranches++;
    }
    marks[leaf] = leaf;
  }
  forgetAll(highest.address(0));
}
