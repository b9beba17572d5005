// What makes a call wrong.
import { InvalidArgumentError } from 'commander';
import { wholeNumber } from '../pipeline/options/option.ts';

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

export const parseProbes = (text: string, earlier: number[] = []): number[] => [
  ...earlier,
  ...text.split(',').map(argument(wholeNumber(0))),
];

/** From the number of blocks to a range of them. */
export type Share = (blocks: number) => readonly [number, number];

export function parseRange(text: string): Share {
  const [, first, mark, second] = /^(\d+)([:/])(\d+)$/.exec(text) ?? [];
  const [a, b] = [Number(first), Number(second)];
  if (mark === ':' && a <= b) return () => [a, b];
  if (mark === '/' && a < b) return (blocks) => [Math.floor((a * blocks) / b), Math.floor(((a + 1) * blocks) / b)];
  throw new RangeError('give A:B with A up to B, or I/N with I under N');
}

/** The same port each time lets the browser remember the page's settings. */
export const USUAL_PORT = 8733;
