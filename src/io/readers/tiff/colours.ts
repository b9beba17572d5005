import type { Samples } from '../../../field/samples.ts';
import { component, lookUp, luma, lumaOf } from '../../arrays/convert.ts';
import { damaged, unsupported } from '../../reader.ts';
import { JPEG, type Page, RESAVE, RGB } from './page.ts';

const [PALETTE, CMYK, YCBCR] = [3, 5, 6];

/** What turns a page's colours into brightness; undefined if it has none. With `tinted`, a palette is no colour. */
export async function brightnessOf(page: Page, tinted = false): Promise<((samples: Samples) => Samples) | undefined> {
  const file = page.directory.source.name;
  const photometric = await page.directory.number('photometric');
  if (photometric === CMYK || (photometric === YCBCR && page.compression !== JPEG)) {
    throw unsupported(file, 'a CMYK or YCbCr image', `${RESAVE}, as grey or RGB`);
  }
  if ([RGB, YCBCR].includes(photometric) && page.channels >= 3) return (samples) => luma(samples, page.channels);
  if (photometric !== PALETTE || tinted) return undefined;
  const colours = await page.directory.numbers('palette');
  const length = Math.floor(colours.length / 3);
  if (length === 0) throw damaged(file, 'its palette is missing');
  const isWide = colours.some((level) => level > 255);
  const level = (at: number): number => (isWide ? colours[at] >> 8 : colours[at]);
  const greys = Array.from({ length }, (_, i) => lumaOf(level(i), level(length + i), level(2 * length + i)));
  return (samples) => lookUp(component(samples, page.channels, 0), greys);
}
