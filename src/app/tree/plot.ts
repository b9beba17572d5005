/** The part of a layout that is in sight, in pixels. */
import { heightOf, type Layout, spread, valueAtHeight } from '../../tree/layout/layout.ts';
import { clamp } from '../numbers.ts';
import { DRAWN_BRANCHES } from '../session/shown-tree.ts';
import type { Size } from '../widgets/useSize.ts';
import { MARGIN, type PlotProjection } from './viewport.ts';

export interface DrawnArc {
  segment: number;
  arc: number;
  branch: number;
  x: number;
  top: number;
  bottom: number;
  width: number;
  samples: number;
  /** The stretch that takes clicks: never too short to hit, and never shared with another arc. */
  targetTop: number;
  targetBottom: number;
  /** In a crowd, an arc leaves the clicks to a more persistent one whose target it would cover. */
  yields: boolean;
}

export interface Plot {
  layout: Layout;
  projection: PlotProjection;
  branches: number[];
  /** By branch, each from its top down. */
  arcs: DrawnArc[];
  targetWidth: number;
}

const WIDEST_ARC = 13;
const WIDEST_TARGET = 36;
const SMALLEST_TARGET = 3;
/** How far from an arc a click on the background still means that arc. */
const REACH = 10;
/** How far a target reaches past a branch's ends, to take in their marks. */
const OVERHANG = 6;

export function buildPlot(layout: Layout, projection: PlotProjection, size: Size, arcSizes: Float64Array): Plot {
  const { leafHeight, saddleHeight, firstSegment, segmentLow, segmentHigh, segmentArc, arcSegment } = layout;
  const { x, y, pitch } = projection;
  const samples = new Float64Array(segmentArc.length);
  for (let arc = 0; arc < arcSegment.length; arc++) if (arcSegment[arc] >= 0) samples[arcSegment[arc]] += arcSizes[arc];
  const largest = samples.reduce((most, count) => Math.max(most, count), 1);
  const thinnest = clamp(pitch / 2, 0.7, 1.5);
  const widest = clamp(pitch * 0.7, 3, WIDEST_ARC);
  const crowded = leafHeight.length > DRAWN_BRANCHES;

  const branches: number[] = [];
  const arcs: DrawnArc[] = [];
  const claimed: Claim[] = [];
  for (let branch = 0; branch < leafHeight.length && branches.length < DRAWN_BRANCHES; branch++) {
    const at = x(branch);
    if (at < MARGIN.left || at > size.width) continue;
    const chain: DrawnArc[] = [];
    for (let segment = firstSegment[branch + 1] - 1; segment >= firstSegment[branch]; segment--) {
      const top = Math.max(y(segmentHigh[segment]), 0);
      const bottom = Math.min(y(segmentLow[segment]), size.height);
      if (bottom < top) continue;
      // Zoomed in, a trunk is cut by tens of thousands of branches that are out of sight.
      const previous = chain.at(-1);
      if (crowded && previous && bottom - previous.top < 1) continue;
      const width = thinnest + (widest - thinnest) * Math.cbrt(samples[segment] / largest);
      if (previous) previous.bottom = top;
      const arc = segmentArc[segment];
      chain.push({
        segment,
        arc,
        branch,
        x: at,
        top,
        bottom,
        width,
        samples: samples[segment],
        targetTop: 0,
        targetBottom: 0,
        yields: false,
      });
    }
    if (!chain.length) continue;
    chain[chain.length - 1].bottom = Math.min(y(Math.min(leafHeight[branch], saddleHeight[branch])), size.height);
    placeTargets(chain, size.height);
    if (pitch < SMALLEST_TARGET) claim(chain, claimed);
    branches.push(branch);
    arcs.push(...chain);
  }
  return { layout, projection, branches, arcs, targetWidth: clamp(pitch, SMALLEST_TARGET, WIDEST_TARGET) };
}

export const yOfValue = ({ layout, projection }: Plot, value: number): number =>
  projection.y(heightOf(layout.range, value));

export const valueAtY = ({ layout, projection }: Plot, y: number): number =>
  valueAtHeight(layout.range, projection.height(y));

/** The index of the arc nearest to a point; -1 if none is within reach. */
export function arcNear({ arcs }: Plot, point: { x: number; y: number }): number {
  let best = { index: -1, distance: REACH };
  arcs.forEach(({ x, top, bottom }, index) => {
    const distance = Math.hypot(x - point.x, clamp(point.y, top, bottom) - point.y);
    if (distance < best.distance) best = { index, distance };
  });
  return best.index;
}

type Claim = Pick<DrawnArc, 'x' | 'top' | 'bottom'>;

function claim(chain: DrawnArc[], claimed: Claim[]): void {
  const { x, targetTop: top } = chain[0];
  const bottom = chain[chain.length - 1].targetBottom;
  if (claimed.some((other) => Math.abs(other.x - x) < SMALLEST_TARGET && other.top < bottom && other.bottom > top))
    for (const arc of chain) arc.yields = true;
  else claimed.push({ x, top, bottom });
}

function placeTargets(chain: DrawnArc[], height: number): void {
  const count = chain.length;
  const gap = Math.min(SMALLEST_TARGET, height / 2 / count);
  const [top, bottom] = [chain[0].top - OVERHANG, chain[count - 1].bottom + OVERHANG];
  const length = clamp(bottom - top, count * gap, height);
  const start = clamp((top + bottom - length) / 2, 0, height - length);
  const edges = spread([top, ...chain.slice(1).map((arc) => arc.top), bottom], gap).map((edge, i) =>
    clamp(edge, start + i * gap, start + length - (count - i) * gap),
  );
  chain.forEach((arc, i) => {
    arc.targetTop = edges[i];
    arc.targetBottom = edges[i + 1];
  });
}
