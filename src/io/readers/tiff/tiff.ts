import type { Samples } from '../../../field/samples.ts';
import { component, lookUp, luma, lumaOf } from '../../arrays/convert.ts';
import { checkSizes, countOf } from '../../arrays/crop.ts';
import { rescale, scaledType } from '../../arrays/rescale.ts';
import { storedStack } from '../../arrays/stack.ts';
import { storedBytes, vectorNote } from '../../arrays/stored-array.ts';
import { chooseArray, chooseFrame, damaged, type Reader, truncated, unsupported } from '../../reader.ts';
import { parseNumber } from '../../text.ts';
import type { Source } from '../../types.ts';
import { readDirectories } from './directory.ts';
import { type Layout, pageOf, statedLayout } from './layout.ts';
import { decodePage, describePage, JPEG, type Page, RESAVE, UNCOMPRESSED } from './page.ts';

const [RGB, PALETTE, CMYK, YCBCR] = [2, 3, 5, 6];
/** The bits of a subfile type that mark a thumbnail and a mask. */
const ACCESSORY = 0b101;

/** The images of a file, and how they are arranged. */
interface Images {
  first: Page;
  layout: Layout;
  decode(index: number): Promise<Samples>;
  notes: string[];
}

async function findImages(source: Source): Promise<Images> {
  const file = source.name;
  const pages: Page[] = [];
  let stated: Layout | undefined;
  let others = 0;
  for await (const directory of readDirectories(source)) {
    if (pages.length > 0 && (await directory.number('subfileType')) & ACCESSORY) continue;
    const page = await describePage(file, directory);
    const [first = page] = pages;
    if (first.width === page.width && first.height === page.height && first.channels === page.channels)
      pages.push(page);
    else others++;
    if (page === first) stated = await statedLayout(directory);
  }
  const [first] = pages;
  if (!first) throw damaged(file, 'it has no pages');
  const promised = countOf(Object.values(stated?.sizes ?? {}));
  if (stated?.contiguous && promised > pages.length) {
    const bytes = first.width * first.height * first.channels * storedBytes(first.type);
    if (pages.length > 1 || first.compression !== UNCOMPRESSED || promised * bytes > source.size) {
      throw truncated(file, `it is too short for the ${promised} images that it promises`);
    }
    return { first, layout: stated, decode: (index) => decodePage(source, first, index * bytes), notes: [] };
  }
  // Without an axis of their own, or as one file of a larger OME set, the pages are slices.
  const arranged =
    stated && promised > 1 && promised <= pages.length && (promised === pages.length || !stated.contiguous);
  const layout: Layout =
    stated && arranged ? stated : { ...stated, sizes: { z: pages.length, c: 1, t: 1 }, order: ['z'] };
  const unused = others + pages.length - countOf(Object.values(layout.sizes));
  const notes = unused > 0 ? [`${unused} of the file's pages belong to other images and were left out.`] : [];
  return { first, layout, decode: (index) => decodePage(source, pages[index]), notes };
}

/** What turns a page's colours into brightness; undefined if its channels are measurements. */
async function brightnessOf(
  file: string,
  page: Page,
  layout: Layout,
): Promise<((samples: Samples) => Samples) | undefined> {
  const photometric = await page.directory.number('photometric');
  if (photometric === CMYK || (photometric === YCBCR && page.compression !== JPEG)) {
    throw unsupported(file, 'a CMYK or YCbCr image', `${RESAVE}, as grey or RGB`);
  }
  if ([RGB, YCBCR].includes(photometric) && page.channels >= 3) return (samples) => luma(samples, page.channels);
  if (photometric !== PALETTE || layout.tinted) return undefined;
  const colours = await page.directory.numbers('palette');
  const length = Math.floor(colours.length / 3);
  if (length === 0) throw damaged(file, 'its palette is missing');
  const isWide = colours.some((level) => level > 255);
  const level = (at: number): number => (isWide ? colours[at] >> 8 : colours[at]);
  const greys = Array.from({ length }, (_, i) => lumaOf(level(i), level(length + i), level(2 * length + i)));
  return (samples) => lookUp(component(samples, page.channels, 0), greys);
}

export const read: Reader = async (source, context) => {
  const file = source.name;
  const { first, layout, decode, notes } = await findImages(source);
  const { sizes, scale, geometry } = layout;
  checkSizes(file, Object.values(sizes));
  const brightness = await brightnessOf(file, first, layout);
  const alphas = (await first.directory.numbers('extraChannels')).filter((meaning) => meaning > 0).length;
  const inPage = brightness ? 1 : Math.max(1, Math.min(2 ** 16, first.channels - alphas));
  const names = Array.from({ length: sizes.c * inPage }, (_, index) => `channel ${index + 1}`);
  const array = chooseArray(file, names, context.array);
  const { frame, choices } = chooseFrame(file, sizes.t, context.frame);

  async function slice(z: number): Promise<Samples> {
    const samples = await decode(pageOf(layout, { z, c: Math.floor(array.index / inPage), t: frame }));
    if (brightness) return brightness(samples);
    const values = component(samples, first.channels, array.index % inPage);
    return scale ? rescale(values, scale) : values;
  }
  const type = brightness ? 'float64' : scaledType(first.type === 'float16' ? 'float32' : first.type, scale);
  const grid = storedStack(file, { dims: [first.width, first.height, sizes.z], type, geometry, slice }, context);
  const field = { ...grid, array: array.choices.arrays?.chosen };
  const noData = parseNumber(await first.directory.text('noData'));
  return {
    field: { ...field, noData },
    choices: { ...array.choices, ...choices },
    notes: [...notes, ...(brightness ? vectorNote(3, true) : [])],
  };
};
