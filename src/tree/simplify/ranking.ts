import { type Field, valueAt } from '../../field/field.ts';
import { backgroundValue, finiteRange, heightValues } from '../../field/summary.ts';
import type { Skeleton, Tree } from '../../field/tree.ts';
import type { Branches } from '../types.ts';
import { firstRows, type History, NONE } from './history.ts';
import { pruneLowest } from './pruning.ts';

/** What pruning needs to know of a tree's field. */
interface NodeValues {
  /** Infinite and missing values count as an end of `range`; missing ones as the floor or the ceiling, which is beyond it. */
  nodeValue: Float64Array;
  /** 1 for each node whose sample is missing. */
  isMissing: Uint8Array;
  /** The field's smallest and largest finite value. */
  range: readonly [number, number];
  /** Whether a floor, or in a join tree a ceiling, parts the leaves from a background. */
  hasFloor: boolean;
  /** Set where an island's highest peak measures its persistence from the island's own lowest sample. */
  islands?: {
    /** That sample's value, for each node. */
    base: Float64Array;
    /** The vertex of each tree's highest peak. It is pruned last however flat its island, as the engine assumes. */
    eldest: Int32Array;
  };
}

export interface ValuedTree extends Skeleton, NodeValues {}

/** A tree pruned to the end. */
export interface Ranked {
  history: History;
  /** Each tree's last branch, and then one branch a step, last step first. */
  branches: Branches;
  /** The branch that holds each arc and each node. */
  arcBranch: Int32Array;
  nodeBranch: Int32Array;
}

/** A tree pruned to the end, step by step. Any threshold is a prefix of the steps. Plain data, so it can be posted. */
export interface Ranking extends ValuedTree, Ranked {}

export function rankBranches(field: Field, built: Omit<Tree, 'labels'>): Ranking {
  const { kind, nodeVertex, arcDown, arcUp } = built;
  return rankTree({ kind, nodeVertex, arcDown, arcUp, ...valuesAtNodes(field, built) });
}

export function rankTree(tree: ValuedTree): Ranking {
  const { history, ...ranked } = rankBriefly(tree, 0);
  return { ...tree, ...ranked, history: firstRows(history, history.level.length, 'slice') };
}

/**
 * Prunes by height, and reads the branches off the steps. No level is below `leastLevel`.
 * The history lasts until the kernel's next job.
 */
export function rankBriefly(tree: ValuedTree, leastLevel: number): Ranked {
  const { kind, nodeVertex, nodeValue, arcDown, islands } = tree;
  const { history, arcUp } = pruneLowest(tree);
  const [leafEnds, saddleEnds] = kind === 'join' ? [arcDown, arcUp] : [arcUp, arcDown];
  const height = (arc: number): number =>
    Math.abs(nodeValue[leafEnds[arc]] - (islands ? islands.base[leafEnds[arc]] : nodeValue[saddleEnds[arc]]));
  const lastArcs = arcsLeft(arcUp).sort((a, b) => height(b) - height(a));

  const total = lastArcs.length + history.pruned.length;
  const [leaf, saddle, parent] = [0, 1, 2].map(() => new Int32Array(total));
  const branches = { leaf, saddle, parent, persistence: new Float64Array(total), level: new Float64Array(total) };
  const arcBranch = new Int32Array(arcDown.length);
  const nodeBranch = new Int32Array(nodeVertex.length);
  for (const [branch, arc] of lastArcs.entries()) {
    leaf[branch] = nodeVertex[leafEnds[arc]];
    saddle[branch] = nodeVertex[saddleEnds[arc]];
    parent[branch] = NONE;
    branches.persistence[branch] = height(arc);
    branches.level[branch] = Number.POSITIVE_INFINITY;
    arcBranch[arc] = nodeBranch[arcDown[arc]] = nodeBranch[arcUp[arc]] = branch;
  }
  const ranked = { history, branches, arcBranch, nodeBranch };
  hangBranches(ranked, nodeVertex);
  raiseLevels(ranked, leastLevel);
  return ranked;
}

function arcsLeft(arcUp: Int32Array): number[] {
  const arcs: number[] = [];
  for (let arc = 0; arc < arcUp.length; arc++) if (arcUp[arc] !== NONE) arcs.push(arc);
  return arcs;
}

/** Undoes the steps, last first, so that the branch holding a saddle is known before those that hang from it. */
function hangBranches({ history, branches, arcBranch, nodeBranch }: Ranked, nodeVertex: Int32Array): void {
  const { pruned, leaf, saddle, fusedBelow, fusedAbove } = history;
  for (let step = pruned.length - 1, branch = branches.leaf.length - pruned.length; step >= 0; step--, branch++) {
    if (fusedBelow[step] !== NONE) nodeBranch[saddle[step]] = arcBranch[fusedAbove[step]] = arcBranch[fusedBelow[step]];
    arcBranch[pruned[step]] = nodeBranch[leaf[step]] = branch;
    branches.leaf[branch] = nodeVertex[leaf[step]];
    branches.saddle[branch] = nodeVertex[saddle[step]];
    branches.parent[branch] = nodeBranch[saddle[step]];
  }
}

/** The steps come with their heights, which are their branches' persistence. */
function raiseLevels({ history: { level }, branches }: Ranked, least: number): void {
  let largest = least;
  for (let step = 0, branch = branches.level.length - 1; step < level.length; step++, branch--) {
    branches.persistence[branch] = level[step];
    largest = Math.max(largest, level[step]);
    branches.level[branch] = level[step] = largest;
  }
}

function valuesAtNodes(field: Field, { kind, nodeVertex, presimplified }: Omit<Tree, 'labels'>): NodeValues {
  const range = presimplified?.range ?? finiteRange(field);
  const nodeValue = new Float64Array(nodeVertex.length);
  heightValues(field, kind, range, nodeVertex, nodeValue);
  const background = backgroundValue(field, kind, range);
  const isMissing = new Uint8Array(nodeValue.length);
  for (let node = 0; node < nodeValue.length; node++)
    if (nodeValue[node] === background && Number.isNaN(valueAt(field, nodeVertex[node]))) isMissing[node] = 1;
  return { nodeValue, isMissing, range, hasFloor: (kind === 'join' ? field.ceiling : field.floor) !== undefined };
}
