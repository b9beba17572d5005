// Finds the files whose names differ in exactly one number, and orders them by it.

import { baseName, folderOf } from '../sources/paths.ts';
import { withoutCompression } from './names.ts';

/** Some files in rising order of the number that varies among their names. */
export interface FileRun<T> {
  members: T[];
  numbers: number[];
}

/** A number in a name, and the text since the one before. */
interface Numeral {
  before: string;
  dashes: number;
  digits: string;
}

/** A point counts only between two numbers that are no part of a longer chain, such as a date or an identifier. */
const NUMERAL = /(-*)\+?((?<!\d\.)\d+\.\d+(?!\.?\d)|\d+)/g;

const DEPTH = /(?<![a-z])(z|slice|plane|section|depth)[ _=]?$/;
const CHANNEL = /(?<![a-z])(c|ch|channel|w)$|(?<![a-z])(ch|channel)[ _=]$/;
const TIME = /(?<![a-z])(t|time)$/;
const MOST_CHANNELS = 16;

/** A step so many times the usual one, where the number before a point changes, shows that there are two numbers. */
const LEAP = 10;

const stem = (path: string): string =>
  withoutCompression(baseName(path))
    .toLowerCase()
    .replace(/\.(?!\d+$)[^.]*$/, '');

/** The same for names that differ only in their numbers. */
export const patternOf = (path: string): string => folderOf(path) + stem(path).replace(NUMERAL, '#');

function numeralsIn(path: string): Numeral[] {
  const text = stem(path);
  let end = 0;
  return [...text.matchAll(NUMERAL)].map((match) => {
    const before = text.slice(end, match.index);
    end = match.index + match[0].length;
    return { before, dashes: match[1].length, digits: match[2] };
  });
}

/** A dash that every name has, straight after a word or a number, is a hyphen: slice-1, slice-2. Others are signs. */
function valuesOf(numerals: Numeral[], isFirst: boolean): number[] {
  const [{ before }] = numerals;
  const followsWord = before === '' ? !isFirst : /[\p{L})\]]$/u.test(before);
  const hyphens = followsWord && numerals.every(({ dashes }) => dashes > 0) ? 1 : 0;
  const fewest = numerals.reduce((least, { dashes }) => Math.min(least, dashes), Infinity);
  return numerals.map(({ dashes, digits }) => (dashes > Math.max(hyphens, fewest - 1) ? -digits : +digits) + 0);
}

export const stepsBetween = (numbers: number[]): number[] => numbers.slice(1).map((number, i) => number - numbers[i]);

/** scan1.9 and scan1.10, or a1.001 to a1.007 and a2.001 to a2.007, have two numbers each. */
function areDecimals(numerals: Numeral[]): boolean {
  const written = [...new Set(numerals.map(({ digits }) => digits))];
  if (!written.every((digits) => digits.includes('.'))) return true;
  const steps = stepsBetween(written.map(Number).sort((a, b) => a - b)).sort((a, b) => a - b);
  return steps.length === 0 || (steps[0] > 0 && steps[steps.length - 1] < LEAP * steps[steps.length >> 1]);
}

interface Column {
  values: number[];
  distinct: number;
  label: string;
  isPadded: boolean;
}

/** Each number of some names of one pattern, across those names. */
function columnsOf(paths: string[]): Column[] {
  const transposed = (rows: Numeral[][]): Numeral[][] => rows[0].map((_, place) => rows.map((row) => row[place]));
  const decimal = transposed(paths.map((path) => numeralsIn(path)));
  const columns = decimal.flatMap((column) => {
    if (areDecimals(column)) return [column];
    const whole = column.map((numeral) => ({ ...numeral, digits: numeral.digits.split('.')[0] }));
    return [whole, column.map(({ digits }) => ({ before: '.', dashes: 0, digits: digits.split('.')[1] }))];
  });
  return columns.map((column, place) => {
    const values = valuesOf(column, place === 0);
    const isPadded = column.some(({ digits }) => /^0\d/.test(digits));
    return { values, distinct: new Set(values).size, label: column[0].before, isPadded };
  });
}

/** The number that counts slices, as in cells_t2_z014_ch1. Each value of the others is a volume of its own. */
function sliceColumn(columns: Column[]): Column | undefined {
  const hasDepth = columns.some(({ label }) => DEPTH.test(label));
  const isOther = ({ label, distinct }: Column): boolean =>
    (CHANNEL.test(label) && distinct <= MOST_CHANNELS) || (hasDepth && TIME.test(label));
  const rank = ({ label, isPadded }: Column): number => 2 * Number(DEPTH.test(label)) + Number(isPadded);
  return columns
    .filter((column) => column.distinct > 1 && !isOther(column))
    .sort((a, b) => rank(a) - rank(b) || a.distinct - b.distinct)
    .at(-1);
}

/** cells_t2_.tif for cells_t2_z014.tif. */
export const withoutDepth = (path: string): string =>
  folderOf(path) + baseName(path).replace(new RegExp(`${DEPTH.source.slice(0, -1)}-?\\d+`, 'i'), '');

export function groupBy<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Every file in one run or another, if only by itself. */
export function findRuns<T>(files: T[], pathOf: (file: T) => string): FileRun<T>[] {
  return groupBy(files, (file) => patternOf(pathOf(file))).flatMap((alike) => {
    const columns = columnsOf(alike.map(pathOf));
    const slices = sliceColumn(columns);
    const seen = new Map<string, number>();
    const entries = alike.map((file, i) => {
      // Of a1.tif and a01.tif, the second belongs to another run.
      const all = columns.map(({ values }) => values[i]).join();
      seen.set(all, (seen.get(all) ?? 0) + 1);
      const others = columns.map((column) => (column === slices ? '' : column.values[i]));
      return { file, number: slices?.values[i] ?? 0, key: [...others, seen.get(all)].join() };
    });
    return groupBy(entries, ({ key }) => key).map((run) => {
      run.sort((a, b) => a.number - b.number);
      return { members: run.map(({ file }) => file), numbers: run.map(({ number }) => number) };
    });
  });
}
