// Turns the whereabouts that the blocks left into labels.
import { Way, ways } from '../blocks/summary';
import { FETCHED, fetchedKeys, fetchedLowKeys, placeAt } from '../field/order';
import { allocatePrivate } from '../runtime/arena';
import { Ints, none } from '../runtime/vector';
import { arcOfTwigArc } from './assembly';
import { locate } from './locate';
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

let routes: usize = 0;
/** The vertices of a run that are on no twig, as indices into it. */
let onWays = none<Ints>();

export function prepareBlockLabels(): void {
  routes = allocatePrivate(offsetof<Route>() << ROUTE_BITS);
  onWays = changetype<Ints>(allocatePrivate(4 * (FETCHED + 1)));
}

function pathAlong(table: usize, index: i32, place: i64, v: i32): i32 {
  const known = changetype<Route>(table + offsetof<Route>() * ((u32(index) * 0x9e3779b1) >> (32 - ROUTE_BITS)));
  if (i32(known.way == index) & i32(known.low < place) & i32(place < known.high)) return known.path;
  const way = ways.at<Way>(index);
  known.way = index;
  known.path = route(way.join, way.split, place, v);
  known.low = routeLow;
  known.high = routeHigh;
  return known.path;
}

export function labelBlockRun(labels: Ints, from: i32, to: i32): void {
  const run = labels.from(from);
  const list = onWays;
  const twigArcs = arcOfTwigArc;
  const keys = fetchedKeys();
  const lowKeys = fetchedLowKeys();
  const table = routes;
  let count = 0;
  for (let i = 0; i < to - from; i++) {
    const where = run[i];
    list[count] = i;
    count += i32(where >= 0);
    run[i] = select<i32>(where, twigArcs[~where & (where >> 31)], where >= 0);
  }
  for (let k = 0; k < count; k++) {
    const i = list[k];
    const place = placeAt(keys, lowKeys, i, from + i);
    locate(pathAlong(table, run[i], place, from + i), place, from + i, run.address(i));
  }
}
