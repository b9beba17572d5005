// Steps 3 and 4: a growth visits vertices by rising height from its own heap. At a saddle, the last growth to arrive
// takes over the others' heaps and sets, and goes on. "Lower" and "upper" are meant by the side's height.
import { reachClaims } from '../runtime/arena';
import { poll } from '../runtime/team';
import { exists, none } from '../runtime/vector';
import { edgesOf, listNeighbours, neighbours, pieceOf } from './graph';
import { Heap, meld, pop, push } from './heap';
import { isNode, MergeTree, mergeTreeOf } from './merge-tree';
import { heightOf, rank } from './ranks';

const VISITS_BETWEEN_POLLS = 4096;

/** Unites the sets that meet at a saddle, whose `count` neighbours are listed, and melds their heaps. */
function mergeAtSaddle(tree: MergeTree, side: i32, set: i32, height: i32, count: i32): i32 {
  const sets = tree.sets;
  let heap = sets.at(set).heap;
  reachClaims();
  for (let i = 0; i < count; i++) {
    const u = neighbours[i];
    if (heightOf(side, rank[u]) > height) continue;
    const other = sets.find(tree.owner[u] - 1);
    if (other == set) continue;
    heap = meld(heap, sets.at(other).heap);
    set = sets.unite(set, other);
  }
  sets.at(set).heap = heap;
  return set;
}

/**
 * Grows from `leaf` until it has to wait at a saddle, or finds that it is its piece's last growth and leaves the rest
 * to the trunk. `unreported` growths of the piece have ended on this thread but still count as active.
 */
export function grow(side: i32, leaf: i32, unreported: i32): void {
  const tree = mergeTreeOf(side);
  const edges = edgesOf(side);
  const sets = tree.sets;
  const owner = tree.owner;
  const ranks = rank;
  let v = tree.leaves[leaf];
  let height = heightOf(side, ranks[v]);
  let set = leaf;
  let heap = none<Heap>();
  const piece = pieceOf(v);

  for (let visits = 1; ; visits++) {
    const count = listNeighbours(edges, v);
    const list = neighbours;
    let lower = 0;
    let own = 0;
    for (let i = 0; i < count; i++) {
      const u = list[i];
      if (heightOf(side, ranks[u]) > height) continue;
      const visitor = owner[u] - 1;
      lower++;
      own += i32(visitor == set || (visitor >= 0 && sets.find(visitor) == set));
    }
    if (own < lower) {
      isNode[v] = 1;
      sets.at(set).heap = heap;
      sets.at(set).until = height;
      // The atomic addition also publishes this growth's work to the one that goes on.
      if (tree.arrived.add(v, own) + own < lower) return;
      set = mergeAtSaddle(tree, side, set, height, count);
      heap = sets.at(set).heap;
    }
    owner[v] = set + 1;
    if (atomic.load<i32>(tree.active.address(piece)) - unreported == 1) break;

    for (let i = 0; lower < count && i < count; i++) {
      const u = list[i];
      const key = heightOf(side, ranks[u]);
      if (key < height || owner[u] == ~set) continue;
      owner[u] = ~set;
      heap = push(heap, key, u);
    }
    // Melded heaps can hold a vertex more than once.
    while (exists(heap) && heap.key <= height) heap = pop(heap);
    if (!exists(heap)) break;
    v = heap.vertex;
    height = heap.key;
    if (visits % VISITS_BETWEEN_POLLS == 0) poll();
  }
  tree.trunk[piece] = set;
  sets.at(set).until = i32.MAX_VALUE;
}
