// Whole objects. The engine labels the samples once, for all peaks that may survive. The basins of fewer peaks are
// unions of those, so a threshold needs only a table.
import type { BasinOptions, Basins, Engine, Passes, Watch } from '../../engine/types.ts';
import { InputError } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { findRoot } from '../../field/mesh/graph.ts';
import type { Tree, TreeKind } from '../../field/tree.ts';
import { branchPaths } from '../branches.ts';
import type { Simplified } from '../types.ts';

type Links = Pick<Passes, 'from' | 'to'>;

/** The basins of some markers, but for which samples each one has. */
export interface Watershed {
  markers: Int32Array;
  passes: Links;
}

export function checkBasins(file: string, kind: TreeKind): asserts kind is 'join' | 'split' {
  if (kind !== 'contour') return;
  throw new InputError(
    file,
    'basins need a join or split tree: in a contour tree a sample would belong to a peak and to a pit at once',
    'Give --kind split for bright objects or --kind join for dark ones, or leave out --regions',
    { kind: 'merge-tree' },
  );
}

/** `peaks` are the leaves of the branches at the lowest threshold that is needed. */
export async function findBasins(
  engine: Engine,
  field: Field,
  { kind, connectivity }: Pick<Tree, 'kind' | 'connectivity'>,
  peaks: Int32Array,
  options?: Watch & Pick<BasinOptions, 'inPlace'>,
): Promise<Basins> {
  checkBasins(field.name, kind);
  return engine.basins(field, { ...options, kind, connectivity, markers: peaks });
}

/**
 * Unites basins across each pass in turn, unless both sides have an owner. `owners` has a number from 0 up for each
 * basin that has one, and -1 for the others, which it is given where they find one.
 */
export function joinBasins({ from, to }: Links, owners: Int32Array): Int32Array {
  const parent = new Int32Array(owners.length);
  for (let basin = 0; basin < parent.length; basin++) parent[basin] = basin;
  for (let pass = 0; pass < from.length; pass++) {
    const one = findRoot(parent, from[pass]);
    const other = findRoot(parent, to[pass]);
    if (owners[one] < 0) parent[one] = other;
    else if (owners[other] < 0) parent[other] = one;
  }
  for (let basin = 0; basin < owners.length; basin++) owners[basin] = owners[findRoot(parent, basin)];
  return owners;
}

/** The basins of the first quarter of some markers: the one that each basin falls to, and the passes between those. */
interface Coarser {
  merged: Int32Array;
  passes: Links;
}

const coarsened = new WeakMap<Links, Coarser>();

function coarsen(passes: Links, count: number): Coarser {
  const merged = new Int32Array(count).fill(-1);
  for (let basin = 0; basin < count >> 2; basin++) merged[basin] = basin;
  joinBasins(passes, merged);
  const [from, to] = [new Int32Array(count >> 2), new Int32Array(count >> 2)];
  let kept = 0;
  for (let pass = 0; pass < passes.from.length; pass++) {
    if (merged[passes.from[pass]] === merged[passes.to[pass]]) continue;
    from[kept] = merged[passes.from[pass]];
    to[kept++] = merged[passes.to[pass]];
  }
  return { merged, passes: { from: from.subarray(0, kept), to: to.subarray(0, kept) } };
}

/** `joinBasins`, where only the first `owned` basins can have owners. What it finds of the rest is kept for the next call. */
function joinToFirst(passes: Links, owners: Int32Array, owned: number): Int32Array {
  if (owners.length >> 2 < Math.max(owned, 1)) return joinBasins(passes, owners);
  const coarser = coarsened.get(passes) ?? coarsen(passes, owners.length);
  coarsened.set(passes, coarser);
  joinToFirst(coarser.passes, owners.subarray(0, owners.length >> 2), owned);
  const { merged } = coarser;
  for (let basin = owners.length >> 2; basin < owners.length; basin++)
    if (merged[basin] >= 0) owners[basin] = owners[merged[basin]];
  return owners;
}

/** For each label, the surviving branch whose basin takes it in, or -1. */
export function basinBranches({ markers, passes }: Watershed, simplified: Simplified): Int32Array {
  const { branches, branchRank } = simplified;
  const { leafNode } = branchPaths(simplified);
  const owners = new Int32Array(markers.length).fill(-1);
  let owned = 0;
  let labelOf: Map<number, number> | undefined;
  for (let branch = 0; branch < branches.leaf.length; branch++) {
    if (simplified.isMissing[leafNode[branch]]) continue;
    const leaf = branches.leaf[branch];
    let label: number | undefined = branchRank[branch];
    if (markers[label] !== leaf) {
      labelOf ??= new Map(Array.from(markers, (marker, index) => [marker, index]));
      label = labelOf.get(leaf);
    }
    if (label === undefined) throw new RangeError('The basins were found for a higher threshold.');
    owners[label] = branch;
    owned = Math.max(owned, label + 1);
  }
  return joinToFirst(passes, owners, owned);
}
