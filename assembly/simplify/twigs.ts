// Leaves out the twigs that simplifying would remove anyway, so that only a small tree is pruned step by step.
//
// A twig collapses to the arc from its tip to its saddle whatever happens elsewhere. If that is lower than the
// threshold, and goes before the branch that it hangs from could, no other step depends on when. The second condition
// nearly always holds if the twig is lower than the stretch from that branch's likely tip to its saddle. For one
// that points along its path, the stretch to the path's end serves too, unless a twig on it could cut the branch
// short. The condition is checked once the rest is ranked, and a twig that fails it is put back. A low twig
// that is hung is only that one arc, where heights are exact and so its tip goes last.
import { Twig, TwigArc, twigArcs, twigs } from '../blocks/summary';
import { hasExactHeights, valueOfKey, wide } from '../field/keys';
import { FETCHED, fetchedKeys, fetchedLowKeys, fetchListed, placeAt, unlabelListed } from '../field/order';
import { gatherValues } from '../host';
import { Kind, kind } from '../job';
import { arcOfTwigArc, hungArcs, nodes } from '../output/assembly';
import { finishLocating, locate } from '../output/locate';
import { routeTwigs, tree } from '../output/routes';
import { allocatePrivate, free, mark, release } from '../runtime/arena';
import { parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, Longs, none, Vector, vector } from '../runtime/vector';
import { VertexSet } from '../runtime/vertex-set';
import { endValueOf, findReaches, likelyTip, wayLeft } from './reaches';
import { Stem, stemAt } from './stems';
import { labelOfStem } from './survivors';

/** Heights are counted in buckets: the exponent of the nearest float32, and this many bits after that. */
const BUCKET_BITS = 3;
const BUCKETS = 1 << (8 + BUCKET_BITS);

/** For each path: the least `wayLeft` of a twig that may become its branch's tip. */
let lastRival = none<Longs>();
// The key of each twig's saddle, and for 64-bit samples its lower half.
let saddleKey = none<Ints>();
let saddleLowKey = none<Ints>();
/** Where heights are exact, keys tell the values. Otherwise there are the other two. */
let tipKey = none<Ints>();
let saddleValue = none<Vector<f64>>();
let tipValue = none<Vector<f64>>();
/** The stem that each twig that is left out hangs from. In the end its label, or a collapsed one's, or NONE where its saddle is missing. */
let hangsFrom = none<Ints>();
/** Shared counts. */
let counts = none<Ints>();
let threshold: f64 = 0;

function saddlePlaceOf(i: i32): i64 {
  return placeAt(saddleKey, saddleLowKey, i, twigs.at<Twig>(i).saddle);
}

function saddleValueOf(i: i32): f64 {
  return exists(tipKey) ? valueOfKey(saddleKey[i]) : saddleValue[i];
}

function heightOf(i: i32): f64 {
  return exists(tipKey)
    ? f64(u32(max(tipKey[i], saddleKey[i]) - min(tipKey[i], saddleKey[i])))
    : abs(tipValue[i] - saddleValue[i]);
}

function pointsAlong(twig: Twig): bool {
  return twig.side != tree.falling[twig.way];
}

/**
 * Whether twig `i` goes before a branch from this tip to its saddle. Of equal heights the ids decide, as on a scan's
 * clipped background. Where unequal samples can give equal heights, another of its leaves might go later than its tip.
 */
function isYounger(i: i32, value: f64, tip: i32): bool {
  const twig = twigs.at<Twig>(i);
  const other = abs(value - saddleValueOf(i));
  return heightOf(i) == other ? hasExactHeights() && twig.tip < tip == bool(twig.side) : heightOf(i) < other;
}

function staysWithinTip(i: i32): bool {
  const twig = twigs.at<Twig>(i);
  const tip = likelyTip(twig.way, saddlePlaceOf(i));
  return pointsAlong(twig) ? heightOf(i) < abs(tip.value - saddleValueOf(i)) : isYounger(i, tip.value, tip.vertex);
}

function staysWithinEnd(i: i32): bool {
  const path = twigs.at<Twig>(i).way;
  if (!pointsAlong(twigs.at<Twig>(i)) || wayLeft(path, saddlePlaceOf(i)) >= lastRival[path]) return false;
  return heightOf(i) < abs(endValueOf(path) - saddleValueOf(i));
}

/** All that needs a saddle's sample is done while that is in the cache. */
function measureChunk(from: i32, to: i32): void {
  routeTwigs(from, to);
  const bytes = (to - from) << 2;
  memory.copy(saddleKey.address(from), fetchedKeys().address(0), bytes);
  if (wide) memory.copy(saddleLowKey.address(from), fetchedLowKeys().address(0), bytes);
  const first = changetype<usize>(twigs.at<Twig>(from));
  if (hasExactHeights()) {
    fetchListed(first + offsetof<Twig>('tip'), twigs.stride, to - from);
    memory.copy(tipKey.address(from), fetchedKeys().address(0), bytes);
  } else {
    gatherValues(first + offsetof<Twig>('saddle'), twigs.stride, to - from, saddleValue.address(from));
    gatherValues(first + offsetof<Twig>('tip'), twigs.stride, to - from, tipValue.address(from));
  }
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    twig.hung = !((kind != Kind.Contour && !twig.eldest) || staysWithinTip(i));
    if (twig.hung && !pointsAlong(twig)) lastRival.lower(twig.way, wayLeft(twig.way, saddlePlaceOf(i)));
  }
}

export function measureTwigs(): void {
  const isExact = hasExactHeights();
  hangsFrom = vector<i32>(twigs.count);
  saddleKey = vector<i32>(twigs.count);
  saddleLowKey = wide ? vector<i32>(twigs.count) : none<Ints>();
  tipKey = isExact ? vector<i32>(twigs.count) : none<Ints>();
  saddleValue = isExact ? none<Vector<f64>>() : vector<f64>(twigs.count);
  tipValue = isExact ? none<Vector<f64>>() : vector<f64>(twigs.count);
  const position = mark();
  if (twigs.count) findReaches();
  lastRival = filled<i64>(tree.count, 0x7f);
  parallel(twigs.count, FETCHED, measureChunk);
  // Only a contour tree's twigs are chosen by the ends of their paths.
  if (kind != Kind.Contour) release(position);
}

let ownCounts = none<Ints>();

function countHeights(from: i32, to: i32): void {
  for (let i = from; i < to; i++) ownCounts[reinterpret<i32>(f32(heightOf(i))) >> (23 - BUCKET_BITS)]++;
  for (let bucket = 0; bucket < BUCKETS; bucket++) if (ownCounts[bucket]) counts.add(bucket, ownCounts[bucket]);
  memory.fill(ownCounts.address(0), 0, BUCKETS << 2);
}

/** A threshold that more than so many branches survive: each twig that is at least that high has one. */
export function thresholdLeaving(branches: f64): f64 {
  ownCounts = changetype<Ints>(allocatePrivate(BUCKETS << 2));
  counts = filled<i32>(BUCKETS, 0);
  parallel(twigs.count, 8 * GRAIN, countHeights);
  let bucket = BUCKETS;
  for (let higher = 0; bucket > 0 && f64(higher) < branches + 2; ) higher += counts[--bucket];
  // One bucket lower makes up for rounding.
  return f64(reinterpret<f32>(max(bucket - 1, 0) << (23 - BUCKET_BITS)));
}

function chooseChunk(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    twig.hung = !(heightOf(i) < threshold) || (twig.hung && !(kind == Kind.Contour && staysWithinEnd(i)));
    twig.collapsed = heightOf(i) < threshold && hasExactHeights();
  }
}

export function leaveOutBelow(level: f64): void {
  threshold = level;
  parallel(twigs.count, GRAIN, chooseChunk);
}

/** Whether a twig that hangs inside a stem's arc changes no branch's tip or time. */
function goesFirst(i: i32, stem: Stem): bool {
  const side = twigs.at<Twig>(i).side;
  const tall = heightOf(i);
  if (side != stem.falls && stem.isLastArc) stem = stem.parent;
  if (side != stem.falls) {
    // It points toward the root, and can only hold up the branch.
    const end = stem.tip.end;
    return tall < end.time && (!end.isLastArc || tall < end.parent.time);
  }
  if (isYounger(i, stem.tip.value, nodes.members[stem.tip.node])) return true;
  for (let child = stem.firstChild; exists(child); child = child.nextSibling) if (tall < child.time) return true;
  return false;
}

function checkChunk(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    if (!twig.hung) locate(twig.way, saddlePlaceOf(i), twig.saddle, hangsFrom.address(i));
  }
  finishLocating();
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    if (twig.hung || goesFirst(i, stemAt(hangsFrom[i]))) continue;
    twig.hung = true;
    counts[0] = 1;
  }
}

/** Returns whether any twig had to be put back. */
export function putBackTallTwigs(): bool {
  counts = filled<i32>(1, 0);
  parallel(twigs.count, FETCHED, checkChunk);
  return counts[0] != 0;
}

/** Call once no twig has to be put back. */
export function forgetHeights(): void {
  free(saddleKey);
  free(saddleLowKey);
  free(tipKey);
  free(saddleValue);
  free(tipValue);
}

function labelTwigs(from: i32, to: i32): void {
  for (let i = from; i < to; i++) if (!twigs.at<Twig>(i).hung) hangsFrom[i] = labelOfStem[hangsFrom[i]];
  const saddles = changetype<usize>(twigs.at<Twig>(from)) + offsetof<Twig>('saddle');
  unlabelListed(saddles, twigs.stride, to - from, hangsFrom.from(from));
}

function labelCollapsed(from: i32, to: i32): void {
  let standIns = 0;
  for (let i = from; i < to; i++) {
    const twig = twigArcs.at<TwigArc>(hungArcs[i]).twig;
    if (!twigs.at<Twig>(twig).collapsed) continue;
    hangsFrom[twig] = arcOfTwigArc[hungArcs[i]];
    standIns++;
  }
  counts.add(0, -standIns);
}

function followSaddles(from: i32, to: i32): void {
  let arcs = 0;
  for (let i = from; i < to; i++) {
    const arc = twigArcs.at<TwigArc>(i);
    const twig = twigs.at<Twig>(arc.twig);
    if (twig.hung && !twig.collapsed) continue;
    arcOfTwigArc[i] = hangsFrom[arc.twig];
    arcs += i32(arc.from != arc.to);
  }
  counts.add(0, arcs);
}

/** Gives the twigs' arcs that are left out the arc that they hang from or are part of. Returns how many there are. */
export function followLeftOut(): i32 {
  counts = filled<i32>(1, 0);
  parallel(twigs.count, FETCHED, labelTwigs);
  parallel(hungArcs.length, GRAIN, labelCollapsed);
  parallel(twigArcs.count, GRAIN, followSaddles);
  return counts[0];
}

let seen = none<VertexSet>();

function countSaddles(from: i32, to: i32): void {
  let added = 0;
  for (let i = from; i < to; i++) added += i32(seen.add(twigs.at<Twig>(i).saddle));
  counts.add(0, added);
}

function seeNodes(from: i32, to: i32): void {
  for (let node = from; node < to; node++) seen.add(nodes.members[node]);
}

/** The vertices at which twigs were left out. */
export function countLeftOutSaddles(): i32 {
  counts = filled<i32>(1, 0);
  seen = VertexSet.create();
  parallel(nodes.members.length, GRAIN, seeNodes);
  parallel(twigs.count, GRAIN, countSaddles);
  free(seen.bits);
  return counts[0];
}
