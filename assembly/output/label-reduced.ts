// Turns the whereabouts that the reduced method left into labels.
import { Way, ways } from '../blocks/summary';
import { fetchedKeys, fetchedLowKeys, placeAt } from '../field/order';
import { allocatePrivate } from '../runtime/arena';
import { Ints, none } from '../runtime/vector';
import { arcOfTwigArc } from './assembly';
import { forgetArcs, knownArcAt, knownArcs } from './known-arcs';
import { finishLocating, locate } from './locate';
import { route, routeHigh, routeLow } from './routes';

/** The last route that was taken along a way, and the places for which it holds. */
@unmanaged
class Route {
  low: i64 = 0;
  high: i64 = 0;
  way: i32 = 0;
  path: i32 = 0;
}

const ROUTE_BITS = 10;
/** So many vertices are looked up before those that are not known are searched for, and become known. */
const STRETCH = 256;

let routes: usize = 0;
/** The vertices of a stretch that still lack their arcs, as indices into the run. */
let pending = none<Ints>();

export function prepareReducedLabels(): void {
  routes = allocatePrivate(offsetof<Route>() << ROUTE_BITS);
  pending = changetype<Ints>(allocatePrivate(4 * (STRETCH + 1)));
  forgetArcs();
}

function routeAt(table: usize, way: i32): Route {
  return changetype<Route>(table + offsetof<Route>() * ((u32(way) * 0x9e3779b1) >> (32 - ROUTE_BITS)));
}

function holds(known: Route, way: i32, place: i64): i32 {
  return i32(known.way == way) & i32(known.low < place) & i32(place < known.high);
}

function pathAlong(index: i32, place: i64, v: i32): i32 {
  const known = routeAt(routes, index);
  if (holds(known, index, place)) return known.path;
  const way = ways.at<Way>(index);
  known.way = index;
  known.path = route(way.join, way.split, place, v);
  known.low = routeLow;
  known.high = routeHigh;
  return known.path;
}

/** Labels the vertices on twigs, and lists the others. */
function labelTwigs(run: Ints, start: i32, end: i32): i32 {
  const list = pending;
  const twigArcs = arcOfTwigArc;
  let count = 0;
  for (let i = start; i < end; i++) {
    const where = run[i];
    list[count] = i;
    count += i32(where >= 0);
    run[i] = select<i32>(where, twigArcs[~where & (where >> 31)], where >= 0);
  }
  return count;
}

/** Labels the listed vertices whose routes and arcs are known, and keeps the others in the list. */
function labelKnown(run: Ints, first: i32, count: i32): i32 {
  const list = pending;
  const keys = fetchedKeys();
  const lowKeys = fetchedLowKeys();
  const routeTable = routes;
  const arcTable = knownArcs;
  let left = 0;
  for (let k = 0; k < count; k++) {
    const i = list[k];
    const way = run[i];
    const place = placeAt(keys, lowKeys, i, first + i);
    const taken = routeAt(routeTable, way);
    const known = knownArcAt(arcTable, taken.path, place);
    const isKnown =
      holds(taken, way, place) & i32(known.path == taken.path) & i32(known.low < place) & i32(place < known.high);
    run[i] = select<i32>(known.arc, way, isKnown);
    list[left] = i;
    left += isKnown ^ 1;
  }
  return left;
}

export function labelReducedRun(labels: Ints, from: i32, to: i32): void {
  const run = labels.from(from);
  for (let start = 0; start < to - from; start += STRETCH) {
    const count = labelKnown(run, from, labelTwigs(run, start, min(start + STRETCH, to - from)));
    for (let k = 0; k < count; k++) {
      const i = pending[k];
      const place = placeAt(fetchedKeys(), fetchedLowKeys(), i, from + i);
      locate(pathAlong(run[i], place, from + i), place, from + i, run.address(i));
    }
    finishLocating();
  }
}
