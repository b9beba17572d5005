import { type Geometry, perAxis, stepOr1 } from '../../arrays/geometry.ts';
import type { Scale } from '../../arrays/rescale.ts';
import type { Directory } from './directory.ts';

/** How a file's pages make up depth, channels and time. */
export interface Layout {
  sizes: Record<Axis, number>;
  /** The axis that varies fastest from page to page comes first. */
  order: Axis[];
  geometry?: Geometry;
  scale?: Scale;
  /** All images lie end to end after the first, perhaps with no directories of their own. */
  contiguous?: boolean;
  /** A palette only tints the samples on screen. */
  tinted?: boolean;
}

type Axis = 'z' | 'c' | 't';

/** More grey "channels" than this, and no other axis, are slices that were saved without a label. */
const MOST_CHANNELS = 4;

/** What ImageJ, OME or tifffile say in the first page's description. */
export async function statedLayout(first: Directory): Promise<Layout | undefined> {
  const description = await first.text('description');
  if (description.startsWith('ImageJ=')) return fromImageJ(description, first);
  const pixels = /<(?:\w+:)?Pixels\s[^>]*/.exec(description);
  if (pixels) return fromOme(pixels[0], await first.number('channels', 1));
  return fromShape(description, await first.number('channels', 1));
}

async function fromImageJ(description: string, first: Directory): Promise<Layout> {
  const text = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, 'm').exec(description)?.[1].trim();
  const number = (key: string): number => Number(text(key));
  let [c, t] = [number('channels') || 1, number('frames') || 1];
  let z = number('slices') || (number('images') || c * t) / (c * t);
  if (z === 1 && t > 1) [z, t] = [t, 1];
  if (z === 1 && c > MOST_CHANNELS && text('mode') !== 'composite') [z, c] = [c, 1];
  const steps = [1 / (await first.number('xResolution')), 1 / (await first.number('yResolution')), number('spacing')];
  const unit = text('unit')?.replace(/^(micron|\\u00B5m)$/i, 'um');
  return {
    sizes: { z, c, t },
    order: ['c', 'z', 't'],
    geometry: { spacing: perAxis((axis) => Math.abs(stepOr1(steps[axis]))), unit },
    // Calibration function 0 is a straight line. ImageJ keeps signed samples this way.
    scale: number('cf') === 0 ? { slope: number('c1') || 1, intercept: number('c0') || 0 } : undefined,
    contiguous: true,
    tinted: true,
  };
}

function fromOme(pixels: string, channelsInPage: number): Layout {
  const text = (key: string): string | undefined => new RegExp(`\\s${key}\\s*=\\s*["']([^"']*)`).exec(pixels)?.[1];
  const size = (axis: string): number => Number(text(`Size${axis}`)) || 1;
  const stated = text('DimensionOrder')?.toLowerCase() ?? 'zct';
  const unit = text('PhysicalSizeXUnit')?.replace(/^(µ|μ|&#181;|&#xb5;)/i, 'u') ?? 'um';
  return {
    sizes: { z: size('Z'), c: Math.ceil(size('C') / channelsInPage), t: size('T') },
    order: (['z', 'c', 't'] as const).toSorted((a, b) => stated.indexOf(a) - stated.indexOf(b)),
    geometry: {
      spacing: perAxis((axis) => Math.abs(stepOr1(Number(text(`PhysicalSize${'XYZ'[axis]}`))))),
      unit: text('PhysicalSizeX') && unit,
    },
    tinted: true,
  };
}

function fromShape(description: string, channelsInPage: number): Layout | undefined {
  const shape = /^\{.*"shape": \[([\d, ]+)\]/.exec(description)?.[1].split(',').map(Number);
  const axes = /"axes": "(\w+)"/.exec(description)?.[1] ?? '';
  const outer = (shape ?? [])
    .map((size, index) => ({ size, name: axes[index] }))
    .slice(0, channelsInPage > 1 ? -3 : -2)
    .filter(({ size }) => size > 1)
    .reverse();
  if (outer.length === 0) return undefined;
  const order: Axis[] = outer.length > 1 && outer[0].name === 'C' ? ['c', 'z', 't'] : ['z', 't', 'c'];
  if (order[0] === 'z' && outer[1]?.name === 'C') order.splice(1, 2, 'c', 't');
  const sizes = { z: 1, c: 1, t: 1 };
  for (const [index, { size }] of outer.entries()) sizes[order[index] ?? 't'] *= size;
  return { sizes, order, contiguous: true };
}

/** The number of the page that holds an image. */
export function pageOf({ sizes, order }: Layout, place: Record<Axis, number>): number {
  return order.reduceRight((page, axis) => page * sizes[axis] + place[axis], 0);
}
