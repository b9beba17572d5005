/** The geometry of a slice through a grid: which way up it is shown, and which sample lies under each pixel. */
import type { Grid, Vec3 } from '../../field/field.ts';
import { times } from '../../field/vectors.ts';
import { fromPatient, isAnatomical, sideName } from '../anatomy.ts';
import { directionOf, distancesAlong } from '../prepare/placement.ts';

/** A grid axis as it runs across or down the screen. */
interface ScreenAxis {
  axis: number;
  /** The distance between neighbouring vertex ids along it. */
  stride: number;
  /** Where each sample lies, from 0 at the left or top end to `extent` at the other. */
  places: Float64Array;
  extent: number;
}

export interface SlicePlane {
  /** The grid axis that the slice is across. */
  axis: number;
  across: ScreenAxis;
  down: ScreenAxis;
  /** For a scan of a body: the plane's name, and the patient's sides at its left, top, right and bottom. */
  anatomy?: { name: string; sides: string[] };
}

/** What part of a slice is shown: its enlargement over the whole, and the point in the middle as shares of it. */
export interface Framing {
  zoom: number;
  x: number;
  y: number;
}

export const WHOLE: Framing = { zoom: 1, x: 0.5, y: 0.5 };

/** Formats whose first row is at the top, as it is in a microscope's image of any format. */
const PICTURE_NAME = /\.(png|jpe?g|tiff?)(\.gz|\.bz2)?$/i;
/** The plane across each world axis. */
const PLANE_NAMES = ['Sagittal', 'Coronal', 'Axial'];
const AXIS_ORDERS = ['012', '021', '102', '120', '201', '210'].map((order) => [...order].map(Number));

/** The planes worth showing: all three for a volume, the broadest first, and an image's own. */
export function slicePlanes(grid: Grid): SlicePlane[] {
  const axes = [2, 1, 0];
  const flat = axes.find((axis) => grid.dims[axis] === 1);
  return (flat === undefined ? axes : [flat]).map((axis) => planeAcross(grid, axis));
}

/** As a radiologist reads them: the patient's left, or else back, to the right, and the head, or else front, on top. */
function planeAcross(grid: Grid, axis: number): SlicePlane {
  const directions = [0, 1, 2].map((a) => directionOf(grid, a));
  // The world axis that each of the grid's runs most nearly along.
  const alignment = (order: number[]): number => order.reduce((sum, c, a) => sum + Math.abs(directions[a][c]), 0);
  const [world] = grid.points ? AXIS_ORDERS : AXIS_ORDERS.toSorted((a, b) => alignment(b) - alignment(a));
  const [across, down] = [0, 1, 2].filter((a) => a !== axis).sort((a, b) => world[a] - world[b]);
  const hasAnatomy = isAnatomical(grid) && !grid.points;
  const isPicture = !hasAnatomy && (grid.header ? grid.header.format === 'ome' : PICTURE_NAME.test(grid.name));
  const rightward = hasAnatomy ? fromPatient(grid, [1, 1, 1]) : [1, 1, 1];
  const downward = hasAnatomy ? fromPatient(grid, [1, 1, -1]) : [-1, -1, -1];
  const sign = (a: number, wanted: readonly number[]): number =>
    Math.sign((grid.points ? 1 : directions[a][world[a]]) * wanted[world[a]]) || 1;
  const [acrossSign, downSign] = [sign(across, rightward), isPicture && down === 1 ? 1 : sign(down, downward)];
  const sides = [-1, 1].flatMap((end) => [
    sideName(grid, times(directions[across], end * acrossSign)),
    sideName(grid, times(directions[down], end * downSign)),
  ]);
  return {
    axis,
    across: screenAxis(grid, across, acrossSign < 0),
    down: screenAxis(grid, down, downSign < 0),
    anatomy: hasAnatomy ? { name: PLANE_NAMES[world[axis]], sides } : undefined,
  };
}

function screenAxis(grid: Grid, axis: number, isReversed: boolean): ScreenAxis {
  const { dims } = grid;
  const steps = distancesAlong(grid, axis);
  const span = steps[steps.length - 1];
  const margin = (span ? span / (steps.length - 1) : 1) / 2;
  const places = steps.map((step) => margin + (isReversed ? span - step : step));
  return { axis, stride: [1, dims[0], dims[0] * dims[1]][axis], places, extent: span + 2 * margin };
}

/** A stretch of pixels that show one sample, with that sample's part of the vertex id. */
export interface PixelRun {
  offset: number;
  from: number;
  to: number;
}

/** One screen axis of a framed slice. */
export class Ruler {
  constructor(
    readonly line: ScreenAxis,
    readonly pixels: number,
    /** Pixels to a unit of length. */
    readonly scale: number,
    private readonly middle: number,
  ) {}

  /** The pixel at the middle of a sample, or at a fraction of the way to the next. */
  pixelOf(index: number): number {
    const { places, extent } = this.line;
    const below = Math.max(0, Math.min(Math.floor(index), places.length - 1));
    const place = places[below] + (index - below) * ((places[below + 1] ?? places[below]) - places[below]);
    return this.pixels / 2 + (place - this.middle * extent) * this.scale;
  }

  /** How far along the slice a pixel is, from 0 to 1. */
  shareAt(pixel: number): number {
    return this.middle + (pixel - this.pixels / 2) / (this.scale * this.line.extent);
  }

  /** The sample nearest to a pixel; -1 beyond the slice. */
  indexAt(pixel: number): number {
    const { places, extent } = this.line;
    const place = this.shareAt(pixel) * extent;
    if (!(place >= 0 && place < extent)) return -1;
    const rises = places[0] <= places[places.length - 1];
    let [low, high] = [0, places.length - 1];
    while (low < high) {
      const half = (low + high) >> 1;
      if (place >= (places[half] + places[half + 1]) / 2 === rises) low = half + 1;
      else high = half;
    }
    return low;
  }

  runs(): PixelRun[] {
    const runs: PixelRun[] = [];
    for (let pixel = 0, last = -1; pixel < this.pixels; pixel++) {
      const index = this.indexAt(pixel + 0.5);
      if (index < 0) continue;
      if (index === last) runs[runs.length - 1].to++;
      else runs.push({ offset: index * this.line.stride, from: pixel, to: pixel + 1 });
      last = index;
    }
    return runs;
  }
}

/** A series is drawn as a band this many pixels thick, at most. */
const BAND = 80;
const MARGIN = 8;

export function rulersOf(
  { across, down }: SlicePlane,
  framing: Framing,
  width: number,
  height: number,
): [Ruler, Ruler] {
  const filling = (line: ScreenAxis, pixels: number): number =>
    line.places.length > 1 ? Math.max(1, pixels - 2 * MARGIN) / line.extent : Infinity;
  const scale = framing.zoom * Math.min(filling(across, width), filling(down, height));
  const ruler = (line: ScreenAxis, pixels: number, middle: number): Ruler =>
    new Ruler(line, pixels, line.places.length > 1 ? scale : BAND / line.extent, middle);
  return [ruler(across, width, framing.x), ruler(down, height, framing.y)];
}

export const vertexAt = ([nx, ny]: Vec3, [x, y, z]: Vec3): number => x + nx * (y + ny * z);
