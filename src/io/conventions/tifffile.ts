// Python's tifffile states each array's shape, and often its axes, in the description of the array's first page.
import type { Axis, AxisKind } from '../arrays/axes.ts';
import { countOf } from '../arrays/crop.ts';
import { kindOf, type Page } from '../readers/tiff/page.ts';
import { byKind, type PageAxis, pageCount, promisedSeries, slicesOf, type TiffSeries } from '../readers/tiff/series.ts';

const LONGEST_DESCRIPTION = 2 ** 16;
const MOST_AXES = 64;

/** E is the wavelength. */
const KINDS: Record<string, AxisKind> = { X: 'x', Y: 'y', Z: 'z', T: 't', C: 'c', E: 'c' };

type Shape = Pick<TiffSeries, 'outer' | 'rows' | 'columns' | 'samples' | 'shape'> & { isTruncated: boolean };

async function shapeOf({ directory, width, height, channels }: Page): Promise<Shape | undefined> {
  if (!(await directory.text('description', 1)).startsWith('{')) return undefined;
  const description = await directory.text('description', LONGEST_DESCRIPTION);
  const sizes = /"shape": ?\[([\d, ]+)\]/.exec(description)?.[1].split(',', MOST_AXES).map(Number) ?? [];
  const letters = /"axes": ?"(\w+)"/.exec(description)?.[1].toUpperCase() ?? '';
  const axes = sizes
    .map((size, index): Axis => ({ size, kind: letters.length === sizes.length ? KINDS[letters[index]] : undefined }))
    .filter(({ size }) => size !== 1);
  const pages = countOf(sizes) / (width * height * channels);
  const split = Array.from({ length: axes.length + 1 }, (_, end) => pageCount(axes.slice(0, end))).indexOf(pages);
  if (sizes.length === 0 || split < 0 || pages < 1) return undefined;

  const inner = axes.slice(split);
  const take = (size: number): PageAxis | undefined => {
    const kind = size === inner[0]?.size ? inner.shift()?.kind : undefined;
    return kind && { kind };
  };
  const planes = (await directory.number('planar')) === 2 ? take(channels) : undefined;
  const [rows, columns, samples = planes] = [take(height), take(width), take(channels)];
  const isTruncated = /"truncated": ?true/.test(description);
  return { outer: axes.slice(0, split), rows, columns, samples, shape: sizes, isTruncated };
}

/** Each array that states its shape, and then the other pages as slices: one series for each kind of page. */
export async function shapedSeries(pages: Page[]): Promise<TiffSeries[]> {
  const found: [Page, TiffSeries][] = [];
  const loose: Page[] = [];
  const isShaped = (await shapeOf(pages[0])) !== undefined;
  for (let at = 0; at < pages.length; ) {
    const first = pages[at];
    const shape = isShaped ? await shapeOf(first) : undefined;
    // A stack that was written a slice at a time has a shape on every page.
    if (!shape || (shape.outer.length === 0 && pages.length > 1)) {
      loose.push(pages[at++]);
      continue;
    }
    const own = pages.slice(at, at + (shape.isTruncated ? 1 : pageCount(shape.outer)));
    const alike = own.filter((page) => kindOf(page) === kindOf(first));
    found.push([first, { ...shape, ...promisedSeries(alike, shape.outer) }]);
    at += own.length;
  }
  for (const group of byKind(loose)) found.push([group[0], slicesOf(group)]);
  const places = new Map(pages.map((page, place) => [page, place]));
  return found.sort(([a], [b]) => Number(places.get(a)) - Number(places.get(b))).map(([, series]) => series);
}
