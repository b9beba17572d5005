import { countBelow } from '../tree/nodes.ts';
import type { Simplified } from '../tree/types.ts';
import type { Display } from './prepare/display.ts';

/** Some regions: arcs, or where objects are drawn the features' rows. `flags` may be empty when `size` is 0. */
export interface ArcFlags {
  readonly size: number;
  readonly flags: Uint8Array;
}

/** Features as unions of atoms. */
export interface DrawnObjects {
  /** Each vertex's atom; -1 for none. */
  labels: Int32Array;
  /** After a split: vertices that are each an atom, whatever their label. Ascending, and the last of the atoms. */
  singles?: Int32Array;
  /** Each atom's feature, as its row; -1 for none, and the count of rows for one that a condition leaves out. */
  rows: Int32Array;
  /** By row. */
  extremum: Int32Array;
  hues: Uint8Array;
}

/** The segmentation that a view shows. */
export interface Regions {
  simplified: Simplified;
  selected: ArcFlags;
  hidden: ArcFlags;
  /** Set to draw these in place of the arcs' regions. */
  objects?: DrawnObjects;
}

/** A vertex's entry among the objects' `rows`; -1 if it has no atom. */
export function rowAt({ labels, singles, rows }: DrawnObjects, vertex: number): number {
  const single = singles ? countBelow(singles, vertex) : 0;
  if (labels[vertex] < 0) return -1;
  return rows[singles?.[single] === vertex ? rows.length - singles.length + single : labels[vertex]];
}

/** The row of the feature that holds a vertex; -1 for none. */
export function objectAt(objects: DrawnObjects, vertex: number): number {
  const row = rowAt(objects, vertex);
  return row < objects.extremum.length ? row : -1;
}

/** What a view looks its regions up by: the objects' atoms, or else the unsimplified arcs. */
export type Labelling = Pick<DrawnObjects, 'labels'> & Partial<Pick<DrawnObjects, 'singles' | 'rows'>>;

export const isSameLabelling = (a: Labelling, b?: Labelling): boolean =>
  a.labels === b?.labels && a.singles === b.singles;

/** The atoms of the vertices from `start` up to `end`. They are a copy only where some are singles. */
export function atomsIn({ labels, singles, rows }: Labelling, start = 0, end = labels.length): Int32Array {
  const [first, last] = singles ? [countBelow(singles, start), countBelow(singles, end)] : [0, 0];
  if (!singles || !rows || first === last) return labels.subarray(start, end);
  const atoms = labels.slice(start, end);
  for (let single = first; single < last; single++)
    if (labels[singles[single]] >= 0) atoms[singles[single] - start] = rows.length - singles.length + single;
  return atoms;
}

/** What is known of a field from its probes. */
export type Sampled = Pick<Display, 'scale' | 'probes'>;

/** A region with more of the field than this is its background, such as the air around a scan. */
const BACKDROP_SHARE = 0.15;

const probed = new WeakMap<Simplified, Uint16Array>();

/** Tells the arcs whose regions would hide all the others if they were drawn solid. */
export function backdropTest({ probes }: Sampled, simplified: Simplified): (arc: number) => boolean {
  const counts = probed.get(simplified) ?? countProbes(probes, simplified);
  probed.set(simplified, counts);
  return (arc) => counts[arc] > BACKDROP_SHARE * probes.labels.length;
}

/** Tells the branches that, with all that hangs from them, hold so much of the field that they are its background. */
export function backdropBranchTest({ probes }: Sampled, simplified: Simplified): (branch: number) => boolean {
  const { arcMap, arcBranch, branches } = simplified;
  const counts = new Uint16Array(branches.parent.length);
  for (const label of probes.labels) if (arcMap[label] >= 0) counts[arcBranch[arcMap[label]]]++;
  for (let branch = counts.length - 1; branch >= 0; branch--)
    if (branches.parent[branch] >= 0) counts[branches.parent[branch]] += counts[branch];
  return (branch) => counts[branch] > BACKDROP_SHARE * probes.labels.length;
}

/** The probes on each arc. Those on the {@link floorOf floor} of a large one do not count. */
function countProbes({ labels, values }: Sampled['probes'], simplified: Simplified): Uint16Array {
  const arcs = new Int32Array(labels.length);
  const counts = new Uint16Array(simplified.arcDown.length);
  for (let i = 0; i < arcs.length; i++) arcs[i] = labels[i] < 0 ? -1 : simplified.arcMap[labels[i]];
  for (let i = 0; i < arcs.length; i++) if (arcs[i] >= 0) counts[arcs[i]]++;
  for (let i = 0; i < arcs.length; i++)
    if (arcs[i] >= 0 && counts[arcs[i]] > BACKDROP_SHARE * arcs.length && values[i] === floorOf(simplified, arcs[i]))
      counts[arcs[i]]--;
  return counts;
}

/**
 * For an arc that ends at its branch's extremum, the value at its other end; NaN for any other arc. A feature that
 * stands on a plateau owns a part of it only by the order of vertex ids, so that part is not drawn as the feature.
 */
export function floorOf(simplified: Simplified, arc: number): number {
  const { branches, arcBranch, nodeVertex, nodeValue, arcDown, arcUp } = simplified;
  const leaf = branches.leaf[arcBranch[arc]];
  if (nodeVertex[arcUp[arc]] === leaf) return nodeValue[arcDown[arc]];
  return nodeVertex[arcDown[arc]] === leaf ? nodeValue[arcUp[arc]] : Number.NaN;
}
