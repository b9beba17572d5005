// What makes a call wrong, and the values that options take beyond those for reading.
import { InvalidArgumentError } from 'commander';
import type { SimplifyOptions } from '../pipeline/field-tree.ts';

/** A call that no input could make right. */
export class UsageError extends Error {}

/** Runs a check of the call that is shared with code where failing it is another kind of error. */
export function asUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** Lets commander name the option whose value a parser refuses. */
export const argument =
  <T>(parse: (text: string) => T) =>
  (text: string): T => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(`${(error as Error).message}.`);
    }
  };

export const wholeNumber = (least: number, most = Number.MAX_SAFE_INTEGER): ((text: string) => number) =>
  argument((text) => {
    if (/^\s*\d+\s*$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new RangeError(`Give a whole number from ${least} ${most < Number.MAX_SAFE_INTEGER ? `to ${most}` : 'up'}`);
  });

export const parsePersistence = argument((text): SimplifyOptions => {
  const [, number, percent] = /^\s*\+?((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?)\s*(%?)\s*$/i.exec(text) ?? [];
  if (!number) throw new RangeError('Give a number from 0 up, such as 20, or a share of the range, such as 5%');
  const value = /^inf/i.test(number) ? Number.POSITIVE_INFINITY : Number(number);
  return percent ? { percent: value } : { persistence: value };
});

export const parseProbes = (text: string, earlier: number[] = []): number[] => [
  ...earlier,
  ...text.split(',').map(wholeNumber(0)),
];
