// The basins of some markers. The rule visits edges by their lower end and then their upper, highest first, and unites
// unless both sides hold a marker. That is Kruskal's algorithm, so the basins are a maximum spanning forest.
//
// The **passes** are the further edges that would make it a spanning tree. Any subset of the markers has for its basins
// unions of these, which the same rule finds from the passes alone.
import { setMissingApart } from '../field/keys';
import { isMesh } from '../field/mesh';
import { loadKeys, sortLoaded } from '../field/order';
import { openWholeField } from '../ftc/graph';
import { copyOut } from '../host';
import { Kind, kind, NONE, vertexCount } from '../job';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { followSteps, markerCount, openCatchments, steps } from './catchments';
import { loadDepths, openDepths, risingDepth } from './depths';
import { climbGrid } from './grid';
import { climbMesh, crossMesh, findMeshRims } from './mesh';
import { findGridRims } from './rims';
import { spreadDepths } from './spreading';
import { openSets, parent, rootOf, uniteSets } from './unite';

enum By {
  Id,
  Depth,
  Sample,
}

/** Each catchment's marker, or NONE. */
let markerOf = none<Ints>();
/** For each set of markers, the two ends of the pass that it took. */
let passEnds = none<Ints>();
/** The sets that took a pass. */
let order = none<Ints>();
let reordered = none<Ints>();
let column = none<Ints>();
let end = 0;

/** The first phase of all. Where the depths `areGiven`, the host has them. */
export function findDepths(areGiven: bool): void {
  setMissingApart();
  if (isMesh) loadKeys(none<Ints>());
  else openWholeField();
  if (areGiven) loadDepths();
  else {
    openDepths();
    if (isMesh) findMeshRims();
    else findGridRims();
    spreadDepths();
  }
}

export function findCatchments(markers: i32): void {
  openCatchments(markers);
  if (isMesh) climbMesh();
  else climbGrid();
}

function nameCatchments(from: i32, to: i32): void {
  for (let set = from; set < to; set++) {
    const root = rootOf(set);
    markerOf[set] = root <= markerCount ? root - 1 : NONE;
  }
}

export function uniteCatchments(): void {
  followSteps();
  if (isMesh) crossMesh();
  openSets();
  uniteSets(markerCount, parent.length, none<Ints>());
  markerOf = vector<i32>(parent.length);
  parallel(parent.length, 4 * GRAIN, nameCatchments);
  passEnds = filled<i32>(2 * (markerCount + 1), 0xff);
  uniteSets(0, markerCount + 1, passEnds);
}

function labelChunk(from: i32, to: i32): void {
  const labels = steps;
  const markers = markerOf;
  for (let v = from; v < to; v++) labels[v] = markers[~labels[v]];
  copyOut(from, to, labels.address(from));
}

function listEnds(from: i32, to: i32): void {
  for (let i = from; i < to; i++) column[i] = passEnds[2 * order[i] + end];
}

function listDepths(from: i32, to: i32): void {
  for (let i = from; i < to; i++) column[i] = risingDepth(column[i]);
}

function permute(from: i32, to: i32): void {
  for (let i = from; i < to; i++) reordered[i] = order[reordered[i]];
}

/** A stable sort of the passes by one of their ends. */
function sortPasses(by: By): void {
  parallel(order.length, GRAIN, listEnds);
  if (by == By.Depth) parallel(order.length, GRAIN, listDepths);
  if (by == By.Sample) loadKeys(column);
  reordered = by == By.Sample ? sortLoaded() : sortBy(column);
  parallel(order.length, GRAIN, permute);
  order = reordered;
}

/** Four columns: the passes' lower and upper ends, and the markers in whose basins those lie. */
let passes = none<Ints>();

function describePasses(from: i32, to: i32): void {
  const count = order.length;
  for (let i = from; i < to; i++) {
    const ends = passEnds.from(2 * order[kind == Kind.Join ? i : count - 1 - i]);
    for (let side = 0; side < 2; side++) {
      passes[side * count + i] = ends[side];
      passes[(2 + side) * count + i] = markerOf[~steps[ends[side]]];
    }
  }
}

export function labelBasins(): void {
  order = filter(markerCount + 1, (set: i32): bool => passEnds[2 * set] != NONE);
  column = vector<i32>(order.length);
  for (end = 1; end >= 0 && order.length > 1; end--) {
    sortPasses(By.Id);
    sortPasses(By.Depth);
    sortPasses(By.Sample);
  }
  passes = vector<i32>(4 * order.length);
  parallel(order.length, GRAIN, describePasses);
  parallel(vertexCount, 4 * GRAIN, labelChunk);
}

/** The address of a vector of the result: the labels, or the passes. */
export function basinsResult(index: i32): usize {
  return changetype<usize>(index == 0 ? steps : passes);
}
