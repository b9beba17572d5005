// What the blocks leave behind. Their vertices are field vertices once they are committed.
//
// A **twig** is a subtree that no other block can change: its region touches no shared face, and in a contour tree it
// holds no saddle of the other side. Its arcs are final. The paths that are left are **kept**. They make up the
// **skeleton**, a small graph on which FTC runs again, and the twigs are then hung on that graph's tree.
import { Records } from '../runtime/records';
import { Ints, none } from '../runtime/vector';

/**
 * The leaves of the kept paths that a vertex lies on, by side. In the tree, the way from one to the other passes the
 * vertex's height only once, at the vertex. Later they are replaced by their paths in the skeleton's tree.
 */
@unmanaged
export class Way {
  join: i32 = 0;
  split: i32 = 0;

  @inline
  get leaves(): Ints {
    return changetype<Ints>(this);
  }
}

/** A vertex of the skeleton. On its side it has an edge to its way's leaf, and one to `leaf` unless that is NONE. */
@unmanaged
export class Joint {
  vertex: i32 = 0;
  way: i32 = 0;
  side: i32 = 0;
  leaf: i32 = 0;
}

@unmanaged
export class Twig {
  /** Where it hangs. */
  saddle: i32 = 0;
  /** The saddle's way, and later its path in the skeleton's tree. */
  way: i32 = 0;
  /** Its deepest leaf. */
  tip: i32 = 0;
  side: u8 = 0;
  /** Whether nothing that it joins within the block is strictly deeper. */
  eldest: bool = false;
  /** Whether it is part of the tree. One that simplifying would remove anyway can be left out. */
  hung: bool = false;
  /** Whether one arc from its tip to its saddle stands for it there, since simplifying would remove all its others. */
  collapsed: bool = false;
}

/** It leads away from the leaves. One whose ends are the same, as at a multi-saddle, is no arc. */
@unmanaged
export class TwigArc {
  from: i32 = 0;
  to: i32 = 0;
  twig: i32 = 0;
}

export let ways = none<Records>();
export let joints = none<Records>();
export let twigs = none<Records>();
export let twigArcs = none<Records>();
/** For each field vertex, its way, or as ~index its twig arc. Its label takes that place in the end. */
export let whereabouts = none<Ints>();

/** The lists start empty. A mesh has no twigs, and the direct method has only whereabouts. */
export function openSummary(perVertex: Ints): void {
  ways = Records.create(offsetof<Way>());
  joints = Records.create(offsetof<Joint>());
  twigs = Records.create(offsetof<Twig>());
  twigArcs = Records.create(offsetof<TwigArc>());
  whereabouts = perVertex;
}
