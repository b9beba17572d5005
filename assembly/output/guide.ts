// A first guess for the search of a path, which spares most of its halvings. The path's range of places is cut into
// equal buckets, two at most for each arc, and each bucket knows the last slot that lies below it.
import { parallel } from '../runtime/team';
import { GRAIN, none, Vector, vector } from '../runtime/vector';
import { PathSearch } from './path-search';

@unmanaged
export class Guide {
  /** Where the first bucket starts. Lower places count as in it. */
  low: i64 = 0;
  /** The address of the first bucket. A bucket holds the address of a slot's place. */
  buckets: usize = 0;
  /** The logarithm of a bucket's width. */
  shift: i32 = 0;

  /** The address of the bucket for `place`, which must not lie above the path. */
  @inline
  bucketOf(place: i64): usize {
    return this.buckets + (usize(u64(max(place, this.low) - this.low) >> this.shift) << 2);
  }
}

let search = none<PathSearch>();
let guides = none<Vector<v128>>();
let buckets = none<Vector<usize>>();

function guidePaths(from: i32, to: i32): void {
  const places = search.places;
  for (let path = from; path < to; path++) {
    const guide = changetype<Guide>(guides.address(path));
    const first = search.firstSlot[path];
    const arcs = search.firstSlot[path + 1] - 1 - first;
    // A background of zero is very far below the other keys of floats, and would leave most buckets empty.
    guide.low = places[first + (arcs >> 6)];
    guide.buckets = buckets.address(2 * first);
    guide.shift = max(0, 64 - i32(clz(places[first + arcs] - guide.low)) - (32 - clz(arcs)));
    store<usize>(guide.buckets, places.address(first));
    for (let slot = first, bucket = guide.buckets; slot < first + arcs; slot++) {
      const last = guide.bucketOf(places[slot + 1]) + (slot + 1 == first + arcs ? 4 : 0);
      for (; bucket < last; bucket += 4) store<usize>(bucket + 4, places.address(slot));
    }
  }
}

/** A guide for each path. */
export function prepareGuides(pathSearch: PathSearch, paths: i32): Vector<v128> {
  search = pathSearch;
  guides = vector<v128>(paths);
  buckets = vector<usize>(2 * search.places.length);
  parallel(paths, GRAIN / 16, guidePaths);
  return guides;
}
