// A grid's steps and crossings. Higher neighbours that are connected around a vertex have met before its turn comes,
// so of each such part only the highest can unite anything. Most vertices have one part, whose highest is their step.
import { floodInCube, partedInCubes } from '../blocks/cubes';
import { firstPart, parted, tabulateLinks } from '../blocks/link';
import { mayBeMissing, unlabelMissing } from '../field/keys';
import { FETCHED } from '../field/order';
import { fetchSamples } from '../field/runs';
import { ALL, allDirections } from '../field/stencil';
import { advanced } from '../host';
import { inCubes, vertexCount } from '../job';
import { keepClaims, scratch } from '../runtime/arena';
import { chunksOf, parallel } from '../runtime/team';
import { Ints, none, roomFor } from '../runtime/vector';
import { MISSING, newCatchment, steps } from './catchments';
import { compareOne, compareRun, higher, highestOf, placeOf, steepest } from './compare';
import { addCrossing, commitCrossings, expectCrossings } from './crossings';
import { listSeam, visitSeam } from './seam';
import { LANES, loadWindow, longestRun, vertexSteps } from './window';

/** The run's first vertex. */
let start = 0;
/** The run's steps, followed by some of missing samples. */
let own = none<Ints>();
/** The run's peaks and markers, and the vertices that may have several parts. */
let special = none<Ints>();

/** Returns whether any sample is not missing. */
function loadOwn(from: i32, to: i32): bool {
  const count = to - from;
  memory.copy(own.address(0), steps.address(from), count << 2);
  memory.fill(own.address(count), 0xff, LANES << 2);
  for (let i = 0; mayBeMissing() && i < count; i += 2 * FETCHED) {
    const end = min(i + 2 * FETCHED, count);
    unlabelMissing(fetchSamples(scratch, from + i, from + end), end - i, own.from(i));
  }
  for (let i = 0; i < count; i += 4) if (v128.any_true(v128.not(v128.load(own.address(i))))) return true;
  return false;
}

/** Gives each vertex that is neither missing nor a marker its step, and lists the special ones. */
function stepUp(first: i32, count: i32): i32 {
  const list = special;
  const table = parted;
  const along = vertexSteps;
  const directions = i32x4.splat(allDirections);
  const isCube = inCubes();
  let listed = 0;
  for (let i = 0; i < count; i += 4) {
    const before = v128.load(own.address(i));
    const present = 15 ^ i32x4.bitmask(i32x4.eq(before, i32x4.splat(MISSING)));
    if (!present) continue;
    const ways = steepest.from(i);
    const masks = higher.from(i);
    const offsets = i32x4(along[ways[0] & 31], along[ways[1] & 31], along[ways[2] & 31], along[ways[3] & 31]);
    const after = i32x4.add(i32x4.add(i32x4.splat(first + i), i32x4(0, 1, 2, 3)), offsets);
    v128.store(own.address(i), v128.bitselect(before, after, i32x4.shr_s(before, 31)));
    const four = v128.load(masks.address(0));
    let flags = i32x4.bitmask(v128.or(before, i32x4.eq(v128.and(four, directions), i32x4.splat(0))));
    if (isCube) flags |= partedInCubes(masks);
    else {
      flags |= table[masks[0] & ALL] | (table[masks[1] & ALL] << 1);
      flags |= (table[masks[2] & ALL] << 2) | (table[masks[3] & ALL] << 3);
    }
    flags &= present;
    list[listed] = i;
    listed += flags & 1;
    list[listed] = i + 1;
    listed += (flags >> 1) & 1;
    list[listed] = i + 2;
    listed += (flags >> 2) & 1;
    list[listed] = i + 3;
    listed += flags >> 3;
  }
  return listed;
}

function partWith(mask: i32, left: i32): i32 {
  return inCubes() ? floodInCube(mask, left & -left) & left : i32(firstPart[left]);
}

function settle(i: i32, v: i32): void {
  const mask = higher[i];
  const isMarker = steps[v] < 0;
  let left = mask & allDirections;
  if (!left && !isMarker) own[i] = newCatchment();
  // A marker takes no step, so the way to its highest neighbour is a crossing too.
  const taken = isMarker ? 0 : 1 << steepest[i];
  let crossed = 0;
  while (left) {
    const part = partWith(mask, left);
    left ^= part;
    if (!(part & taken)) crossed |= part & (part - 1) ? 1 << highestOf(i, part) : part;
  }
  while (crossed) {
    const direction = crossed & (crossed - 1) ? highestOf(i, crossed) : ctz(crossed);
    crossed ^= 1 << direction;
    addCrossing(placeOf(i), v, v + vertexSteps[direction]);
  }
}

/** Hides a vertex from the comparison of whole rows. Returns whether it needs one of its own. */
function setAside(i: i32): bool {
  const isPresent = own[i] != MISSING;
  own[i] = MISSING;
  return isPresent;
}

function climbOne(i: i32, around: i32): void {
  const v = start + i;
  compareOne(i, around);
  own[i] = steps[v] < 0 ? steps[v] : v + vertexSteps[steepest[i]];
  settle(i, v);
}

function climbRun(from: i32, to: i32): void {
  advanced(f64(from) / vertexCount);
  own = roomFor(own, longestRun() + LANES);
  special = roomFor(special, longestRun() + 4);
  start = from;
  if (loadOwn(from, to)) {
    loadWindow(from, to, true);
    listSeam(from, to, setAside);
    compareRun(from, to, own);
    for (let k = 0, count = stepUp(from, to - from); k < count; k++) settle(special[k], from + special[k]);
    visitSeam(from, climbOne);
    commitCrossings(from / longestRun());
  }
  memory.copy(steps.address(from), own.address(0), (to - from) << 2);
}

export function climbGrid(): void {
  if (!inCubes()) tabulateLinks();
  expectCrossings(chunksOf(vertexCount, longestRun()));
  parallel(vertexCount, longestRun(), climbRun);
  keepClaims();
}
