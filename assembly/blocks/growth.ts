// FTC within a block, on one thread: a growth from each leaf, with its own Fibonacci heap, and then the trunk.
// A growth takes its lowest edge. If the growth at the other end has come to that edge too, it takes over that one's
// heap and goes on, and otherwise it stops there. A heap holds one node for each leaf, keyed by the leaf's next edge.
import { Heap, insert, meld, withoutLeast } from '../ftc/heap';
import { NONE } from '../job';
import { exists, Ints, none } from '../runtime/vector';
import { heightOf } from './block';
import { edgeCount, edgeVertex, ends, findEdges } from './saddles';
import { popTo, pushed, stackTop } from './stack';
import { FINISHED, Path, Sweep } from './sweep';

/** A path into which more leaves flow is kept, so that the arcs of the others can be searched one by one. */
const LARGEST_TWIG = 32;
/** A set with a port outweighs those without, so that its path goes on and theirs can be finished. */
const PORT_WEIGHT = 1 << 20;

/** A leaf's heap node, whose key is 2 * edge + end, and its entry in a union-find without path compression. */
@unmanaged
class Growth extends Heap {
  parent: Growth = changetype<Growth>(0);
  heap: Heap = changetype<Heap>(0);
  /** The leaves in its set, plus PORT_WEIGHT if one has a port. */
  weight: i32 = 0;
}

let growths = none<Ints>();
/** For each end of an edge, the next one at the same leaf. */
let following = none<Ints>();
/** The leaf whose path ends at each edge. */
let ending = none<Ints>();

function growthAt(all: Ints, leaf: i32): Growth {
  return changetype<Growth>(changetype<usize>(all) + usize(leaf) * offsetof<Growth>());
}

function rootOf(growth: Growth): Growth {
  for (let parent = growth.parent; parent != growth; parent = growth.parent) growth = parent;
  return growth;
}

function prepare(sweep: Sweep): void {
  const all = growths;
  const leaves = ends;
  const next = following;
  let deepest = i64.MAX_VALUE;
  for (let leaf = 0; leaf < sweep.leafCount; leaf++) {
    const growth = growthAt(all, leaf);
    growth.heap = insert(none<Heap>(), growth, NONE);
    growth.vertex = leaf;
    growth.parent = growth;
    growth.weight = 1;
    const path = sweep.path(leaf);
    path.eldest = heightOf(sweep.side, path.vertex);
    if (path.eldest > deepest) continue;
    deepest = path.eldest;
    sweep.trunk = path;
  }
  for (let i = 0; i < sweep.portCount; i++) growthAt(all, sweep.leafAt(sweep.ports[i])).weight = PORT_WEIGHT + 1;
  for (let end = 2 * edgeCount - 1; end >= 0; end--) {
    const growth = growthAt(all, leaves[end]);
    next[end] = growth.key;
    growth.key = end;
  }
}

function grow(set: Growth, trunk: Growth): void {
  const all = growths;
  const leaves = ends;
  const next = following;
  let heap = set.heap;
  for (;;) {
    const other = rootOf(growthAt(all, leaves[heap.key ^ 1]));
    if (other != set) {
      if (other == trunk || other.heap.key != (heap.key ^ 1)) break;
      const larger = select<Growth>(other, set, other.weight > set.weight);
      const smaller = select<Growth>(set, other, other.weight > set.weight);
      ending[heap.key >> 1] = smaller.vertex;
      heap = meld(heap, other.heap);
      larger.weight += smaller.weight & (PORT_WEIGHT - 1);
      smaller.parent = larger;
      set = larger;
    }
    const node = heap;
    let end = next[node.key];
    while (end != NONE && rootOf(growthAt(all, leaves[end ^ 1])) == set) end = next[end];
    heap = withoutLeast(heap);
    if (end != NONE) heap = insert(heap, node, end);
  }
  set.heap = heap;
}

/** Every growth that still waits does so on the deepest leaf's path, which is the trunk. */
function attachToTrunk(sweep: Sweep, trunk: Growth): void {
  const all = growths;
  for (let leaf = 0; leaf < sweep.leafCount; leaf++) {
    const growth = growthAt(all, leaf);
    if (growth.parent != growth || growth == trunk) continue;
    growth.parent = trunk;
    ending[growth.heap.key >> 1] = leaf;
  }
}

function describePaths(sweep: Sweep): void {
  const all = growths;
  const byEnd = sweep.byEnd;
  const edges = ending;
  let count = 0;
  for (let edge = 0, total = edgeCount; edge < total; edge++) {
    byEnd[count] = edge;
    count += i32(edges[edge] != NONE);
  }
  const trunk = sweep.trunk;
  const trunkHeight = sweep.trunkHeight;
  trunk.end = i64.MAX_VALUE;
  trunk.parent = none<Path>();
  trunk.way = 0;
  // Parents come first.
  for (let i = count - 1; i >= 0; i--) {
    const leaf = edges[byEnd[i]];
    const growth = growthAt(all, leaf);
    const path = sweep.path(leaf);
    path.end = heightOf(sweep.side, edgeVertex[byEnd[i]]);
    path.parent = sweep.path(growth.parent.vertex);
    path.way = FINISHED;
    trunkHeight[leaf] = select<i64>(path.end, trunkHeight[growth.parent.vertex], path.parent == trunk);
    byEnd[i] = leaf;
    if ((growth.weight & (PORT_WEIGHT - 1)) > LARGEST_TWIG) keep(path);
  }
}

/** Keeps a path for the skeleton, and with it the rest of the way to the root. */
export function keep(path: Path): void {
  for (; exists(path) && path.way == FINISHED; path = path.parent) path.way = 0;
}

/** The edges are needed only here. */
export function growBlock(sweep: Sweep): void {
  const leaves = sweep.leafCount;
  sweep.byEnd = pushed<i32>(leaves);
  sweep.trunkHeight = pushed<i64>(leaves);
  const before = stackTop;
  findEdges(sweep);
  growths = pushed<i32>(leaves * i32(offsetof<Growth>() >> 2));
  following = pushed<i32>(2 * edgeCount);
  ending = pushed<i32>(edgeCount);
  memory.fill(ending.address(0), 0xff, edgeCount << 2);
  prepare(sweep);
  const trunk = growthAt(growths, sweep.leafAt(sweep.trunk.vertex));
  sweep.trunkHeight[trunk.vertex] = i64.MIN_VALUE;
  for (let leaf = 0; leaf < leaves; leaf++) {
    const growth = growthAt(growths, leaf);
    // A leaf stands at its lowest edge from the start, so an earlier growth may have taken it in.
    if (growth.parent == growth && (growth.weight & (PORT_WEIGHT - 1)) == 1 && growth != trunk) grow(growth, trunk);
  }
  attachToTrunk(sweep, trunk);
  describePaths(sweep);
  popTo(before);
}
