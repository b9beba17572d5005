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

/** How many of the display's probes lie on each arc. */
export function probeCounts({ probes }: Sampled, simplified: Simplified): Uint16Array {
  let counts = probed.get(simplified);
  if (counts) return counts;
  counts = new Uint16Array(simplified.arcDown.length);
  for (let i = 0; i < probes.length; i++) if (probes[i] >= 0) counts[simplified.arcMap[probes[i]]]++;
  probed.set(simplified, counts);
  return counts;
}

/** Tells the arcs whose regions would hide all the others if they were drawn solid. */
export function backdropTest(display: Sampled, simplified: Simplified): (arc: number) => boolean {
  const counts = probeCounts(display, simplified);
  const most = BACKDROP_SHARE * display.probes.length;
  return (arc) => counts[arc] > most;
}

/** Whether an arc ends at its branch's extremum. */
export function isLeafArc({ branches, arcBranch, nodeVertex, arcDown, arcUp }: Simplified, arc: number): boolean {
  const leaf = branches.leaf[arcBranch[arc]];
  return nodeVertex[arcUp[arc]] === leaf || nodeVertex[arcDown[arc]] === leaf;
}
