import { countOf } from '../arrays/crop.ts';

/** A volume's time axis. Its samples are then those of every frame in turn, and can be gone through only once. */
export interface TimeAxis {
  /** For each frame an ISO date, or a number. */
  times: readonly (string | number)[];
  /** Which of its source's frames each is. Without them, the first ones. */
  indices?: readonly number[];
}

export interface EvenTimes {
  start: number;
  step: number;
  /** Set for dates, which are then counted in seconds from this one. */
  since?: string;
}

/** How far, in steps, rounding may move a time. */
const TOLERANCE = 1e-6;

export const frameCount = (frames: TimeAxis | undefined): number => frames?.times.length ?? 1;

export const frameIndices = ({ times, indices }: TimeAxis): readonly number[] => indices ?? [...times.keys()];

/** A frame's index along each of the axes that count frames, of which the last is the fastest. */
export const unravel = (frame: number, sizes: readonly number[]): number[] =>
  sizes.map((size, own) => Math.floor(frame / countOf(sizes.slice(own + 1))) % size);

/** The start and the step of numbers that rise evenly. */
export function evenSteps(numbers: readonly number[]): EvenTimes | undefined {
  const [start] = numbers;
  const step = numbers.length > 1 ? (numbers[numbers.length - 1] - start) / (numbers.length - 1) : 1;
  const isEven = step > 0 && numbers.every((at, i) => Math.abs(at - start - i * step) <= TOLERANCE * step);
  return isEven ? { start, step } : undefined;
}

/** Milliseconds from 1970. A date without a zone is in UTC, whatever this machine's is. */
export const instantOf = (date: string): number => Date.parse(/T[\d:.]+$/.test(date) ? `${date}Z` : date);

/** The times as a start and a step, which is all that most formats hold. Uneven ones are counted from 0 instead. */
export function evenTimes({ times }: TimeAxis): EvenTimes {
  const [first] = times;
  const since = typeof first === 'string' ? first : undefined;
  const even = evenSteps(
    times.map((time) => (since ? (instantOf(`${time}`) - instantOf(since)) / 1000 : Number(time))),
  );
  return even ? { ...even, since } : { start: 0, step: 1 };
}
