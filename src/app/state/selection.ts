/** Between parts of features, which outlast a threshold, and the arcs and rows of one simplified tree. */
import type { FeaturePart } from '../../pipeline/project.ts';
import { branchArcs, branchPaths, leafArc } from '../../tree/branches.ts';
import type { Layout } from '../../tree/layout/layout.ts';
import { countBelow, nodeAt } from '../../tree/nodes.ts';
import type { ValuedTree } from '../../tree/simplify/ranking.ts';
import { branchOfFeature, rowOfFeature, type ShownTree } from '../session/shown-tree.ts';

/** Arcs or rows, as flags and as a list: a selection can hold hundreds of thousands, for which a Set is too slow. */
export class IndexSet {
  static readonly EMPTY = new IndexSet(new Uint8Array());
  readonly members: number[] = [];

  constructor(readonly flags: Uint8Array) {
    for (let at = flags.indexOf(1); at >= 0; at = flags.indexOf(1, at + 1)) this.members.push(at);
  }

  get size(): number {
    return this.members.length;
  }

  has(index: number): boolean {
    return this.flags[index] === 1;
  }
}

/** Some arcs, and the rows of the features that they belong to. */
export interface Chosen {
  arcs: IndexSet;
  rows: IndexSet;
}

export const NOTHING: Chosen = { arcs: IndexSet.EMPTY, rows: IndexSet.EMPTY };

/** The vertex that a branch goes by: its feature's extremum, or its leaf if it is no feature of its own. */
export function featureOfBranch({ unedited, branches }: ShownTree, branch: number): number {
  const row = unedited.rowOf[branch];
  return unedited.branch[row] === branch ? unedited.extremum[row] : branches.leaf[branch];
}

export function partOfArc(shown: ShownTree, arc: number): FeaturePart {
  const { nodeVertex, arcDown, arcUp, arcBranch } = shown;
  return { feature: featureOfBranch(shown, arcBranch[arc]), ends: [nodeVertex[arcDown[arc]], nodeVertex[arcUp[arc]]] };
}

/**
 * A drawn segment can stand for a million arcs. One part has its run of arcs and all the twigs between its ends, so
 * only the twigs at its ends are listed.
 */
export function partsOfSegment(shown: ShownTree, layout: Layout, segment: number): FeaturePart[] {
  const { nodeVertex, arcBranch, branches } = shown;
  const { firstArc, saddleNode } = branchPaths(shown);
  const [low, high] = layout.segmentNodes.subarray(2 * segment);
  const feature = featureOfBranch(shown, arcBranch[layout.segmentArc[segment]]);
  const parts: FeaturePart[] = [{ feature, ends: [nodeVertex[low], nodeVertex[high]] }];
  const drawn = layout.column.length;
  const isAtEnd = new Uint8Array(branches.parent.length);
  // Few ends have a twig, and what hangs from one comes after it.
  const firstAt = (node: number): number => (saddleNode.indexOf(node, drawn) + 1 || Infinity) - 1;
  for (let twig = Math.min(firstAt(low), firstAt(high)); twig < isAtEnd.length; twig++) {
    const parent = branches.parent[twig];
    const hangsThere = parent >= drawn ? isAtEnd[parent] : saddleNode[twig] === low || saddleNode[twig] === high;
    if (!hangsThere || layout.arcSegment[firstArc[twig]] !== segment) continue;
    isAtEnd[twig] = 1;
    for (const arc of branchArcs(shown, twig)) parts.push(partOfArc(shown, arc));
  }
  return parts;
}

export function partOfRow(shown: ShownTree, row: number): FeaturePart {
  const part = partOfArc(shown, leafArc(shown, shown.features.branch[row]));
  // What was split off has no arc of its own.
  return part.feature === shown.features.extremum[row] ? part : { feature: shown.features.extremum[row] };
}

/** The part with the feature that it is of, which the files of versions 1 and 2 do not name. */
export function withFeature(shown: ShownTree, part: FeaturePart): FeaturePart {
  if (part.feature !== undefined || !part.ends) return part;
  const [down, up] = part.ends.map((vertex) => nodeAt(shown, vertex));
  for (let arc = countBelow(shown.arcDown, down); shown.arcDown[arc] === down; arc++)
    if (shown.arcUp[arc] === up) return partOfArc(shown, arc);
  return part;
}

/** Each branch's arcs, by a tree's `arcBranch`. An unsimplified scan's trunk has a million, which are slow to follow. */
const knownChains = new WeakMap<Int32Array, Map<number, number[]>>();

function chainOf(shown: ShownTree, branch: number): number[] {
  const chains = knownChains.get(shown.arcBranch) ?? new Map<number, number[]>();
  knownChains.set(shown.arcBranch, chains);
  if (!chains.has(branch)) chains.set(branch, branchArcs(shown, branch));
  return chains.get(branch) as number[];
}

/**
 * A branch's arcs between two vertices, rising. An end is found by its value only if it is no longer a node of the
 * branch, since missing and infinite samples have the value of the range's end, and so tie with others.
 */
function arcsBetween(shown: ShownTree, branch: number, ends: readonly number[], whole: ValuedTree): number[] {
  const { arcDown, arcUp, arcBranch, nodeValue, nodeVertex } = shown;
  const { firstArc, arcAbove, leafNode, saddleNode } = branchPaths(shown);
  const [low, high] = ends.map((vertex) => nodeAt(whole, vertex));
  if (low < 0 || high < 0) return [];
  const [bottom, top] = ends.map((vertex) => nodeAt(shown, vertex));
  const compare = (node: number, end: number): number =>
    nodeValue[node] - whole.nodeValue[end] || nodeVertex[node] - whole.nodeVertex[end];
  const isOnBranch = (node: number): boolean =>
    node === leafNode[branch] || node === saddleNode[branch] || arcBranch[arcAbove[node]] === branch;
  let arc = bottom === arcDown[firstArc[branch]] ? firstArc[branch] : arcAbove[bottom];
  if (arcBranch[arc] !== branch) {
    const chain = chainOf(shown, branch);
    arc = chain[firstPassing(chain, (at) => arcUp[at] === top || compare(arcUp[at], low) > 0)];
  }
  const hasTop = isOnBranch(top);
  const arcs: number[] = [];
  for (; arcBranch[arc] === branch && arcDown[arc] !== top; arc = arcAbove[arcUp[arc]]) {
    if (!hasTop && arcDown[arc] !== bottom && compare(arcDown[arc], high) >= 0) break;
    arcs.push(arc);
  }
  return arcs;
}

/**
 * Where parts lie in a tree. At a lower threshold a part is all the arcs of its region. At a higher one it is the arc
 * that it has fused into, or nothing while its feature is pruned. `whole` is the unsimplified tree.
 */
export function placeParts(parts: readonly FeaturePart[], shown: ShownTree, whole: ValuedTree): Chosen {
  if (!parts.length) return NOTHING;
  const { arcDown, arcBranch, nodeVertex, branches, features } = shown;
  const arcs = new Uint8Array(arcDown.length);
  const [rows, wholeRows] = [0, 1].map(() => new Uint8Array(features.branch.length));
  const isInside = new Uint8Array(nodeVertex.length);
  const hasRun = new Uint8Array(branches.leaf.length);
  for (const { feature = -1, ends } of parts) {
    const branch = branchOfFeature(shown, feature);
    if (branch < 0) continue;
    const [row, core] = [rowOfFeature(shown, feature), leafArc(shown, branch)];
    rows[row] = 1;
    const run = ends ? arcsBetween(shown, branch, ends, whole) : [];
    for (let at = 0; at < run.length; at++) {
      arcs[run[at]] = 1;
      if (at > 0) isInside[arcDown[run[at]]] = 1;
    }
    if (run.length > 1) hasRun[branch] = 1;
    if (!run.length) arcs[core] = 1;
    if (arcs[core]) wholeRows[row] = 1;
  }
  // Only an edit, or islands, can make one feature of several branches.
  if (features !== shown.unedited || shown.objects)
    for (let branch = 0; branch < hasRun.length; branch++)
      if (wholeRows[features.rowOf[branch]]) arcs[leafArc(shown, branch)] = 1;
  if (hasRun.includes(1)) addFlags(arcs, arcBranch, hangingInside(shown, hasRun, isInside, rows));
  return { arcs: new IndexSet(arcs), rows: new IndexSet(rows) };
}

/** Flags the branches that hang from a node inside a run, or from such a branch, and their `rows` too. */
function hangingInside(shown: ShownTree, hasRun: Uint8Array, isInside: Uint8Array, rows: Uint8Array): Uint8Array {
  const { saddleNode } = branchPaths(shown);
  const [{ parent }, { rowOf }] = [shown.branches, shown.features];
  const hangs = new Uint8Array(parent.length);
  for (let branch = hasRun.indexOf(1) + 1; branch < hangs.length; branch++) {
    const host = parent[branch];
    if (host >= 0 && (hangs[host] || (hasRun[host] && isInside[saddleNode[branch]])))
      hangs[branch] = rows[rowOf[branch]] = 1;
  }
  return hangs;
}

function addFlags(arcs: Uint8Array, arcBranch: Int32Array, byBranch: Uint8Array): void {
  for (let arc = 0; arc < arcs.length; arc++) arcs[arc] |= byBranch[arcBranch[arc]];
}

/** Where a test, which fails and then passes along a list, begins to pass. */
function firstPassing(list: number[], test: (item: number) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(list[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
