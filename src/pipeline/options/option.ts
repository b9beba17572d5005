// What declares an option, and the kinds of value that several options take.
import { quote } from '../../io/reader.ts';
import { parseNumber } from '../../io/text.ts';

export interface Option<Value> {
  /** Stands for the value in the help. A switch has none. */
  argument?: string;
  help: string;
  /** Throws a RangeError that says what to give instead. */
  parse(text: string): Value;
  /** The inverse of `parse`, where `String` is not. */
  print?(value: Value): string;
  /** What leaving it out means, where that is a value. */
  usual?: Value;
  /** Whether a grid that is taken block by block obeys it. One that does not is refused there. */
  tiles: boolean;
  /** It can be given several times. Its text then has a line for each. */
  repeats?: boolean;
  /** Changes how the result is reached, but never the result. */
  incidental?: boolean;
}

/** An option for each setting. `minSize` is `--min-size` in the command and `min-size` in the page's address. */
export type Declarations<Settings> = { [Name in keyof Settings]-?: Option<NonNullable<Settings[Name]>> };

export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    if (/^\s*\d+\s*$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const end = most < Number.MAX_SAFE_INTEGER ? `to ${most}` : 'up';
    throw new RangeError(`${quote(text)} is not a whole number from ${least} ${end}`);
  };

export const finiteNumber =
  (least = Number.NEGATIVE_INFINITY) =>
  (text: string): number => {
    const value = parseNumber(text.trim().replace('−', '-')) ?? Number.NaN;
    if (Number.isFinite(value) && value >= least) return value;
    throw new RangeError(
      `${quote(text)} is not a ${Number.isFinite(least) ? `number from ${least} up` : 'finite number'}`,
    );
  };

/** One of some words, in any case. `aliases` are other spellings, in lower case. */
export const oneOf =
  <Word extends string>(words: readonly Word[], aliases: Record<string, Word> = {}) =>
  (text: string): Word => {
    const given = text.trim().toLowerCase();
    const word = Object.hasOwn(aliases, given) ? aliases[given] : words.find((known) => known.toLowerCase() === given);
    if (word) return word;
    throw new RangeError(`${quote(text)} is not one of ${words.join(', ')}`);
  };

const truth = oneOf(['true', 'false'], { 1: 'true', yes: 'true', on: 'true', 0: 'false', no: 'false', off: 'false' });

/** An option without a value. */
export const toggle = (help: string, tiles: boolean): Option<boolean> => ({
  help,
  tiles,
  parse: (text) => truth(text) === 'true',
  usual: false,
});

/** The parts of an option that can be given several times. */
export const repeated = (parse: (text: string) => string): Omit<Option<readonly string[]>, 'help' | 'tiles'> => ({
  repeats: true,
  parse: (text) => text.split('\n').map(parse),
  print: (values) => (Array.isArray(values) ? values.join('\n') : String(values)),
});
