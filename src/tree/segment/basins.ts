// Whole objects. The engine labels the samples once, for all peaks that may survive. The basins of fewer peaks are
// unions of those, so a threshold needs only a table.
import type { Basins, Engine, Passes, Watch } from '../../engine/types.ts';
import { InputError } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { findRoot } from '../../field/mesh/graph.ts';
import type { Tree, TreeKind } from '../../field/tree.ts';
import type { Simplified } from '../types.ts';
import { featureNumbers, featurePeaks } from './features.ts';
import { paintLabels } from './labels.ts';

export type { Basins } from '../../engine/types.ts';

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
  watch?: Watch,
): Promise<Basins> {
  checkBasins(field.name, kind);
  return engine.basins(field, { ...watch, kind, connectivity, markers: peaks });
}

/** What `basinMask` gives, where one threshold is all that is needed. */
export async function findBasinMask(
  engine: Engine,
  field: Field,
  { kind, connectivity }: Pick<Tree, 'kind' | 'connectivity'>,
  simplified: Simplified,
  watch?: Watch,
): Promise<Int32Array> {
  checkBasins(field.name, kind);
  const markers = featurePeaks(simplified);
  return (await engine.basins(field, { ...watch, kind, connectivity, markers, firstLabel: 1, inPlace: true })).labels;
}

/**
 * Unites basins across each pass in turn, unless both sides have an owner. `owners` has a number from 0 up for each
 * basin that has one, and -1 for the others, which it is given where they find one.
 */
export function joinBasins({ from, to }: Pick<Passes, 'from' | 'to'>, owners: Int32Array): Int32Array {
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

/** For each label, the surviving branch whose basin takes it in, or -1. */
export function basinBranches({ markers, passes }: Omit<Basins, 'labels'>, simplified: Simplified): Int32Array {
  const { branches, branchRank } = simplified;
  const owners = new Int32Array(markers.length).fill(-1);
  let labelOf: Map<number, number> | undefined;
  for (let branch = 0; branch < branches.leaf.length; branch++) {
    const leaf = branches.leaf[branch];
    let label: number | undefined = branchRank[branch];
    if (markers[label] !== leaf) {
      labelOf ??= new Map(Array.from(markers, (marker, index) => [marker, index]));
      label = labelOf.get(leaf);
    }
    if (label === undefined) throw new RangeError('The basins were found for a higher threshold.');
    owners[label] = branch;
  }
  return joinBasins(passes, owners);
}

/** Each feature's basin under its number, and 0 elsewhere. */
export function basinMask(basins: Basins, simplified: Simplified): Int32Array {
  const numbers = featureNumbers(simplified);
  const byLabel = basinBranches(basins, simplified).map((branch) => (branch < 0 ? 0 : numbers[branch]));
  return paintLabels(basins.labels, byLabel, 0);
}
