// Simplifies before labelling, for callers that do not need the tree below some threshold.
import { twigArcs } from '../blocks/summary';
import { NONE } from '../job';
import { arcOfSlot, arcOfTwigArc, course, hungArcs, listHungArcs, search, setArcTables } from '../output/assembly';
import { prepareLocating } from '../output/locate';
import { mark, release } from '../runtime/arena';
import { filter } from '../runtime/scan';
import { sortBy } from '../runtime/sort';
import { parallel } from '../runtime/team';
import { filled, GRAIN, Ints, none, vector } from '../runtime/vector';
import { shortenPaths } from './shortening';
import { forgetStems, rankStems, roots, stemAt, stemCount } from './stems';
import { keepSurvivors, labelOfStem } from './survivors';
import {
  countLeftOutSaddles,
  followLeftOut,
  forgetHeights,
  leaveOutBelow,
  measureTwigs,
  putBackTallTwigs,
  thresholdLeaving,
} from './twigs';

/** A tree that needs more rounds is pruned with all its twigs. */
const MOST_ROUNDS = 6;

/** The result stands for the whole tree at this threshold and above. */
export let prunedBelow: f64 = 0;
export let unsimplifiedArcs = 0;

let steps = none<Ints>();
// The two halves of their times, which sort as integers.
let highHalves = none<Ints>();
let lowHalves = none<Ints>();

function isLateStep(index: i32): bool {
  return stemAt(index).time >= prunedBelow && stemAt(index).isStep;
}

function splitTimes(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const bits = reinterpret<i64>(stemAt(steps[i]).time);
    highHalves[i] = i32(bits >> 32);
    lowHalves[i] = i32(bits) ^ i32.MIN_VALUE;
  }
}

/** Raises the threshold as far as leaves more than so many branches. */
function raiseThreshold(branches: f64): void {
  const position = mark();
  steps = filter(stemCount, isLateStep);
  // Each tree's last branch is no step.
  const spare = min(f64(steps.length + roots.length) - branches - 1, f64(steps.length - 1));
  if (spare >= 0) {
    highHalves = vector<i32>(steps.length);
    lowHalves = vector<i32>(steps.length);
    parallel(steps.length, GRAIN, splitTimes);
    prunedBelow = stemAt(steps[sortBy(highHalves, sortBy(lowHalves))[i32(spare)]]).time;
  }
  release(position);
}

/** Until the tree is labelled, a stem's index stands for its arc. */
function indexStems(from: i32, to: i32): void {
  for (let i = from; i < to; i++) if (!stemAt(i).falls || !stemAt(i).isLastArc) arcOfSlot[stemAt(i).entry] = i;
}

function labelEntries(from: i32, to: i32): void {
  const slots = search.places.length;
  for (let entry = from; entry < to; entry++) {
    const label = arcOfSlot[entry] == NONE ? NONE : labelOfStem[arcOfSlot[entry]];
    if (entry < slots) arcOfSlot[entry] = label;
    else arcOfTwigArc[hungArcs[entry - slots]] = label;
  }
}

/** Prunes what is lower than `threshold`, and beyond that as far as leaves more than `branches`. */
export function assembleSimplified(threshold: f64, branches: f64): void {
  measureTwigs();
  prunedBelow = max(threshold, thresholdLeaving(branches));
  leaveOutBelow(prunedBelow);
  const position = mark();
  for (let round = 1; ; round++) {
    listHungArcs();
    rankStems();
    setArcTables(filled<i32>(course.length, 0xff), none<Ints>());
    parallel(stemCount, GRAIN, indexStems);
    prepareLocating();
    if (!putBackTallTwigs()) break;
    release(position);
    if (round == MOST_ROUNDS) leaveOutBelow(0);
  }
  forgetHeights();
  raiseThreshold(branches);
  keepSurvivors(prunedBelow);
  forgetStems();
  const leftOutSaddles = countLeftOutSaddles();
  setArcTables(arcOfSlot, vector<i32>(twigArcs.count));
  parallel(course.length, GRAIN, labelEntries);
  unsimplifiedArcs = stemCount - roots.length + leftOutSaddles + followLeftOut();
  shortenPaths();
  prepareLocating();
}
