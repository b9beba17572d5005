// Prunes a tree leaf by leaf, and records the steps. src/tree/simplify/pruning.ts fills the inputs and reads the record.
import { Bytes, exists, Ints, none, Vector } from '../runtime/vector';
import { array, clear, forgetAll } from './memory';
import { add, Entry, emptyQueue, putBack, reserveQueue, take, upcoming, upcomingSize } from './queue';

const NONE = -1;

// The tree. `arcUp` is NONE for an arc that is gone. The weights are needed only to prune by size.
export let arcDown = none<Ints>();
export let arcUp = none<Ints>();
export let nodeValue = none<Vector<f64>>();
export let arcWeight = none<Vector<f64>>();
export let nodeWeight = none<Vector<f64>>();
/** Read only to prune by size, or from the islands' bases. */
export let isMissing = none<Bytes>();
/** With `fromBases`, a leaf's height above a missing saddle is measured from this value. */
export let islandBase = none<Vector<f64>>();

// The steps of the last call to `prune`, as src/tree/simplify/history.ts describes them. `level` is what was measured.
export let pruned = none<Ints>();
export let leaf = none<Ints>();
export let saddle = none<Ints>();
export let fusedBelow = none<Ints>();
export let fusedAbove = none<Ints>();
export let level = none<Vector<f64>>();

/**
 * A node has two sides: 4 * node for its arcs above, and that plus BELOW for those below, so `side ^ BELOW` is the
 * other one. At a side is the count of its arcs, and after that the XOR of their numbers: the arc itself whenever the
 * count is 1, which is the only time that it is needed.
 */
let sides = none<Ints>();
const BELOW = 2;
const ARCS = 1;

/** Leaves that were alone on their side of the saddle when their turn came, and wait for it to be fused away. */
let parked = none<Bytes>();

let arcs = 0;
let nodes = 0;
let steps = 0;
let limit = 0.0;
let bySize = false;
let fromBases = false;
let isQueueing = false;

export function reservePruning(arcCount: i32, nodeCount: i32): void {
  arcs = arcCount;
  nodes = nodeCount;
  forgetAll();
  arcDown = array<i32>(arcs);
  arcUp = array<i32>(arcs);
  nodeValue = array<f64>(nodes);
  arcWeight = array<f64>(arcs);
  nodeWeight = array<f64>(nodes);
  pruned = array<i32>(arcs);
  leaf = array<i32>(arcs);
  saddle = array<i32>(arcs);
  fusedBelow = array<i32>(arcs);
  fusedAbove = array<i32>(arcs);
  level = array<f64>(arcs);
  sides = array<i32>(4 * nodes);
  parked = array<u8>(nodes);
  isMissing = array<u8>(nodes);
  islandBase = array<f64>(nodes);
  // Each leaf is added at the start, and each step adds at most as many as it removes nodes.
  reserveQueue(2 * nodes, nodes);
}

function countSides(): void {
  clear(sides, 4 * nodes);
  for (let arc = 0; arc < arcs; arc++) {
    if (arcUp[arc] == NONE) continue;
    attach(4 * arcDown[arc], arc, 1);
    attach(4 * arcUp[arc] + BELOW, arc, 1);
  }
}

/** With a `change` of -1, detaches. */
function attach(side: i32, arc: i32, change: i32): void {
  sides[side] += change;
  sides[side + ARCS] ^= arc;
}

/** Prunes the least leaf arc, by size or height, until it reaches `upTo`, which NaN never is. Returns the steps taken. */
export function prune(size: bool, upTo: f64, bases: bool): i32 {
  limit = upTo;
  bySize = size;
  fromBases = bases;
  steps = 0;
  countSides();
  clear(parked, nodes);
  isQueueing = false;
  if (bySize) for (let side = 0; side < 4 * nodes; side += BELOW) if (isLeaf(side)) prunePairs(side);
  isQueueing = true;
  emptyQueue();
  for (let side = BELOW; side < 4 * nodes; side += 4) if (isLeaf(side)) offer(side);
  for (let side = 4 * nodes - 4; side >= 0; side -= 4) if (isLeaf(side)) offer(side);
  while (visitSome());
  return steps;
}

/**
 * Of two leaves that are alone on one side of a saddle, the smaller goes whatever else does, and only what is larger
 * waits for that. So it can go out of turn, in the order of memory. This follows the other leaf for as long as it can.
 */
function prunePairs(side: i32): void {
  while (true) {
    const arc = sides[side + ARCS];
    const saddleSide = sideAcross(arc, side);
    if (sides[saddleSide] != 2 || isMissing[saddleSide >> 2]) return;
    const rivalArc = sides[saddleSide + ARCS] ^ arc;
    const rival = sideAcross(rivalArc, saddleSide);
    if (!isLeaf(rival)) return;
    const key = measure(side);
    const rivalKey = measure(rival);
    if (!(min(key, rivalKey) < limit)) return;
    const goes = key < rivalKey || (key == rivalKey && swapTicket(side) < swapTicket(rival));
    remove(select(arc, rivalArc, goes), select(side, rival, goes), saddleSide, min(key, rivalKey));
    side = select(rival, side, goes);
  }
}

/** The side at an arc's other end. */
function sideAcross(arc: i32, side: i32): i32 {
  return 4 * (arcDown[arc] ^ arcUp[arc] ^ (side >> 2)) + (~side & BELOW);
}

/** Called by reference, and often, so that the JavaScript engine can swap in optimised code. False at the end. */
// biome-ignore lint/style/useConst: a constant would be inlined
let visitSome = (): bool => {
  for (let visits = 0; visits < 1024; visits++) {
    const entry = take();
    if (!exists(entry)) return false;
    if (upcomingSize > 1) prefetch(upcoming, upcomingSize);
    visit(entry);
  }
  return true;
};

/**
 * Each visit is a chain of cache misses. This follows the chains of many, a link at a time, so that their misses
 * overlap. WebAssembly cannot prefetch, so it reads, and stores what it read where that does no harm.
 */
function prefetch(chain: Ints, length: i32): void {
  for (let i = 0; i < length; i++) chain[i] = sides[min(chain[i], 8 * nodes - chain[i]) + ARCS];
  let read = 0;
  for (let i = 0; i < length; i++) read ^= arcDown[chain[i]] ^ arcUp[chain[i]];
  for (let i = 0; i < length; i++) read ^= readNode(arcDown[chain[i]]) ^ readNode(arcUp[chain[i]]);
  for (let i = 0; i < length; i++) {
    // These are arcs where the saddle will be fused, and any number elsewhere.
    const below = min(sides[4 * arcDown[chain[i]] + BELOW + ARCS], arcs - 1);
    const above = min(sides[4 * arcUp[chain[i]] + ARCS], arcs - 1);
    read ^= arcDown[below] ^ arcUp[below] ^ sides[4 * max(arcUp[above], 0)];
  }
  chain[0] = read;
}

function readNode(node: i32): i32 {
  return sides[4 * node] ^ load<i32>(nodeValue.address(node));
}

function isLeaf(side: i32): bool {
  return (sides[side] | (sides[side ^ BELOW] << 1)) == 1;
}

/** Turns a leaf's side into its place among equals, and back: maxima by rising id, and then minima by falling id. */
function swapTicket(side: i32): i32 {
  return side & BELOW ? side : 8 * nodes - side;
}

function measure(side: i32): f64 {
  const arc = sides[side + ARCS];
  const node = side >> 2;
  if (bySize) return arcWeight[arc] + nodeWeight[node];
  if (fromBases && isMissing[arcDown[arc] ^ arcUp[arc] ^ node]) return abs(nodeValue[node] - islandBase[node]);
  return abs(nodeValue[arcUp[arc]] - nodeValue[arcDown[arc]]);
}

function offer(side: i32): void {
  parked[side >> 2] = 0;
  const key = measure(side);
  if (isQueueing && !(key >= limit)) add(swapTicket(side), key);
}

/** A leaf arc only ever grows, so a queued leaf is left where it is, and moved back when its turn comes. */
function visit(entry: Entry): void {
  const side = swapTicket(entry.ticket);
  const arc = sides[side + ARCS];
  const saddleSide = sideAcross(arc, side);
  const key = measure(side);
  if (sides[saddleSide] < 2) parked[side >> 2] = 1;
  else if (key == entry.key) remove(arc, side, saddleSide, key);
  else if (!(key >= limit)) putBack(entry, key);
}

function remove(arc: i32, leafSide: i32, saddleSide: i32, key: f64): void {
  const step = steps++;
  pruned[step] = arc;
  leaf[step] = leafSide >> 2;
  saddle[step] = saddleSide >> 2;
  fusedBelow[step] = NONE;
  level[step] = key;
  arcUp[arc] = NONE;
  sides[leafSide] = 0;
  attach(saddleSide, arc, -1);
  if (bySize && !isMissing[saddleSide >> 2]) nodeWeight[saddleSide >> 2] += key;
  if (sides[saddleSide] != 1) return;
  if (sides[saddleSide ^ BELOW] == 0) offer(saddleSide);
  else if (sides[saddleSide ^ BELOW] == 1) fuse(saddleSide >> 2, step);
}

function fuse(node: i32, step: i32): void {
  const above = sides[4 * node + ARCS];
  const below = sides[4 * node + BELOW + ARCS];
  const bottom = arcDown[below];
  const top = arcUp[above];
  fusedBelow[step] = below;
  fusedAbove[step] = above;
  arcUp[below] = top;
  arcUp[above] = NONE;
  sides[4 * top + BELOW + ARCS] ^= above ^ below;
  sides[4 * node] = 0;
  sides[4 * node + BELOW] = 0;
  if (bySize) arcWeight[below] += arcWeight[above] + nodeWeight[node];
  if (parked[bottom]) offer(4 * bottom);
  if (parked[top]) offer(4 * top + BELOW);
}
