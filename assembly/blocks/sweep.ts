// What is known of one side's merge tree within the block. "Lower" and "deeper" are meant by the side's height.
import { JOIN } from '../job';
import { createPrivate } from '../runtime/arena';
import { Ints, Longs, none, Shorts } from '../runtime/vector';
import { heightOf } from './block';
import { Stage } from './stages';

/** The monotone path that starts at a leaf, and flows into its parent at a saddle. The trunk has no end. */
@unmanaged
export class Path {
  /** The height of the saddle. */
  end: i64 = 0;
  /** The height of the deepest leaf that has flowed in so far, its own included. */
  eldest: i64 = 0;
  parent: Path = changetype<Path>(0);
  /** The leaf. */
  vertex: i32 = 0;
  /** A kept path's way. It is FINISHED for the others. */
  way: i32 = 0;
  /** A finished path's twig. */
  twig: i32 = 0;
  /** Its stage so far. */
  stage: Stage = changetype<Stage>(0);
}

export const FINISHED = -1;

@unmanaged
export class Sweep {
  side: i32 = 0;
  /** Each vertex's lower neighbours, as a mask. */
  lower: Shorts = none<Shorts>();
  /** Each vertex's patch, and each patch's leaf. A descending path leads from the vertex to that leaf. */
  patchOf: Ints = none<Ints>();
  leafOf: Ints = none<Ints>();
  patchCount: i32 = 0;
  paths: Ints = none<Ints>();
  leafCount: i32 = 0;
  trunk: Path = changetype<Path>(0);
  /** The stage at which each leaf starts. */
  firstStages: Stage = changetype<Stage>(0);
  /** The leaves but the trunk's, in the order in which their paths end. */
  byEnd: Ints = none<Ints>();
  /** For each leaf, the height of the saddle at which its way to the root reaches the trunk. */
  trunkHeight: Longs = none<Longs>();
  /** The vertices of shared faces that have no lower neighbour in their face. */
  ports: Ints = none<Ints>();
  portCount: i32 = 0;

  @inline
  path(leaf: i32): Path {
    return changetype<Path>(changetype<usize>(this.paths) + usize(leaf) * offsetof<Path>());
  }

  @inline
  leafAt(v: i32): i32 {
    return this.leafOf[this.patchOf[v]];
  }

  /** The path that `v` lies on. A saddle lies on the path that goes on. */
  @inline
  pathAt(v: i32): Path {
    const height = heightOf(this.side, v);
    let path = this.path(this.leafAt(v));
    while (path.end <= height) path = path.parent;
    return path;
  }
}

let joinSweep = none<Sweep>();
let splitSweep = none<Sweep>();

export function sweepOf(side: i32): Sweep {
  return side == JOIN ? joinSweep : splitSweep;
}

export function openSweeps(): void {
  joinSweep = createPrivate<Sweep>();
  splitSweep = createPrivate<Sweep>();
  splitSweep.side = 1;
}
