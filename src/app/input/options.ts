import { parseCrop, parseDims, parseMissing, parseType } from '../../io/options.ts';
import type { Options } from '../session/types.ts';

/** Reading options as the command line spells them: in links, in forms and in project files. */
export type OptionTexts = Partial<Record<keyof Options, string>>;

const wholeNumber =
  (least: number) =>
  (text: string): number => {
    if (/^\s*\d+\s*$/.test(text) && Number(text) >= least) return Number(text);
    throw new RangeError(`"${text}" is not a whole number from ${least} up`);
  };

const PARSERS: { [Name in keyof Options]-?: (text: string) => Options[Name] } = {
  array: String,
  frame: wholeNumber(0),
  series: String,
  dims: parseDims,
  type: parseType,
  missing: parseMissing,
  crop: parseCrop,
  downsample: wholeNumber(1),
};

/** Empty and unknown entries are left out. */
export function parseOptions(texts: OptionTexts): Options {
  const entries = Object.entries(PARSERS).flatMap(([name, parse]) => {
    const text = texts[name as keyof Options];
    try {
      return text ? [[name, parse(text)]] : [];
    } catch (error) {
      throw new RangeError(`${name}: ${(error as Error).message}.`);
    }
  });
  return Object.fromEntries(entries);
}

export function printOptions({ dims, crop, ...rest }: Options): OptionTexts {
  const ranges = crop?.map(([start, end]) => `${start}:${Number.isFinite(end) ? end : ''}`);
  const entries = Object.entries({ ...rest, dims: dims?.join('x'), crop: ranges?.join(',') });
  return Object.fromEntries(
    entries.flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])).sort(),
  );
}

export const sameOptions = (a: Options, b: Options): boolean =>
  JSON.stringify(printOptions(a)) === JSON.stringify(printOptions(b));
