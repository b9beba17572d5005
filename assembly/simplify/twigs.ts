// Leaves out the twigs that simplifying would remove anyway, so that only a small tree is pruned step by step.
//
// A twig collapses to the arc from its tip to its saddle whatever happens elsewhere. If that is lower than the
// threshold, and goes before the branch that it hangs from could, no other step depends on when. The second condition
// nearly always holds if the twig is lower than the stretch from the start of its path to its saddle. It is checked
// once the rest is ranked, and a twig that fails it is put back.
import { Twig, TwigArc, twigArcs, twigs } from '../blocks/summary';
import { FETCHED, fetchedPlace, unlabelListed } from '../field/order';
import { gatherValues } from '../host';
import { Kind, kind, NONE } from '../job';
import { arcOfTwigArc, nodes } from '../output/assembly';
import { finishLocating, locate } from '../output/locate';
import { exitOf, routeTwigs, startOf, tree } from '../output/routes';
import { allocatePrivate, scratch } from '../runtime/arena';
import { alone, parallel } from '../runtime/team';
import { exists, filled, GRAIN, Ints, Longs, none, Vector, vector } from '../runtime/vector';
import { Stem, stemAt } from './stems';
import { labelOfStem } from './survivors';

/** Heights are counted in buckets: the exponent of the nearest float32, and this many bits after that. */
const BUCKET_BITS = 3;
const BUCKETS = 1 << (8 + BUCKET_BITS);

/** For each path: the value at its start, or at the farthest start of the paths that lead on to that. */
let startValue = none<Vector<f64>>();
let saddlePlace = none<Longs>();
let saddleValue = none<Vector<f64>>();
let height = none<Vector<f64>>();
/** The stem that each twig that is left out hangs from. In the end its label, or NONE where its saddle is missing. */
let hangsFrom = none<Ints>();
/** Shared counts. */
let counts = none<Ints>();
let threshold: f64 = 0;

function measureStarts(from: i32, to: i32): void {
  for (let path = from; path < to; path++) store<i32>(scratch + 4 * (path - from), startOf(path));
  gatherValues(scratch, 1, to - from, startValue.address(from));
}

/** A contour tree's paths are numbered toward the root. */
function passOnStarts(): void {
  for (let path = 0; path < tree.count; path++) {
    const next = exitOf(path).next;
    if (next == NONE || tree.falling[next] != tree.falling[path] || startOf(next) != exitOf(path).vertex) continue;
    if (startValue[path] > startValue[next] == bool(tree.falling[path])) startValue[next] = startValue[path];
  }
}

/** All that needs a saddle's sample is done while that is in the cache. */
function measureChunk(from: i32, to: i32): void {
  routeTwigs(from, to);
  for (let i = from; i < to; i++) saddlePlace[i] = fetchedPlace(i - from, twigs.at<Twig>(i).saddle);
  const first = changetype<usize>(twigs.at<Twig>(from));
  gatherValues(first + offsetof<Twig>('saddle'), twigs.stride, to - from, saddleValue.address(from));
  gatherValues(first + offsetof<Twig>('tip'), twigs.stride, to - from, height.address(from));
  for (let i = from; i < to; i++) height[i] = abs(height[i] - saddleValue[i]);
}

export function measureTwigs(): void {
  startValue = vector<f64>(tree.count);
  saddlePlace = vector<i64>(twigs.count);
  saddleValue = vector<f64>(twigs.count);
  height = vector<f64>(twigs.count);
  hangsFrom = vector<i32>(twigs.count);
  parallel(twigs.count ? tree.count : 0, FETCHED, measureStarts);
  if (twigs.count && kind == Kind.Contour) alone(passOnStarts);
  parallel(twigs.count, FETCHED, measureChunk);
}

let ownCounts = none<Ints>();

function countHeights(from: i32, to: i32): void {
  for (let i = from; i < to; i++) ownCounts[reinterpret<i32>(f32(height[i])) >> (23 - BUCKET_BITS)]++;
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
    const isYounger = (kind != Kind.Contour && !twig.eldest) || height[i] < abs(startValue[twig.way] - saddleValue[i]);
    twig.hung = !(isYounger && height[i] < threshold);
  }
}

export function leaveOutBelow(level: f64): void {
  threshold = level;
  parallel(twigs.count, GRAIN, chooseChunk);
}

/** Whether a twig that hangs inside a stem's arc changes no branch's tip or time. */
function goesFirst(stem: Stem, side: u8, saddle: f64, tall: f64): bool {
  if (side != stem.falls && stem.isLastArc) stem = stem.parent;
  if (side != stem.falls) {
    // It points toward the root, and can only hold up the branch.
    const end = stem.tip.end;
    return tall < end.time && (!end.isLastArc || tall < end.parent.time);
  }
  if (tall < abs(stem.tip.value - saddle)) return true;
  for (let child = stem.firstChild; exists(child); child = child.nextSibling) if (tall < child.time) return true;
  return false;
}

function checkChunk(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    if (!twig.hung) locate(twig.way, saddlePlace[i], twig.saddle, hangsFrom.address(i));
  }
  finishLocating();
  for (let i = from; i < to; i++) {
    const twig = twigs.at<Twig>(i);
    if (twig.hung || goesFirst(stemAt(hangsFrom[i]), twig.side, saddleValue[i], height[i])) continue;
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

function labelTwigs(from: i32, to: i32): void {
  for (let i = from; i < to; i++) if (!twigs.at<Twig>(i).hung) hangsFrom[i] = labelOfStem[hangsFrom[i]];
  const saddles = changetype<usize>(twigs.at<Twig>(from)) + offsetof<Twig>('saddle');
  unlabelListed(saddles, twigs.stride, to - from, hangsFrom.from(from));
}

function followSaddles(from: i32, to: i32): void {
  let arcs = 0;
  for (let i = from; i < to; i++) {
    const arc = twigArcs.at<TwigArc>(i);
    if (twigs.at<Twig>(arc.twig).hung) continue;
    arcOfTwigArc[i] = hangsFrom[arc.twig];
    arcs += i32(arc.from != arc.to);
  }
  counts.add(0, arcs);
}

/** Gives the arcs of the twigs that are left out the arc that they hang from. Returns how many there are. */
export function followLeftOut(): i32 {
  counts = filled<i32>(1, 0);
  parallel(twigs.count, FETCHED, labelTwigs);
  parallel(twigArcs.count, GRAIN, followSaddles);
  return counts[0];
}

function countSaddles(from: i32, to: i32): void {
  let added = 0;
  for (let i = from; i < to; i++) added += i32(nodes.add(twigs.at<Twig>(i).saddle));
  counts.add(0, added);
}

/** The vertices at which twigs were left out. It spoils the set of nodes, so call it last. */
export function countLeftOutSaddles(): i32 {
  counts = filled<i32>(1, 0);
  parallel(twigs.count, GRAIN, countSaddles);
  return counts[0];
}
