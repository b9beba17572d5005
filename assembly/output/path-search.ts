// Finds the arc of a monotone path that spans a vertex's value.
import { FETCHED, fetchedPlace, fetchListed } from '../field/order';
import { fieldVertexOf } from '../ftc/graph';
import { graphVertexOf } from '../ftc/nodes';
import { Paths } from '../ftc/paths';
import { createPrivate } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { Ints, Longs, none, vector } from '../runtime/vector';

@unmanaged
export class PathSearch {
  firstSlot: Ints = none<Ints>();
  /** The place and the field vertex of the node in each slot. */
  places: Longs = none<Longs>();
  vertices: Ints = none<Ints>();

  /** The last slot, bar the path's top one, whose node precedes `v`; the first if none does. */
  @inline
  slotBelow(path: i32, place: i64, v: i32): i32 {
    const places = this.places;
    let slot = this.firstSlot[path];
    for (let span = this.firstSlot[path + 1] - 1 - slot; span > 1; ) {
      const half = span >> 1;
      slot += half & -i32(places[slot + half] < place);
      span -= half;
    }
    return places[slot + 1] == place ? this.amongTies(path, slot, place, v) : slot;
  }

  /** Goes on from `slot` through the nodes that have the same place as `v`. */
  amongTies(path: i32, slot: i32, place: i64, v: i32): i32 {
    for (let span = this.firstSlot[path + 1] - 1 - slot; span > 1; ) {
      const half = span >> 1;
      if (this.places[slot + half] == place && this.vertices[slot + half] < v) slot += half;
      span -= half;
    }
    return slot;
  }
}

let source = none<Paths>();
let search = none<PathSearch>();

function describeSlots(from: i32, to: i32): void {
  const vertices = search.vertices;
  for (let slot = from; slot < to; slot++) vertices[slot] = fieldVertexOf(graphVertexOf(source.nodeIn[slot]));
  fetchListed(vertices.address(from), 1, to - from);
  for (let slot = from; slot < to; slot++) search.places[slot] = fetchedPlace(slot - from, vertices[slot]);
}

export function prepareSearch(paths: Paths): PathSearch {
  source = paths;
  search = createPrivate<PathSearch>();
  search.firstSlot = paths.firstSlot;
  search.places = vector<i64>(paths.nodeIn.length);
  search.vertices = vector<i32>(paths.nodeIn.length);
  parallel(paths.nodeIn.length, FETCHED, describeSlots);
  return search;
}
