// A merge tree as its arcs' parents. The root has an arc of its own, the last, so that each arc stands for the node at its top.
import { Ints, none, Vector } from '../runtime/vector';
import { array, clear, forgetAll } from '../tree/memory';
import { isAbove, keyOf, NONE, setSign } from './order';

// The tree as the engine gives it. Its room is free once the tree is rooted.
export let nodeVertex = none<Ints>();
export let nodeValue = none<Vector<f64>>();
export let upper = none<Ints>();
export let lower = none<Ints>();

export let root = 0;
/** The vertex at each arc's top, and its key. Other vertices may follow those of the arcs. */
export let top = none<Ints>();
export let key = none<Vector<f64>>();
/** The arc below each arc, or NONE. */
export let parent = none<Ints>();
/** The arcs, each before its parent. */
export let order = none<Ints>();

/** For a connected tree of so many arcs, and so many vertices that follow their tops. */
export function reserveRooted(sign: f64, arcs: i32, others: i32): void {
  forgetAll();
  setSign(sign);
  root = arcs;
  top = array<i32>(arcs + 1 + others);
  key = array<f64>(arcs + 1 + others);
  parent = array<i32>(arcs + 1);
  order = array<i32>(arcs + 2);
  nodeVertex = array<i32>(arcs + 1);
  nodeValue = array<f64>(arcs + 1);
  upper = array<i32>(arcs + 1);
  lower = array<i32>(arcs + 1);
}

/** Whether one entry of `top` is above another. */
export function isHigher(one: i32, other: i32): i32 {
  return inline.always(isAbove(key[one], top[one], key[other], top[other]));
}

function linkArcs(): void {
  const arcUnder = order;
  memory.fill(arcUnder.address(0), u8(NONE), usize(root + 1) << 2);
  for (let arc = 0; arc < root; arc++) arcUnder[upper[arc]] = arc;
  let rootNode = 0;
  while (arcUnder[rootNode] != NONE) rootNode++;
  arcUnder[rootNode] = root;
  upper[root] = rootNode;
  for (let arc = 0; arc <= root; arc++) {
    top[arc] = nodeVertex[upper[arc]];
    key[arc] = inline.always(keyOf(nodeValue[upper[arc]]));
  }
  for (let arc = 0; arc < root; arc++) parent[arc] = arcUnder[lower[arc]];
  parent[root] = NONE;
}

/** The leaves come first, and any other arc once its last child has had its turn. */
function sortLeavesFirst(): void {
  const waiting = upper;
  const queue = order;
  const below = parent;
  clear(waiting, root + 1);
  for (let arc = 0; arc < root; arc++) waiting[below[arc]] += 1;
  let count = 0;
  for (let arc = 0; arc <= root; arc++) {
    queue[count] = arc;
    count += i32(waiting[arc] == 0);
  }
  for (let i = 0; i < root; i++) {
    const arc = below[queue[i]];
    const left = waiting[arc] - 1;
    waiting[arc] = left;
    queue[count] = arc;
    count += i32(left == 0);
  }
}

export function rootTree(): void {
  linkArcs();
  sortLeavesFirst();
  forgetAll(nodeVertex.address(0));
}
