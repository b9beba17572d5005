// Simplifies one tree again and again, in a time that grows with what is left of it.

import { gathered } from '../../field/values.ts';
import { countBelow } from '../nodes.ts';
import { translate } from '../segment/translate.ts';
import type { Simplified, Threshold } from '../types.ts';
import { pruneBySize, type Weighed } from './by-size.ts';
import { NONE } from './history.ts';
import type { Ranking } from './ranking.ts';
import { reordered } from './reordering.ts';
import { afterSteps, pruneByRank, stepsFor, thresholdValue } from './simplify.ts';
import { classifySteps, FORK, SPECK } from './specks.ts';
import { type Survivors, valuedTree } from './survivors.ts';
import { topsOf, topsOfPlaces } from './tops.ts';
import { weigh, weighPlaces } from './weights.ts';

/** The tree with some steps already taken. A part of it is one of its arcs, or the number of those plus a node. */
interface Rung extends Weighed {
  /** Its nodes, arcs and history are its own. Its branches, and their numbers, are the whole tree's. */
  ranking: Ranking;
  /** The place in the whole tree's history of each step that is left, ascending. */
  places: Int32Array;
  /** The part that has each of the whole tree's arcs. Unset in the whole tree. */
  parts?: Int32Array;
  next?: Rung;
}

/** What one minimum size makes of the whole tree. */
interface Sized {
  samples: number;
  withoutSpecks: Rung;
  forks: Int32Array;
}

/** Each rung has this many times the steps of the next. */
const RATIO = 3;

/** Ever smaller copies of a tree, made when first needed. A threshold is applied to the smallest that it can be. */
export class Ladder {
  private readonly whole: Rung;
  private sized?: Sized;
  private spareMap?: Int32Array;

  /** `sizes` has the samples on each arc. A rung of no more than `fewestSteps` is the last. */
  constructor(
    ranking: Ranking,
    sizes: Float64Array,
    private readonly fewestSteps = 4096,
  ) {
    this.whole = { ranking, weights: weigh(ranking, sizes), places: ranking.history.pruned.map((_, step) => step) };
  }

  /** Makes every rung that a minimum size can need. */
  prepare(minSize: number): void {
    this.rungFor(Number.POSITIVE_INFINITY, minSize);
  }

  /** The steps that are forks at a minimum size, ascending. */
  forks(minSize: number): Int32Array {
    return this.sizedFor(minSize).forks;
  }

  /** Takes the memory for the next tree's `arcMap` now. The system is slower to give it than a step is to fill it. */
  reserve(): void {
    this.spareMap ??= new Int32Array(this.whole.ranking.arcDown.length).fill(NONE);
  }

  /** What `simplify` gives, with the samples on each arc. */
  simplify(threshold: Threshold, minSize: number): Simplified & { sizes: Float64Array } {
    const wanted = stepsFor(this.whole.ranking, threshold);
    const rung = this.rungFor(wanted, minSize);
    const { ranking, weights, places, parts } = rung;
    const steps = countBelow(places, wanted);
    if (minSize > 0) {
      const least = thresholdValue(this.whole.ranking, threshold);
      return pruneBySize(rung, steps, minSize, least, (left) =>
        parts ? mapParts(parts, left, this.takeSpareMap()) : left.arcMap.slice(),
      );
    }
    const left = afterSteps(ranking, steps);
    const sizes = weighPlaces(left.oldArcs.length, weights, left.arcMap, left.nodeMap);
    const arcMap = parts ? mapParts(parts, left, this.takeSpareMap()) : left.arcMap;
    return { ...pruneByRank(ranking, steps, left), sizes, arcMap };
  }

  private takeSpareMap(): Int32Array | undefined {
    const { spareMap } = this;
    this.spareMap = undefined;
    return spareMap;
  }

  private rungFor(wanted: number, minSize: number): Rung {
    if (this.whole.places.length <= this.fewestSteps) return this.whole;
    let rung = minSize > 0 ? this.sizedFor(minSize).withoutSpecks : this.whole;
    while (rung.places.length > this.fewestSteps) {
      const steps = rung.places.length - Math.floor(rung.places.length / RATIO);
      if (rung.places[steps - 1] >= wanted) break;
      rung.next ??= rungAfter(rung, steps);
      rung = rung.next;
    }
    return rung;
  }

  private sizedFor(samples: number): Sized {
    if (this.sized?.samples !== samples) this.sized = applySize(this.whole, samples);
    return this.sized;
  }
}

function applySize({ ranking, weights }: Rung, samples: number): Sized {
  const classes = classifySteps(ranking, weights, samples);
  const specks = stepsWhere(classes, SPECK, true);
  const places = new Int32Array(classes.length);
  places.set(specks);
  places.set(stepsWhere(classes, SPECK, false), specks.length);
  const tree = { ranking: { ...ranking, history: reordered(ranking, places) }, weights, tops: topsOf(ranking), places };
  return { samples, withoutSpecks: rungAfter(tree, specks.length), forks: stepsWhere(classes, FORK, true).slice() };
}

/** Those that are of a class, or those that are not. */
function stepsWhere(classes: Uint8Array, wanted: number, are: boolean): Int32Array {
  const steps = new Int32Array(classes.length);
  let count = 0;
  for (let step = 0; step < classes.length; step++) if ((classes[step] === wanted) === are) steps[count++] = step;
  return steps.subarray(0, count);
}

function rungAfter({ ranking, weights, tops, places, parts }: Rung, steps: number): Rung {
  const { history } = ranking;
  const left = afterSteps(ranking, steps, true);
  const { oldArcs, oldNodes, arcMap, nodeMap } = left;
  const arcs = oldArcs.length;
  const arcsOf = (column: Int32Array): Int32Array => column.subarray(steps).map((arc) => arcMap[arc] ?? NONE);
  const nodesOf = (column: Int32Array): Int32Array => column.subarray(steps).map((node) => nodeMap[node] - arcs);
  const rest = {
    pruned: arcsOf(history.pruned),
    leaf: nodesOf(history.leaf),
    saddle: nodesOf(history.saddle),
    fusedBelow: arcsOf(history.fusedBelow),
    fusedAbove: arcsOf(history.fusedAbove),
    level: history.level.subarray(steps),
  };
  const byPart = weighPlaces(arcs + oldNodes.length, weights, arcMap, nodeMap);
  return {
    ranking: {
      ...valuedTree(ranking, left),
      branches: ranking.branches,
      arcBranch: gathered(ranking.arcBranch, oldArcs),
      nodeBranch: gathered(ranking.nodeBranch, oldNodes),
      history: rest,
    },
    weights: { arc: byPart.subarray(0, arcs), node: byPart.subarray(arcs) },
    tops: tops && topsOfPlaces(byPart.length, tops, arcMap, nodeMap),
    places: places.subarray(steps),
    parts: parts ? mapParts(parts, left) : arcMap,
  };
}

/** Where each of the whole tree's arcs goes, given where a rung's arcs and nodes do. */
function mapParts(parts: Int32Array, { arcMap, nodeMap }: Survivors, into?: Int32Array): Int32Array {
  const byLabel = new Int32Array(arcMap.length + nodeMap.length);
  byLabel.set(arcMap);
  byLabel.set(nodeMap, arcMap.length);
  return translate(parts, { byLabel, unlabelled: NONE }, into);
}
