import type { Simplified } from '../tree/types.ts';
import type { Display } from './display.ts';

/** Arcs of a simplified tree. `flags` may be empty when `size` is 0. */
export interface ArcFlags {
  readonly size: number;
  readonly flags: Uint8Array;
}

/** The segmentation that a view shows. */
export interface Regions {
  simplified: Simplified;
  selected: ArcFlags;
  hidden: ArcFlags;
}

/** What is known of a field from its probes. */
export type Sampled = Pick<Display, 'scale' | 'probes'>;

/** A region with more of the field than this is its background, such as the air around a scan. */
const BACKDROP_SHARE = 0.15;

const probed = new WeakMap<Simplified, Uint16Array>();

/** How many of the display's probes lie on each arc, but for those on its {@link floorOf floor}. */
export function probeCounts({ probes }: Sampled, simplified: Simplified): Uint16Array {
  let counts = probed.get(simplified);
  if (counts) return counts;
  counts = new Uint16Array(simplified.arcDown.length);
  const { labels, values } = probes;
  for (let i = 0, last = -1, floor = 0; i < labels.length; i++) {
    if (labels[i] < 0) continue;
    const arc = simplified.arcMap[labels[i]];
    if (arc !== last) floor = floorOf(simplified, arc);
    if (values[i] !== floor) counts[arc]++;
    last = arc;
  }
  probed.set(simplified, counts);
  return counts;
}

/** Tells the arcs whose regions would hide all the others if they were drawn solid. */
export function backdropTest(display: Sampled, simplified: Simplified): (arc: number) => boolean {
  const counts = probeCounts(display, simplified);
  const most = BACKDROP_SHARE * display.probes.labels.length;
  return (arc) => counts[arc] > most;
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
