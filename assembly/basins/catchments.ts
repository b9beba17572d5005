// A **catchment** is all that climbs to one peak or marker, each sample by a step to its highest neighbour.
// In this folder "higher" is meant as in a split tree. A join tree is the mirror image.
import { copyIn, Source } from '../host';
import { Kind, kind, vertexCount } from '../job';
import { scratch } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';

/** A vertex's step where it is missing: the end of catchment 0. Those of the markers come next, from 1 on. */
export const MISSING = -1;
/** A thread takes so many numbers at a time. */
const BATCH = 1024;
/** Its vertices can be listed in scratch. */
const CHUNK = 1 << 13;
const QUICK_LEAPS = 4;

/** For each vertex, a higher one on its way, or as ~index its catchment. */
export let steps = none<Ints>();
export let markerCount = 0;

let markers = none<Ints>();
let numbersTaken = none<Ints>();
let nextNumber = 0;
let lastNumber = 0;

function plantMarkers(from: i32, to: i32): void {
  copyIn(Source.Markers, from, to, markers.address(from));
  for (let i = from; i < to; i++) steps.lower(markers[i], ~(i + 1));
}

/** Leaves the step 0 at every vertex that is no marker. */
export function openCatchments(count: i32): void {
  markerCount = count;
  markers = vector<i32>(count);
  numbersTaken = filled<i32>(1, 0);
  steps = filled<i32>(vertexCount, 0);
  parallel(count, GRAIN, plantMarkers);
}

/** The step of a peak that is no marker. */
export function newCatchment(): i32 {
  if (nextNumber == lastNumber) {
    nextNumber = 1 + markerCount + numbersTaken.add(0, BATCH);
    lastNumber = nextNumber + BATCH;
  }
  return ~nextNumber++;
}

/** Some numbers are unused. */
export function catchmentCount(): i32 {
  return 1 + markerCount + numbersTaken[0];
}

@unmanaged
class Way {
  /** What lies after `step`, which is the step of `v`. */
  @inline
  static next(all: Ints, v: i32, step: i32): i32 {
    return select<i32>(step, all[select<i32>(v, step, step < 0)], step < 0);
  }
}

/** From the end at which ties are highest, so that a plateau is crossed in one leap. */
function leap(from: i32, to: i32): void {
  const all = steps;
  const way = kind == Kind.Join ? 1 : -1;
  let v = way > 0 ? from : vertexCount - 1 - from;
  for (const end = v + way * (to - from); v != end; v += way) all[v] = Way.next(all, v, all[v]);
}

function followToEnd(start: i32): void {
  const all = steps;
  let end = start;
  while (end >= 0) end = all[end];
  for (let on = start; on >= 0; ) {
    const after = all[on];
    all[on] = end;
    on = after;
  }
}

/** Takes a leap from each listed vertex, and keeps those that have not arrived. */
function leapListed(list: Ints, count: i32): i32 {
  const all = steps;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const v = list[i];
    const step = Way.next(all, v, all[v]);
    all[v] = step;
    list[kept] = v;
    kept += i32(step >= 0);
  }
  return kept;
}

/** The other way round. Most ways are short, and are followed without a branch. */
function arrive(from: i32, to: i32): void {
  const all = steps;
  const list = changetype<Ints>(scratch);
  const way = kind == Kind.Join ? -1 : 1;
  let v = way > 0 ? from : vertexCount - 1 - from;
  let count = 0;
  for (const end = v + way * (to - from); v != end; v += way) {
    const step = Way.next(all, v, all[v]);
    all[v] = step;
    list[count] = v;
    count += i32(step >= 0);
  }
  for (let round = 0; round < QUICK_LEAPS; round++) count = leapListed(list, count);
  for (let i = 0; i < count; i++) followToEnd(list[i]);
}

/** Replaces every step by its catchment. Threads race, and whatever one reads lies further along the same way. */
export function followSteps(): void {
  parallel(vertexCount, CHUNK, leap);
  parallel(vertexCount, CHUNK, arrive);
}
