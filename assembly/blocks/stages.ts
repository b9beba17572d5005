// The way from each leaf of a block to its root, as a chain of **stages**: first twig arcs, and then kept paths.
import { Ints, none } from '../runtime/vector';
import { pushed } from './stack';

@unmanaged
export class Stage {
  /** The height at which the next takes over. */
  end: i64 = 0;
  /** The whereabouts of its vertices. */
  where: i32 = 0;
  next: Stage = changetype<Stage>(0);
}

let stages = none<Ints>();
let used = 0;

/** Each leaf has two stages at most. */
export function openStages(leaves: i32): void {
  stages = pushed<i32>(2 * leaves * i32(offsetof<Stage>() >> 2));
  used = 0;
}

/** Returns the first of so many new stages, which follow one another in memory. */
export function addStages(count: i32): Stage {
  used += count;
  return stageAfter(changetype<Stage>(stages), used - count);
}

export function stageAfter(first: Stage, count: i32): Stage {
  return changetype<Stage>(changetype<usize>(first) + usize(count) * offsetof<Stage>());
}
