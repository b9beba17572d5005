/** A slice's pixels: the field in greys, with the regions over it. */
import type { Grid } from '../../field/field.ts';
import type { Tree } from '../../field/tree.ts';
import { nodeAt } from '../../tree/nodes.ts';
import type { Theme } from '../appearance.ts';
import { channels, PALETTE } from '../colours.ts';
import { valueReader } from '../prepare/value-scale.ts';
import { backdropTest, floorOf, type Regions, type Sampled } from '../regions.ts';
import { STYLE, styleOf } from '../style.ts';
import type { Run } from './plane.ts';

/** A slice to paint, as plain data. */
interface SliceJob extends Sampled {
  theme: Theme;
  /** The values drawn black and white. */
  greys: readonly [number, number];
  /** How strongly regions are coloured, from 0 to 1. */
  overlay: number;
  field: Grid;
  /** Each vertex's unsimplified arc. */
  labels: Int32Array;
  /** The slice's first vertex. */
  first: number;
  width: number;
  height: number;
  columns: Run[];
  rows: Run[];
}

/** How strongly each kind of region is coloured, at the default overlay of a half. */
const TINT = { selected: 0.75, leaf: 0.6, inner: 0.24, backdrop: 0.08, receding: 0.4 };

const bytes = (colour: string): number[] => channels(colour).map((channel) => 255 * channel);
const HUES = PALETTE.map(bytes);
const pack = (red: number, green: number, blue: number): number => (255 << 24) | (blue << 16) | (green << 8) | red;

/** A field is sliced in a worker if it has this many samples, and the worker can read them without a copy. */
const MANY_SAMPLES = 2 ** 16;

export const isWorthAWorker = ({ values }: Grid, { labels }: Tree): boolean =>
  values.length >= MANY_SAMPLES && [values, labels].every(({ buffer }) => !(buffer instanceof ArrayBuffer));

/** The pixels beyond the slice stay clear. */
export function paintSlice(job: SliceJob, regions: Regions): ImageData {
  const { labels, first, width, height, columns, rows } = job;
  const image = new ImageData(width, height);
  const pixels = new Int32Array(image.data.buffer);
  const colourOf = colourer(job, regions);
  const { selected, simplified } = regions;
  const isSelected = new Uint8Array(selected.size ? pixels.length : 0);
  for (const row of rows) {
    const start = row.from * width;
    for (const { offset, from, to } of columns) {
      const vertex = first + row.offset + offset;
      // A node's own vertex can lie on another arc than the rest of its label, which shows only when it is large.
      const node = to - from > 3 ? nodeAt(simplified, vertex) : -1;
      const label = labels[vertex];
      const arc = label < 0 ? -1 : node < 0 ? simplified.arcMap[label] : simplified.nodeArc[node];
      const colour = colourOf(vertex, arc);
      for (let at = start + from; at < start + to; at++) pixels[at] = colour;
      if (selected.size && selected.flags[arc]) isSelected.fill(1, start + from, start + to);
    }
    for (let copy = start + width; copy < row.to * width; copy += width) {
      pixels.copyWithin(copy, start, start + width);
      isSelected.copyWithin(copy, start, start + width);
    }
  }
  outline(pixels, isSelected, width);
  return image;
}

function colourer(job: SliceJob, regions: Regions): (vertex: number, arc: number) => number {
  const { theme, greys, overlay } = job;
  const read = valueReader(job.field);
  const isBackdrop = backdropTest(job, regions.simplified);
  const [black, gain] = [greys[0], 255 / (greys[1] - greys[0])];
  const missing = pack(...(bytes(theme.paper) as [number, number, number]));
  let lastArc = -1;
  let hue = HUES[0];
  let arcTint = 0;
  let floor = Number.NaN;
  return (vertex, arc) => {
    if (arc < 0) return missing;
    if (arc !== lastArc) {
      const style = styleOf(regions, arc);
      floor = floorOf(regions.simplified, arc);
      const plain = isBackdrop(arc) ? TINT.backdrop : Number.isNaN(floor) ? TINT.inner : TINT.leaf;
      const strength = style & STYLE.SELECTED ? TINT.selected : plain * (regions.selected.size ? TINT.receding : 1);
      if (style & STYLE.SELECTED) floor = Number.NaN;
      arcTint = style & STYLE.HIDDEN ? 0 : Math.min(1, 2 * overlay * strength);
      hue = HUES[style & STYLE.HUE];
      lastArc = arc;
    }
    const value = read(vertex);
    const tint = value === floor ? 0 : arcTint;
    const grey = Math.min(255, Math.max(0, (value - black) * gain));
    const [under, over] = [grey * (1 - tint), tint * (0.8 + (0.2 * grey) / 255)];
    return pack(under + over * hue[0], under + over * hue[1], under + over * hue[2]);
  };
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
