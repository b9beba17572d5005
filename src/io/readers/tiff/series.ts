import type { Axis } from '../../arrays/axes.ts';
import { countOf } from '../../arrays/crop.ts';
import type { Scale } from '../../arrays/rescale.ts';
import { storedBytes } from '../../arrays/stored-array.ts';
import { groupBy } from '../../detect/runs.ts';
import { truncated } from '../../reader.ts';
import type { Directory } from './directory.ts';
import { describePage, kindOf, type Page, UNCOMPRESSED } from './page.ts';

/** What is stated of an axis within a page, whose size the page itself gives. */
export type PageAxis = Omit<Axis, 'size'>;

/** What an instrument states of a pixel's size. An axis is absent where it states none. */
export interface Calibration {
  columns?: PageAxis;
  rows?: PageAxis;
  depth?: PageAxis;
  notes?: string[];
}

export const inMicrometres = (metres: number): PageAxis | undefined =>
  metres > 0 && metres < 1e3 ? { step: Number((metres * 1e6).toPrecision(12)), unit: 'um' } : undefined;

/** Pages that make up one array. */
export interface TiffSeries {
  name?: string;
  /** The axes that run from page to page, the slowest first. */
  outer: Axis[];
  rows?: PageAxis;
  columns?: PageAxis;
  /** The axis of a pixel's samples, where it is stated that they are no colour. */
  samples?: PageAxis;
  /** The array's shape as it was saved, with any axes of length 1. */
  shape?: number[];
  /** A page, by its place in the array of `outer`. */
  page(index: number): Promise<Page>;
  /** One that is like them all. */
  example(): Promise<Page>;
  scale?: Scale;
  /** A palette only tints the samples on screen. */
  tinted?: boolean;
  /** How the axes were guessed, which --axes settles. */
  guess?: string;
  notes?: string[];
}

/** The bits of a subfile type that mark a thumbnail and a mask. */
const [REDUCED, MASK] = [0b1, 0b100];

export const pageCount = (outer: Axis[]): number => countOf(outer.map(({ size }) => size));

/** The pages that hold images in their own right, each with the mask that GDAL puts after it. */
export async function mainPages(directories: Directory[]): Promise<Page[]> {
  const pages: Page[] = [];
  for (const directory of directories) {
    const [role, last] = [(await directory.number('subfileType')) & (REDUCED | MASK), pages.at(-1)];
    if (!last || !role) pages.push(await describePage(directory));
    else if (role === MASK && (await directory.number('width')) === last.width) {
      const mask = await describePage(directory);
      if (mask.height === last.height) last.mask = mask;
    }
  }
  return pages;
}

/** The pages of each kind, in the order in which the kinds first come. */
export const byKind = (pages: Page[]): Page[][] => groupBy(pages, kindOf);

/** Without a stated axis, pages are slices. */
export const slicesOf = (pages: Page[]): TiffSeries => ({
  outer: [{ size: pages.length }],
  page: async (index) => pages[index],
  example: async () => pages[0],
});

/** The pages of the axes that a description promises. They may all lie end to end after a single directory. */
export function promisedSeries(pages: Page[], outer: Axis[]): TiffSeries {
  const [first] = pages;
  const promised = pageCount(outer);
  if (promised <= pages.length) return { ...slicesOf(pages), outer };
  const { name, size } = first.directory.source;
  const bytes = first.width * first.height * first.channels * storedBytes(first.type);
  if (pages.length > 1 || first.compression !== UNCOMPRESSED || promised * bytes > size)
    throw truncated(name, `it is too short for the ${promised} images that it promises`);
  return { ...slicesOf(pages), outer, page: async (index) => ({ ...first, shift: index * bytes }) };
}
