// Union-find over one side's leaves, by size and without path compression. So it is at most log n deep, other threads
// can search it while it changes, and what is left at the end is the merge tree cut into heavy paths: the path that
// starts at a leaf runs up to the height `until`, where it flows into `parent`.
import { Vector, vector } from '../runtime/vector';
import { Heap } from './heap';

/** A leaf's set. Once it has a parent, only `parent` and `until` mean anything. */
@unmanaged
export class LeafSet {
  parent: i32 = 0;
  /** The height of the last saddle that the set's growth came to. */
  until: i32 = 0;
  size: i32 = 0;
  /** Where a growth that ends at a saddle leaves its heap. */
  heap: Heap = changetype<Heap>(0);
}

@unmanaged
export class UnionFind {
  static create(leaves: i32): UnionFind {
    return changetype<UnionFind>(vector<v128>(leaves));
  }

  @inline
  at(leaf: i32): LeafSet {
    return changetype<LeafSet>(changetype<Vector<v128>>(this).address(leaf));
  }

  reset(leaf: i32): void {
    this.at(leaf).parent = leaf;
    this.at(leaf).size = 1;
  }

  @inline
  find(leaf: i32): i32 {
    for (let parent = this.at(leaf).parent; parent != leaf; parent = this.at(leaf).parent) leaf = parent;
    return leaf;
  }

  /** Takes two roots, and returns the one that stays a root. */
  unite(a: i32, b: i32): i32 {
    const larger = this.at(a).size < this.at(b).size ? b : a;
    const smaller = a ^ b ^ larger;
    this.at(larger).size += this.at(smaller).size;
    this.at(smaller).parent = larger;
    return larger;
  }

  /** The path on which the way from `leaf` to the root passes `height`. */
  pathAt(leaf: i32, height: i32): i32 {
    while (this.at(leaf).until <= height) leaf = this.at(leaf).parent;
    return leaf;
  }
}
