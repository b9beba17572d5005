// Once the tree is simplified, most neighbouring arcs of a path have one label. They become one slot of the search.
import { arcOfSlot, arcOfTwigArc, course, NO_NODE, search, setArcTables } from '../output/assembly';
import { filter } from '../runtime/scan';
import { parallel } from '../runtime/team';
import { GRAIN, Ints, Longs, none, vector } from '../runtime/vector';

let slots = none<Ints>();
let places = none<Longs>();
let vertices = none<Ints>();
let labels = none<Ints>();
/** The new index of each slot that stays. */
let renumbered = none<Ints>();

function stays(slot: i32): bool {
  if (slot == 0 || course[slot] == NO_NODE || course[slot - 1] == NO_NODE) return true;
  return arcOfSlot[slot] != arcOfSlot[slot - 1];
}

function moveSlots(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    places[i] = search.places[slots[i]];
    vertices[i] = search.vertices[slots[i]];
    labels[i] = arcOfSlot[slots[i]];
    renumbered[slots[i]] = i;
  }
}

function movePaths(from: i32, to: i32): void {
  const firstSlot = search.firstSlot;
  for (let path = from; path < to; path++)
    firstSlot[path] = path == firstSlot.length - 1 ? slots.length : renumbered[firstSlot[path]];
}

export function shortenPaths(): void {
  slots = filter(search.places.length, stays);
  places = vector<i64>(slots.length);
  vertices = vector<i32>(slots.length);
  labels = vector<i32>(slots.length);
  renumbered = vector<i32>(search.places.length);
  parallel(slots.length, GRAIN, moveSlots);
  parallel(search.firstSlot.length, GRAIN, movePaths);
  search.places = places;
  search.vertices = vertices;
  setArcTables(labels, arcOfTwigArc);
}
