// Turns the whereabouts that the reduced method left into labels, four vertices at a time: first each way into a path,
// and then each path into an arc. In between, a label that is known already is kept as a negative number.
import { twigArcs, Way, ways } from '../blocks/summary';
import { fetchedKeys, fetchedPlace } from '../field/order';
import { NONE } from '../job';
import { allocatePrivate } from '../runtime/arena';
import { appendLanes, areAll, LANES, LEVEL } from '../runtime/lanes';
import { filled, Ints, none } from '../runtime/vector';
import { arcOfSlot, arcOfTwigArc, search, setArcTables } from './assembly';
import { forgetArcs, keyShift, knownArcAt, knownArcs, knownArcsAt } from './known-arcs';
import { finishLocating, locate } from './locate';
import { createMemo, Entry, entriesAt, entryAt, recall, recalled } from './memo';
import { arcDown } from './numbering';
import { route, routeHigh, routeLow } from './routes';

/** So many vertices are looked up before those that are not known are searched for, and become known. */
const STRETCH = 256;
const FEW_ARCS = 4096;
/** A label and its negative form add up to this. */
const KNOWN = -2;

/** The memo of paths, by way. */
let knownPaths: usize = 0;
/** The vertices of a stretch that a memo did not know, as indices into the run. */
let pending = none<Ints>();

export function prepareReducedLabels(): void {
  // A missing or isolated vertex is looked up as the first twig arc, so there must be one.
  if (twigArcs.count == 0) setArcTables(arcOfSlot, filled<i32>(1, 0xff));
  knownPaths = createMemo();
  pending = changetype<Ints>(allocatePrivate(4 * (STRETCH + 4)));
  forgetArcs(arcDown.length < FEW_ARCS);
}

/** The path of the run's vertex `i`, or the negative form of its label if that path has only one. */
function pathAlong(index: i32, i: i32, v: i32): i32 {
  const known = inline.always(entryAt(knownPaths, index));
  if (known.holds(index, fetchedKeys()[i], v)) return known.answer;
  const way = ways.at<Way>(index);
  const path = route(way.join, way.split, inline.always(fetchedPlace(i, v)), v);
  const slot = search.firstSlot[path];
  const answer = select<i32>(KNOWN - arcOfSlot[slot], path, search.firstSlot[path + 1] == slot + 2);
  known.set(index, answer, routeLow, routeHigh, v);
  return answer;
}

/** Lists the vertices that are left as they were. A twig arc's label is fetched as if it were an entry's answer. */
function recallPaths(run: Ints, first: i32, start: i32, end: i32): i32 {
  const list = pending;
  const keys = fetchedKeys();
  const table = i32x4.splat(i32(knownPaths));
  const twigTable = i32x4.splat(i32(arcOfTwigArc.address(-1) - offsetof<Entry>('answer')));
  const known = i32x4.splat(KNOWN);
  const firstIds = i32x4.add(i32x4.splat(first), LANES);
  let count = 0;
  for (let i = start; i < end; i += 4) {
    const where = v128.load(run.address(i));
    const isTwig = i32x4.shr_s(where, 31);
    const entries = v128.bitselect(
      i32x4.sub(twigTable, i32x4.shl(where, 2)),
      inline.always(entriesAt(table, where)),
      isTwig,
    );
    const holds = inline.always(
      recall(entries, where, v128.load(keys.address(i)), i32x4.add(firstIds, i32x4.splat(i))),
    );
    const isKnown = v128.or(holds, isTwig);
    v128.store(
      run.address(i),
      v128.bitselect(v128.bitselect(i32x4.sub(known, recalled), recalled, isTwig), where, isKnown),
    );
    count = inline.always(appendLanes(list, count, i, i32x4.bitmask(isKnown) ^ 15));
  }
  return count;
}

function recallArcs(run: Ints, first: i32, start: i32, end: i32): i32 {
  const list = pending;
  const allKeys = fetchedKeys();
  const table = i32x4.splat(i32(knownArcs));
  const shift = keyShift;
  const known = i32x4.splat(KNOWN);
  const firstIds = i32x4.add(i32x4.splat(first), LANES);
  let count = 0;
  for (let i = start; i < end; i += 4) {
    const paths = v128.load(run.address(i));
    const keys = v128.load(allKeys.address(i));
    const entries = inline.always(knownArcsAt(table, shift, paths, keys));
    const holds = inline.always(recall(entries, paths, keys, i32x4.add(firstIds, i32x4.splat(i))));
    const isLabel = i32x4.shr_s(paths, 31);
    v128.store(
      run.address(i),
      v128.bitselect(i32x4.sub(known, paths), v128.bitselect(recalled, paths, holds), isLabel),
    );
    count = inline.always(appendLanes(list, count, i, i32x4.bitmask(v128.or(holds, isLabel)) ^ 15));
  }
  return count;
}

/** Where the vertices end that have the whereabouts and the key of the one at `start`, in steps of LEVEL. */
function levelEnd(run: Ints, start: i32, end: i32): i32 {
  const keys = fetchedKeys();
  const where = v128.load32_splat(run.address(start));
  const key = v128.load32_splat(keys.address(start));
  while (
    start + LEVEL <= end &&
    inline.always(areAll(keys.address(start), key)) &&
    inline.always(areAll(run.address(start), where))
  )
    start += LEVEL;
  return start;
}

function labelStretch(run: Ints, first: i32, start: i32, end: i32): void {
  const list = pending;
  for (let k = 0, count = recallPaths(run, first, start, end); k < count; k++)
    run[list[k]] = inline.always(pathAlong(run[list[k]], list[k], first + list[k]));
  for (let k = 0, count = recallArcs(run, first, start, end); k < count; k++) {
    const i = list[k];
    inline.always(locate(run[i], inline.always(fetchedPlace(i, first + i)), first + i, run.address(i)));
  }
  finishLocating();
}

function labelStretches(run: Ints, first: i32, from: i32, to: i32): void {
  for (let start = from; start < to; start += STRETCH) labelStretch(run, first, start, min(start + STRETCH, to));
}

/** The label of a vertex of the run, if the memos know it to hold up to the id `last`, and otherwise NONE. */
function labelUpTo(where: i32, key: i32, last: i32): i32 {
  if (where < 0) return arcOfTwigArc[~where];
  const known = inline.always(entryAt(knownPaths, where));
  if (!known.holds(where, key, last)) return NONE;
  const path = known.answer;
  if (path < 0) return KNOWN - path;
  const arc = inline.always(knownArcAt(path, key));
  return arc.holds(path, key, last) ? arc.answer : NONE;
}

/** A plateau, such as a scan's background, is labelled at once. */
export function labelReducedRun(labels: Ints, from: i32, to: i32): void {
  const run = labels.from(from);
  const inFours = (to - from) & ~3;
  let done = 0;
  for (let start = 0; start + LEVEL <= inFours; start += LEVEL) {
    const end = inline.always(levelEnd(run, start, inFours));
    if (end == start) continue;
    // A memo's answers hold only from the vertex on for which they were found.
    labelStretches(run, from, done, start);
    done = start;
    const label = labelUpTo(run[start], fetchedKeys()[start], from + end - 1);
    for (; label != NONE && done < end; done += 4) v128.store(run.address(done), i32x4.splat(label));
    start = end - LEVEL;
  }
  labelStretches(run, from, done, inFours);
  for (let i = inFours; i < to - from; i++) {
    const path = run[i] < 0 ? KNOWN - arcOfTwigArc[~run[i]] : pathAlong(run[i], i, from + i);
    if (path < 0) run[i] = KNOWN - path;
    else locate(path, fetchedPlace(i, from + i), from + i, run.address(i));
  }
}
