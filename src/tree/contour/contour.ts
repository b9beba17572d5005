import { type Field, namesMissing, valueAt } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { nodeAt } from '../nodes.ts';
import type { Contour, Simplified } from '../types.ts';
import { cellsOf } from './cells.ts';
import { flood, type Patch } from './flood.ts';
import { place, type Sampler } from './geometry.ts';
import { RootedTree } from './rooted.ts';

const rootedTrees = new WeakMap<Tree, RootedTree>();

const NOTHING: Patch = { edges: [], triangles: [], lines: [], crosses: () => false };

/**
 * The one connected contour at `value` on a simplified arc, facing away from its branch's leaf. The value is held
 * to the arc's range, and an arc of no height has an empty contour. In a join or split tree a region can have several
 * boundaries, such as a bone's surface and its cavities: this is the outer one.
 */
export function extractContour(field: Field, tree: Tree, simplified: Simplified, arc: number, value: number): Contour {
  const { nodeValue, nodeVertex, arcDown, arcUp, arcBranch, branches } = simplified;
  const [low, high] = [nodeValue[arcDown[arc]], nodeValue[arcUp[arc]]];
  const held = Math.min(Math.max(value, low), high);
  const sample: Sampler = namesMissing(field)
    ? (vertex) => valueAt(field, vertex)
    : (vertex) => Number(field.values[vertex]);
  if (!(low < high && held >= low)) return place(field, sample, held, NOTHING, false);

  // "Inside" is the side that has no missing samples: below the value in a join tree, and above it otherwise.
  const sign = tree.kind === 'join' ? -1 : 1;
  const atInnerEnd = held === (sign > 0 ? high : low);
  const isInside = (vertex: number): boolean =>
    atInnerEnd ? sign * sample(vertex) >= sign * held : sign * sample(vertex) > sign * held;

  // The unsimplified arc that spans the value parts the tree, and with it the domain, in two along the contour.
  const rooted = rootedTrees.get(tree) ?? new RootedTree(tree);
  rootedTrees.set(tree, rooted);
  const endsOf = (fine: number): number[] =>
    [tree.arcDown[fine], tree.arcUp[fine]].map((node) => tree.nodeVertex[node]);
  const spanning = rooted
    .path(nodeAt(tree, nodeVertex[arcDown[arc]]), nodeAt(tree, nodeVertex[arcUp[arc]]))
    .find((fine) => endsOf(fine).filter(isInside).length === 1) as number;
  const [outerEnd, innerEnd] = sign > 0 ? endsOf(spanning) : endsOf(spanning).reverse();
  const isWithin = (vertex: number): boolean => {
    const label = tree.labels[vertex];
    if (label < 0) return false;
    return label === spanning ? isInside(vertex) : rooted.isBeyondUpperEnd(spanning, label) === sign > 0;
  };

  // Any walk from within to without leaves for the last time across the boundary between the two.
  const cells = cellsOf(field);
  const targets = tree.kind === 'contour' ? [outerEnd] : [rootOf(simplified, arc), ...cells.outskirts];
  let best = NOTHING;
  for (const target of targets.filter((vertex) => !isWithin(vertex))) {
    const walk = cells.walk(innerEnd, target);
    const last = walk.findLastIndex(isWithin);
    if (best.crosses(walk[last], walk[last + 1])) continue;
    const patch = flood(cells, isInside, walk[last], walk[last + 1]);
    if (patch.edges.length > best.edges.length) best = patch;
  }
  const leafIsOutside = tree.kind === 'contour' && !isInside(branches.leaf[arcBranch[arc]]);
  return place(field, sample, held, best, leafIsOutside);
}

/** The vertex at which the join or split tree that has this arc ends. */
function rootOf({ branches, arcBranch }: Simplified, arc: number): number {
  let branch = arcBranch[arc];
  while (branches.parent[branch] >= 0) branch = branches.parent[branch];
  return branches.saddle[branch];
}
