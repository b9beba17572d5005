// A **crossing** is an edge that may lead from one catchment to another. Each task keeps its own list of them.
import { wide } from '../field/keys';
import { Kind, kind } from '../job';
import { claim } from '../runtime/arena';
import { Records } from '../runtime/records';
import { filled, Ints, none } from '../runtime/vector';
import { depths } from './depths';

/** Crossings are in the order of `place`, then of the depth and the id of `vertex`, and last of their addresses: see {@link comesFirst}. */
@unmanaged
export class Crossing {
  /** Greater is higher. */
  place: i64 = 0;
  /** The lower end, and the higher. */
  vertex: i32 = 0;
  neighbour: i32 = 0;
  /** The sets that they are in. */
  from: i32 = 0;
  to: i32 = 0;

  /** The upper half of `place`. */
  @inline
  get key(): i32 {
    return load<i32>(changetype<usize>(this), 4);
  }
}

export const CROSSING_BYTES: usize = 24;

/** For each task, the address of its first crossing and that after its last. */
export let lists = none<Ints>();

let draft = none<Records>();

export function expectCrossings(tasks: i32): void {
  lists = filled<i32>(2 * tasks, 0);
  draft = Records.create(CROSSING_BYTES);
}

/** Those of one vertex that tie in `place` must be added one after another, the highest neighbour first. */
export function addCrossing(place: i64, vertex: i32, neighbour: i32): void {
  const crossing = draft.add<Crossing>();
  crossing.place = place;
  crossing.vertex = vertex;
  crossing.neighbour = neighbour;
}

export function commitCrossings(task: i32): void {
  const bytes = CROSSING_BYTES * draft.count;
  const start = claim(bytes);
  memory.copy(start, draft.words.address(0), bytes);
  lists[2 * task] = i32(start);
  lists[2 * task + 1] = i32(start + bytes);
  draft.count = 0;
}

export function comesFirst(crossing: Crossing, other: Crossing): bool {
  if (crossing.place != other.place) return crossing.place > other.place;
  if (wide && depths[crossing.vertex] != depths[other.vertex]) return depths[crossing.vertex] < depths[other.vertex];
  if (crossing.vertex != other.vertex) return crossing.vertex > other.vertex != (kind == Kind.Join);
  return changetype<usize>(crossing) < changetype<usize>(other);
}
