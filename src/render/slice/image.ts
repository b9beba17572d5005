/** A slice's pixels: the field in greys, with the regions over it. */

import type { Field, Grid } from '../../field/field.ts';
import { isShared } from '../../field/samples.ts';
import type { Tree } from '../../field/tree.ts';
import { nodeAt } from '../../tree/nodes.ts';
import type { Theme } from '../appearance.ts';
import { channels, FADED_HUE, HUE_COLOURS } from '../colours.ts';
import { objectRecords } from '../objects.ts';
import { valueReader } from '../prepare/value-scale.ts';
import { backdropTest, type DrawnObjects, floorOf, type Regions, rowAt, type Sampled } from '../regions.ts';
import { STYLE, styleOf } from '../style.ts';
import type { PixelRun } from './plane.ts';

/** A slice to paint, as plain data. */
interface SliceJob extends Sampled {
  theme: Theme;
  /** The values drawn black and white. */
  greys: readonly [number, number];
  /** How strongly regions are coloured, from 0 to 1. */
  overlay: number;
  field: Grid;
  /** What is drawn in greys, where that is not the field. */
  under?: Field;
  /** Set to colour only the regions' rims, so that the greys can be judged. */
  isOutlined?: boolean;
  /** Each vertex's unsimplified arc. */
  labels: Int32Array;
  /** The slice's first vertex. */
  first: number;
  width: number;
  height: number;
  columns: PixelRun[];
  rows: PixelRun[];
}

/** How strongly each kind of region is coloured, at the default overlay of a half. */
const TINT = { selected: 0.75, leaf: 0.6, inner: 0.14, backdrop: 0.08, faded: 0.2, receding: 0.4 };
/** How much of its brightness the border between two basins loses. */
const BORDER = 0.8;

const bytes = (colour: string): number[] => channels(colour).map((channel) => 255 * channel);
const HUES = HUE_COLOURS.map(bytes);
const pack = (red: number, green: number, blue: number): number => (255 << 24) | (blue << 16) | (green << 8) | red;

/** A field is sliced in a worker if it has this many samples, and the worker can read them without a copy. */
const MANY_SAMPLES = 2 ** 16;

export const isWorthAWorker = ({ values }: Grid, { labels }: Tree): boolean =>
  values.length >= MANY_SAMPLES && [values, labels].every(isShared);

/** The pixels beyond the slice stay clear. */
export function paintSlice(job: SliceJob, regions: Regions): ImageData {
  const { first, width, height, columns, rows, isOutlined } = job;
  const image = new ImageData(width, height);
  const pixels = new Int32Array(image.data.buffer);
  const colourOf = colourer(job);
  const find = regions.objects ? objectFinder(regions) : arcFinder(job, regions);
  const isSelected = new Uint8Array(regions.selected.size ? pixels.length : 0);
  const hasOwners = Boolean(regions.objects || isOutlined);
  const owners = new Int32Array(hasOwners ? pixels.length : 0);
  const rims = new Int32Array(isOutlined ? pixels.length : 0);
  for (const row of rows) {
    const start = row.from * width;
    for (const { offset, from, to } of columns) {
      const vertex = first + row.offset + offset;
      const region = find(vertex, to - from);
      const colour = colourOf(vertex, region);
      const end = start + to;
      for (let at = start + from; at < end; at++) pixels[at] = colour;
      // Most runs are a pixel or two long, too short to be worth a call to `fill`.
      if (region.style & STYLE.SELECTED) for (let at = start + from; at < end; at++) isSelected[at] = 1;
      if (!region.tint) continue;
      if (hasOwners) for (let at = start + from; at < end; at++) owners[at] = region.id + 1;
      if (isOutlined) for (let at = start + from; at < end; at++) rims[at] = rimOf(region, job.overlay);
    }
    for (let copy = start + width; copy < row.to * width; copy += width)
      for (const layer of [pixels, isSelected, owners, rims]) layer.copyWithin(copy, start, start + width);
  }
  if (isOutlined) drawRims(pixels, owners, rims, width);
  else drawBorders(pixels, owners, width, 1 - BORDER * Math.min(1, 2 * job.overlay));
  outline(pixels, isSelected, width);
  return image;
}

/** An arc's region or a basin, as it is painted. */
interface Region {
  id: number;
  style: number;
  tint: number;
  /** Samples of this value are left grey. */
  floor: number;
}

/** Finds the region of a vertex that is drawn so many pixels wide. */
type Finder = (vertex: number, pixels: number) => Region;

const BACKGROUND: Region = { id: -1, style: 0, tint: 0, floor: Number.NaN };

function tintOf(style: number, plain: number, { selected }: Regions): number {
  if (style & STYLE.HIDDEN) return 0;
  if ((style & (STYLE.HUE | STYLE.SELECTED)) === FADED_HUE) return Math.min(plain, TINT.faded);
  return style & STYLE.SELECTED ? TINT.selected : plain * (selected.size ? TINT.receding : 1);
}

function arcFinder(job: SliceJob, regions: Regions): Finder {
  const { simplified } = regions;
  const isBackdrop = backdropTest(job, simplified);
  let last = BACKGROUND;
  return (vertex, pixels) => {
    const label = job.labels[vertex];
    if (label < 0) return BACKGROUND;
    // A node's own vertex can lie on another arc than the rest of its label, which shows only when it is large.
    const node = pixels > 3 && !job.field.copyOf ? nodeAt(simplified, vertex) : -1;
    const id = node < 0 ? simplified.arcMap[label] : simplified.nodeArc[node];
    if (id < 0) return BACKGROUND;
    if (id === last.id) return last;
    const [style, floor] = [styleOf(regions, id), floorOf(simplified, id)];
    const plain = isBackdrop(id) ? TINT.backdrop : Number.isNaN(floor) ? TINT.inner : TINT.leaf;
    last = { id, style, tint: tintOf(style, plain, regions), floor: style & STYLE.SELECTED ? Number.NaN : floor };
    return last;
  };
}

function objectFinder(regions: Regions): Finder {
  const records = objectRecords(regions);
  const objects = regions.objects as DrawnObjects;
  let last = BACKGROUND;
  return (vertex) => {
    const id = rowAt(objects, vertex);
    if (id < 0) return BACKGROUND;
    const style = records[2 * id];
    if (id !== last.id) last = { id, style, tint: tintOf(style, TINT.leaf, regions), floor: Number.NaN };
    return last;
  };
}

function colourer(job: SliceJob): (vertex: number, region: Region) => number {
  const { field, under, theme, greys } = job;
  const overlay = job.isOutlined ? 0 : job.overlay;
  const [read, readOwn] = [under ?? field, field].map(valueReader);
  const [black, gain] = [greys[0], 255 / (greys[1] - greys[0])];
  const missing = pack(...(bytes(theme.paper) as [number, number, number]));
  return (vertex, region) => {
    const value = read(vertex);
    if (Number.isNaN(value)) return missing;
    const hue = HUES[region.style & STYLE.HUE];
    const tint = (under ? readOwn(vertex) : value) === region.floor ? 0 : Math.min(1, 2 * overlay * region.tint);
    const grey = Math.min(255, Math.max(0, (value - black) * gain));
    const [kept, over] = [grey * (1 - tint), tint * (0.8 + (0.2 * grey) / 255)];
    return pack(kept + over * hue[0], kept + over * hue[1], kept + over * hue[2]);
  };
}

/** A region's hue, and above that byte how strongly its rim has it, up to 255. */
const rimOf = ({ style, tint }: Region, overlay: number): number =>
  (style & STYLE.HUE) | ((255 * Math.min(1, (2 * overlay * tint) / TINT.leaf)) << 8);

/** Colours the pixels of a region that lie beside another, or beside the background. */
function drawRims(pixels: Int32Array, owners: Int32Array, rims: Int32Array, width: number): void {
  for (let at = 0; at < owners.length; at++) {
    const own = owners[at];
    if (!own) continue;
    if (owners[at - 1] === own && owners[at + 1] === own && owners[at - width] === own && owners[at + width] === own)
      continue;
    const [hue, share] = [HUES[rims[at] & STYLE.HUE], (rims[at] >> 8) / 255];
    const mixed = (c: number): number => share * hue[c] + (1 - share) * ((pixels[at] >> (8 * c)) & 255);
    pixels[at] = pack(mixed(0), mixed(1), mixed(2));
  }
}

/** Darkens the last pixels of a basin before another, to the right and below. An owner of 0 is the background. */
function drawBorders(pixels: Int32Array, owners: Int32Array, width: number, brightness: number): void {
  const differs = (own: number, at: number): boolean => owners[at] > 0 && owners[at] !== own;
  for (let at = 0; at < owners.length - width; at++) {
    const own = owners[at];
    if (!own || !(differs(own, at + width) || (differs(own, at + 1) && (at + 1) % width))) continue;
    const dimmed = (shift: number): number => brightness * ((pixels[at] >> shift) & 255);
    pixels[at] = pack(dimmed(0), dimmed(8), dimmed(16));
  }
}

/** Rings the selection in black and white, one of which shows on any grey. */
function outline(pixels: Int32Array, isSelected: Uint8Array, width: number): void {
  const [white, black] = [pack(255, 255, 255), pack(0, 0, 0)];
  for (let at = width; at < isSelected.length - width; at++) {
    const here = isSelected[at];
    if (here === isSelected[at + 1] && here === isSelected[at + width]) continue;
    for (const step of [1, width]) {
      if (here === isSelected[at + step]) continue;
      const [outside, further] = here ? [at + step, at + 2 * step] : [at, at - step];
      pixels[outside] = white;
      if (!isSelected[further] && pixels[further] !== white) pixels[further] = black;
    }
  }
}
