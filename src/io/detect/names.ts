import type { Vec3 } from '../../field/field.ts';
import type { SampleType } from '../../field/samples.ts';
import { typeNamed } from '../options.ts';
import { baseName } from '../sources/paths.ts';

export const withoutCompression = (path: string): string => path.replace(/\.(gz|bz2)$/i, '');

/** In lower case, without the dot, and looking past ".gz" and ".bz2". */
export const extensionOf = (path: string): string =>
  /\.([^./]*)$/.exec(withoutCompression(path))?.[1].toLowerCase() ?? '';

/** The file's name without its folder and extension. */
export const stemOf = (path: string): string => withoutCompression(baseName(path)).replace(/\.[^.]*$/, '');

/** Made when it is first needed, since that takes longer than loading all our modules. */
let collator: Intl.Collator | undefined;

/** Orders numbers by value, so that slice2 comes before slice10. */
export function naturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}

/** What a name such as foot_256x256x256_uint8.raw says of its samples. */
export function describedByName(path: string): { dims?: Vec3; type?: SampleType } {
  const name = baseName(path);
  const sizes = [...name.matchAll(/(?<!\d)(\d+)[x×](\d+)(?:[x×](\d+))?/gi)].at(-1);
  const words = name.split(/[^a-z0-9]+/i);
  return {
    dims: sizes && [Number(sizes[1]), Number(sizes[2]), Number(sizes[3] ?? 1)],
    type: words.map(typeNamed).findLast((type) => type !== undefined),
  };
}
