import type { Axis } from '../arrays/axes.ts';
import { checkSizes } from '../arrays/crop.ts';
import { stepOr1 } from '../arrays/geometry.ts';
import type { Page } from '../readers/tiff/page.ts';
import { stepsOf } from '../readers/tiff/resolution.ts';
import { type PageAxis, promisedSeries, type TiffSeries } from '../readers/tiff/series.ts';

/** ImageJ overlays no more. So many grey "channels" and no other axis are slices that were saved without a label. */
const MOST_CHANNELS = 8;

const unescaped = (text: string): string =>
  text.replace(/\\u([\da-f]{4})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

/** The stack or hyperstack that ImageJ describes, a `key=value` a line. */
export async function imageJSeries(description: string, pages: Page[]): Promise<TiffSeries> {
  const text = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, 'm').exec(description)?.[1].trim();
  const number = (key: string): number => Number(text(key));
  const [channels, t] = [number('channels') || 1, number('frames') || 1];
  // ImageJ has no colour of 48 bits: it counts the three samples of such a pixel as channels.
  const inPixels =
    channels > 1 &&
    channels === pages[0].channels &&
    (pages[0].bits > 8 || pages.length === t * (number('slices') || 1));
  const c = inPixels ? 1 : channels;
  let sizes = { c, t, z: number('slices') || (inPixels ? pages.length : number('images') || c * t) / (c * t) };
  checkSizes(pages[0].directory.source.name, Object.values(sizes));
  if (sizes.z * c * t < pages.length) sizes = { c: 1, t: 1, z: pages.length };

  const steps = [...(await stepsOf(pages[0].directory)), number('spacing')];
  const [columns, rows, depth] = [...'xyz'].map((name, axis): PageAxis => {
    const step = Math.abs(stepOr1(steps[axis]));
    const unit = text(`${name}unit`) ?? text('unit');
    return { step, origin: 0 - (number(`${name}origin`) || 0) * step, unit: unit && unescaped(unit) };
  });
  const order = [...(/^(?!.*(.).*\1)[czt]{3}$/i.exec(text('order') ?? '')?.[0].toLowerCase() ?? 'czt')];
  let outer = (order.reverse() as (keyof typeof sizes)[]).map(
    (kind): Axis => ({ ...(kind === 'z' && depth), size: sizes[kind], kind }),
  );

  const isCrowded = sizes.c > MOST_CHANNELS && text('mode') !== 'composite';
  // ImageJ itself leaves out a count of 1, so whoever states it means a series of images.
  const areFrames = number('slices') === 1 && sizes.t > 1;
  const asDepth = sizes.z > 1 || areFrames ? undefined : sizes.t > 1 ? 't' : isCrowded ? 'c' : undefined;
  let guess: string | undefined;
  if (asDepth) {
    outer = outer.filter(({ size }) => size > 1);
    const stated = outer.map(({ kind }) => kind?.toUpperCase()).join('');
    const what = asDepth === 't' ? 'frames' : 'channels';
    guess = `Its ${sizes[asDepth]} ${what} were taken as slices, since it has no others. Give --axes ${stated}YX${pages[0].channels > 1 ? 'C' : ''} to keep them as ${what}.`;
    outer = outer.map((axis) => (axis.kind === asDepth ? { ...depth, size: axis.size, kind: 'z' } : axis));
  }
  // Calibration function 0 is a straight line. ImageJ keeps signed samples this way.
  const scale = number('cf') === 0 ? { slope: number('c1') || 1, intercept: number('c0') || 0 } : undefined;
  return {
    ...promisedSeries(pages, outer),
    columns,
    rows,
    ...(inPixels && { samples: { kind: 'c' } }),
    scale,
    tinted: true,
    guess,
  };
}
