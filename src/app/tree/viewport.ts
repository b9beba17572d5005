/** Which part of the tree is in sight, and in how much detail it is laid out. */
import { heightOf, type Layout, layOut } from '../../tree/layout/layout.ts';
import { clamp } from '../numbers.ts';
import { DRAWN_BRANCHES, type ShownTree } from '../session/shown-tree.ts';
import type { Size } from '../widgets/useSize.ts';

/** `left` and `bottom` are in units of the whole drawing. */
interface Viewport {
  zoom: number;
  left: number;
  bottom: number;
  /** Values that the axis takes in besides the tree's, so that a floor can be lowered again. */
  reach?: readonly number[];
}

export const WHOLE: Viewport = { zoom: 1, left: 0, bottom: 0 };
export const MARGIN = { left: 84, right: 10, top: 20, bottom: 20 };
/** The part of the left margin that the histogram has. */
export const HISTOGRAM_WIDTH = 32;
const MOST_ZOOM = 4096;
const WIDEST_COLUMN = 56;

const layouts = new WeakMap<ShownTree, Layout>();

/** Each doubling of the zoom lays out three times as many branches, so that the view stays about as full. */
export function layoutAt(simplified: ShownTree, zoom: number): Layout {
  const branches = Math.min(simplified.branches.leaf.length, DRAWN_BRANCHES * 3 ** Math.floor(Math.log2(zoom)));
  const known = [simplified.overview, layouts.get(simplified)].find((layout) => layout?.column.length === branches);
  if (known) return known;
  const layout = layOut(simplified, branches);
  layouts.set(simplified, layout);
  return layout;
}

export interface PlotProjection {
  /** Pixels a column. */
  pitch: number;
  x(branch: number): number;
  y(height: number): number;
  height(y: number): number;
}

const plotSize = ({ width, height }: Size): Size => ({
  width: Math.max(1, width - MARGIN.left - MARGIN.right),
  height: Math.max(1, height - MARGIN.top - MARGIN.bottom),
});

export function project({ column, columns, range }: Layout, viewport: Viewport, size: Size): PlotProjection {
  const { zoom, left, bottom, reach = [] } = viewport;
  const plot = plotSize(size);
  // The tree keeps at least half of the axis.
  const heights = reach.map((value) => clamp(heightOf(range, value), -1, 2));
  const lowest = Math.min(0, ...heights);
  const span = Math.max(1, ...heights) - lowest;
  const pitch = Math.min(plot.width / columns, WIDEST_COLUMN) * zoom;
  const start = MARGIN.left + (0.5 - left) * zoom * plot.width - (pitch * (columns - 1)) / 2;
  const base = MARGIN.top + plot.height;
  return {
    pitch,
    x: (branch) => start + pitch * column[branch],
    y: (height) => base - ((height - lowest) / span - bottom) * zoom * plot.height,
    height: (y) => lowest + span * (bottom + (base - y) / (zoom * plot.height)),
  };
}

/** Moves the drawing by a distance in pixels, as far as its edges allow. */
export function pan(viewport: Viewport, size: Size, dx: number, dy: number): Viewport {
  const { zoom, left, bottom } = viewport;
  const plot = plotSize(size);
  return {
    ...viewport,
    left: clamp(left - dx / (zoom * plot.width), 0, 1 - 1 / zoom),
    bottom: clamp(bottom + dy / (zoom * plot.height), 0, 1 - 1 / zoom),
  };
}

/** Zooms about a point. More detail moves the columns, so the branch nearest to the point is held in its place. */
export function zoomAt(
  simplified: ShownTree,
  viewport: Viewport,
  size: Size,
  factor: number,
  point: { x: number; y: number },
): Viewport {
  const zoomed = { ...viewport, zoom: clamp(viewport.zoom * factor, 1, MOST_ZOOM) };
  const [oldLayout, newLayout] = [layoutAt(simplified, viewport.zoom), layoutAt(simplified, zoomed.zoom)];
  const [before, after] = [project(oldLayout, viewport, size), project(newLayout, zoomed, size)];
  const shared = Math.min(oldLayout.column.length, newLayout.column.length);
  if (!shared) return viewport;
  let nearest = 0;
  for (let branch = 1; branch < shared; branch++)
    if (Math.abs(before.x(branch) - point.x) < Math.abs(before.x(nearest) - point.x)) nearest = branch;
  const wanted = point.x + ((before.x(nearest) - point.x) * zoomed.zoom) / viewport.zoom;
  return pan(zoomed, size, wanted - after.x(nearest), point.y - after.y(before.height(point.y)));
}
