// Simplifies one tree again and again, in a time that grows with what is left of it.
import { inShortRuns } from '../../field/short-runs.ts';
import { countBelow } from '../nodes.ts';
import type { Simplified, Threshold } from '../types.ts';
import { firstRows, NONE } from './history.ts';
import type { Ranking } from './ranking.ts';
import { pruneByRank, pruneBySize, stepsFor, thresholdValue, type Weighed } from './simplify.ts';
import { findSpecks, reordered } from './specks.ts';
import { survivorsAfter } from './survivors.ts';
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

/** Each rung has this many times the steps of the next. */
const RATIO = 3;

/** Ever smaller copies of a tree, made when first needed. A threshold is applied to the smallest that it can be. */
export class Ladder {
  private readonly whole: Rung;
  private withoutSpecks?: { samples: number; rung: Rung };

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

  /** What `simplify` gives, with the samples on each arc. */
  simplify(threshold: Threshold, minSize: number): Simplified & { sizes: Float64Array } {
    const wanted = stepsFor(this.whole.ranking, threshold);
    const rung = this.rungFor(wanted, minSize);
    const { ranking, weights, places, parts } = rung;
    const steps = countBelow(places, wanted);
    const { nodeMap, ...simplified } =
      minSize > 0
        ? pruneBySize(rung, steps, minSize, thresholdValue(this.whole.ranking, threshold))
        : pruneByRank(ranking, steps);
    const sizes = simplified.sizes ?? weighPlaces(simplified.arcDown.length, weights, simplified.arcMap, nodeMap);
    return { ...simplified, sizes, arcMap: mapParts(parts, simplified.arcMap, nodeMap) };
  }

  private rungFor(wanted: number, minSize: number): Rung {
    if (this.whole.places.length <= this.fewestSteps) return this.whole;
    if (minSize > 0 && this.withoutSpecks?.samples !== minSize)
      this.withoutSpecks = { samples: minSize, rung: pruneSpecks(this.whole, minSize) };
    let rung = minSize > 0 ? (this.withoutSpecks?.rung as Rung) : this.whole;
    while (rung.places.length > this.fewestSteps) {
      const steps = rung.places.length - Math.floor(rung.places.length / RATIO);
      if (rung.places[steps - 1] >= wanted) break;
      rung.next ??= rungAfter(rung, steps);
      rung = rung.next;
    }
    return rung;
  }
}

function pruneSpecks({ ranking, weights, places }: Rung, samples: number): Rung {
  const isSpeck = findSpecks(ranking, weights, samples);
  const specks = places.filter((step) => isSpeck[step]);
  const order = new Int32Array(places.length);
  order.set(specks);
  order.set(
    places.filter((step) => !isSpeck[step]),
    specks.length,
  );
  const history = reordered(ranking, order);
  return rungAfter({ ranking: { ...ranking, history }, weights, tops: topsOf(ranking), places: order }, specks.length);
}

function rungAfter({ ranking, weights, tops, places, parts }: Rung, steps: number): Rung {
  const { history } = ranking;
  const left = survivorsAfter(ranking, [firstRows(history, steps, 'subarray')], ranking.arcBranch, true);
  const { nodeVertex, nodeValue, isMissing, arcDown, arcUp, arcBranch, arcMap, nodeMap } = left;
  const arcs = arcDown.length;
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
  const olds = new Int32Array(nodeVertex.length);
  for (let old = 0, node = 0; node < olds.length; old++)
    if (ranking.nodeVertex[old] === nodeVertex[node]) olds[node++] = old;
  const nodeBranch = olds.map((old) => ranking.nodeBranch[old]);
  const before = ranking.islands;
  const islands = before && { ...before, base: Float64Array.from(olds, (old) => before.base[old]) };
  const byPart = weighPlaces(arcs + olds.length, weights, arcMap, nodeMap);
  return {
    ranking: {
      ...ranking,
      nodeVertex,
      nodeValue,
      isMissing,
      islands,
      arcDown,
      arcUp,
      arcBranch,
      nodeBranch,
      history: rest,
    },
    weights: { arc: byPart.subarray(0, arcs), node: byPart.subarray(arcs) },
    tops: tops && topsOfPlaces(byPart.length, tops, arcMap, nodeMap),
    places: places.subarray(steps),
    parts: mapParts(parts, arcMap, nodeMap),
  };
}

/** Where each of the whole tree's arcs goes, given where a rung's arcs and nodes do. */
function mapParts(parts: Int32Array | undefined, arcMap: Int32Array, nodeMap: Int32Array): Int32Array {
  if (!parts) return arcMap;
  const byPart = new Int32Array(1 + arcMap.length + nodeMap.length);
  byPart[0] = NONE;
  byPart.set(arcMap, 1);
  byPart.set(nodeMap, 1 + arcMap.length);
  const mapped = new Int32Array(parts.length);
  inShortRuns(0, parts.length, (from, to) => lookUp(byPart, parts, mapped, from, to));
  return mapped;
}

function lookUp(byPart: Int32Array, parts: Int32Array, mapped: Int32Array, from: number, to: number): void {
  for (let arc = from; arc < to; arc++) mapped[arc] = byPart[parts[arc] + 1];
}
