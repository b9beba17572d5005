// A Fibonacci heap: constant-time insertion and melding, logarithmic removal of the least key. A growth never lowers
// a key, so nodes need no parent, no mark and no backward link.
import { allocatePrivate, claim } from '../runtime/arena';
import { exists, none, Vector } from '../runtime/vector';

/**
 * A heap is its least node, or none.
 *
 *   least -next-> root -next-> root -next-> least     the roots form a ring
 *     |child
 *     node -next-> node -next-> none                  a node's children form a list
 */
@unmanaged
export class Heap {
  key: i32 = 0;
  vertex: i32 = 0;
  next: Heap = none<Heap>();
  child: Heap = none<Heap>();
  degree: i32 = 0;
}

const NODES_AT_ONCE = 4096;

// This thread's spare nodes. A node goes to whichever thread pops it.
let freeNodes = none<Heap>();
let fresh: usize = 0;
let freshEnd: usize = 0;
/** While roots are being linked: the one of each degree. */
let byDegree = none<Vector<Heap>>();

/** Nodes are claimed from the arena, so heaps last until the claims are released. */
export function openHeaps(): void {
  freeNodes = none<Heap>();
  fresh = freshEnd = 0;
  byDegree = changetype<Vector<Heap>>(allocatePrivate(32 * sizeof<usize>()));
}

function newNode(): Heap {
  const spare = freeNodes;
  if (exists(spare)) {
    freeNodes = spare.next;
    return spare;
  }
  if (fresh == freshEnd) {
    fresh = claim(NODES_AT_ONCE * offsetof<Heap>());
    freshEnd = fresh + NODES_AT_ONCE * offsetof<Heap>();
  }
  fresh += offsetof<Heap>();
  return changetype<Heap>(fresh - offsetof<Heap>());
}

/** Splices the two rings. */
export function meld(a: Heap, b: Heap): Heap {
  if (!exists(a)) return b;
  if (!exists(b)) return a;
  const afterA = a.next;
  a.next = b.next;
  b.next = afterA;
  return select<Heap>(b, a, b.key < a.key);
}

export function push(heap: Heap, key: i32, vertex: i32): Heap {
  const node = newNode();
  node.vertex = vertex;
  return insert(heap, node, key);
}

/** Adds a node that the caller owns. */
export function insert(heap: Heap, node: Heap, key: i32): Heap {
  node.key = key;
  node.next = node;
  node.child = none<Heap>();
  node.degree = 0;
  return meld(heap, node);
}

/** Links each tree from `first` up to `end` with any of equal degree. `taken` has a bit for each degree in use. */
function consolidate(first: Heap, end: Heap, taken: i32): i32 {
  const table = byDegree;
  for (let next = first; next != end; ) {
    let root = next;
    let degree = root.degree;
    next = root.next;
    for (; taken & (1 << degree); degree++) {
      const other = table[degree];
      const otherWins = other.key < root.key;
      const loser = select<Heap>(root, other, otherWins);
      root = select<Heap>(other, root, otherWins);
      loser.degree = degree;
      loser.next = root.child;
      root.child = loser;
      taken ^= 1 << degree;
    }
    root.degree = degree;
    table[degree] = root;
    taken |= 1 << degree;
  }
  return taken;
}

/** Removes the least node, and returns the heap without it. */
export function pop(heap: Heap): Heap {
  const rest = withoutLeast(heap);
  heap.next = freeNodes;
  freeNodes = heap;
  return rest;
}

/** The same, for a node that the caller owns. */
export function withoutLeast(heap: Heap): Heap {
  let taken = consolidate(heap.next, heap, consolidate(heap.child, none<Heap>(), 0));
  if (taken == 0) return none<Heap>();

  const first = byDegree[ctz(taken)];
  let least = first;
  let last = first;
  for (taken &= taken - 1; taken; taken &= taken - 1) {
    const root = byDegree[ctz(taken)];
    last.next = root;
    last = root;
    least = select<Heap>(root, least, root.key < least.key);
  }
  last.next = first;
  return least;
}
