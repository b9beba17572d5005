import { InputError } from '../../field/errors.ts';
import type { Vec3 } from '../../field/field.ts';
import { chooseArray, chooseFrame, quote } from '../reader.ts';
import type { ArrayAxes, Choices, ReadOptions } from '../types.ts';
import { type Cropping, checkSizes, countOf } from './crop.ts';
import { type ArrayGeometry, perAxis } from './geometry.ts';
import { placeAxes } from './placement.ts';

export type AxisKind = 't' | 'c' | 'z' | 'y' | 'x';

/** One axis of an array, with whatever its file states about it. */
export interface Axis {
  size: number;
  /** Guessed where it is absent. */
  kind?: AxisKind;
  /** Where it has no `kind`: it is not to be guessed as space. */
  isLikelyFrames?: boolean;
  /** What its file calls it. */
  name?: string;
  /** From one sample to the next; negative where the coordinate falls. */
  step?: number;
  /** The coordinate of the first sample. */
  origin?: number;
  /** The coordinate of every sample, in place of `step` and `origin`. */
  positions?: ArrayLike<number>;
  unit?: string;
  /** The names of channels. */
  names?: (string | undefined)[];
}

/** How an array's axes make up space, channels and time. */
export interface Arrangement {
  /** In the array's own index order. A reader returns this as `Parsed.axes`, to show that it obeys --axes. */
  axes: ArrayAxes;
  /** Which of the array's axes are x, y and z; -1 for one that it lacks. */
  along: Vec3;
  dims: Vec3;
  /** A name for each channel: one at least. */
  channels: string[];
  frames: number;
  geometry: ArrayGeometry;
  /** Whether x, y and z each lie at positions that the file lists. */
  placed: boolean[];
  notes: string[];
}

const SPACE = ['x', 'y', 'z'] as const;

/** No more than so many along the fastest axis may be a colour or a vector. */
const MOST_COMPONENTS = 4;

/** Each channel becomes a name in a list. */
const MOST_CHANNELS = 2 ** 16;

const KINDS_BY_NAME: [AxisKind, RegExp][] = [
  ['x', /^(x|lon|long|longitude|rlon|easting)$/],
  ['y', /^(y|lat|latitude|rlat|northing)$/],
  ['z', /^(z|depth|height|altitude|lev|level|plev)$/],
  ['c', /^(c|ch|channels?|bands?)$/],
  ['t', /^(t|times?|frames?)$/],
];

/** What an axis called "lon" or "Time" is. */
export const kindNamed = (name = ''): AxisKind | undefined =>
  KINDS_BY_NAME.find(([, names]) => names.test(name.toLowerCase()))?.[0];

/** Axes of no stated kind are x, y and z, from the fastest on, and the rest are time. */
function guessKinds(fastestFirst: Axis[]): AxisKind[] {
  const stated = fastestFirst.map(({ isLikelyFrames, kind = isLikelyFrames ? 't' : undefined }, index) =>
    SPACE.some((name) => name === kind) && fastestFirst.findIndex((axis) => axis.kind === kind) < index
      ? undefined
      : kind,
  );
  const free = SPACE.filter((kind) => !stated.includes(kind));
  let unknown = stated.filter((kind) => !kind).length;
  return stated.map((kind, index) => {
    if (kind) return kind;
    // A channel axis of length 1 would otherwise turn z into time.
    const isSpare = unknown-- > free.length && free.includes('x') && fastestFirst[index].size === 1;
    return isSpare ? 'c' : (free.shift() ?? 't');
  });
}

function askedKinds(file: string, axes: Axis[], asked: string, guessed: AxisKind[]): AxisKind[] {
  const letters = [...asked.toLowerCase()] as AxisKind[];
  const shape = axes.map(({ size }) => size).join('x');
  const wayOut = `Give --axes a letter of TCZYX for each, such as ${guessed.join('').toUpperCase()}`;
  if (!isAxesWord(asked)) throw new InputError(file, `"${asked}" does not name the axes of ${shape} samples`, wayOut);
  if (letters.length === axes.length) return letters;
  // Axes of length 1 may be left out.
  if (letters.length === axes.filter(({ size }) => size > 1).length) {
    return axes.map(({ size }) => (size > 1 ? (letters.shift() as AxisKind) : 't'));
  }
  throw new InputError(
    file,
    `--axes ${asked} names ${letters.length} axes, but it has ${axes.length} (${shape})`,
    wayOut,
  );
}

/** Letters of TCZYX, with at least one axis of space and none of those twice. */
export const isAxesWord = (text: string): boolean =>
  /^[tczyx]{1,32}$/i.test(text) && /[zyx]/i.test(text) && !/([zyx]).*\1/i.test(text);

function guessNotes(axes: Axis[], kinds: AxisKind[], fortran: boolean): string[] {
  const word = (letters: AxisKind[]): string => letters.join('').toUpperCase();
  const taken = `The file does not name all the axes of its ${axes.map(({ size }) => size).join('x')} samples, which were taken as ${word(kinds)}`;
  const counting = axes.findLastIndex(({ isLikelyFrames, size }) => isLikelyFrames && size > 1);
  if (counting >= 0) {
    const otherwise = kinds.includes('z') ? '' : ` If it is, give --axes ${word(kinds.with(counting, 'z'))}.`;
    return [
      `The axis ${quote(axes[counting].name ?? `${counting}`)} was taken as frames, since nothing says that it is vertical.${otherwise}`,
    ];
  }
  const last = axes[axes.length - 1];
  const others = axes.slice(0, -1);
  const isShort = last.size > 1 && last.size <= MOST_COMPONENTS && others.length > 1;
  if (!last.kind && isShort && others.slice(-2).every(({ size }) => size > MOST_COMPONENTS)) {
    const rest = fortran ? guessKinds(others) : guessKinds(others.toReversed()).reverse();
    return [`${taken}. If the last holds colours or components, give --axes ${word(rest)}C.`];
  }
  const guessedTime = axes.some(({ kind, size }, index) => !kind && size > 1 && kinds[index] === 't');
  return guessedTime ? [`${taken}. Give --axes if they are otherwise.`] : [];
}

/**
 * Gives each axis of an array its meaning: from --axes, or else as the file states, or else by a guess.
 * `axes` are in the array's own index order, so the last varies fastest, or the first if `fortran` is set.
 */
export function arrangeAxes(file: string, axes: Axis[], options: ReadOptions, fortran = false): Arrangement {
  const sizes = axes.map(({ size }) => size);
  checkSizes(file, sizes);
  const guessed = fortran ? guessKinds(axes) : guessKinds(axes.toReversed()).reverse();
  const kinds = options.axes === undefined ? guessed : askedKinds(file, axes, options.axes, guessed);
  const along = perAxis((axis) => kinds.indexOf(SPACE[axis]));
  const count = (kind: AxisKind): number => countOf(sizes.filter((_, index) => kinds[index] === kind));
  if (count('c') > MOST_CHANNELS) {
    throw new InputError(
      file,
      `it would have ${count('c')} channels, and the limit is ${MOST_CHANNELS}`,
      'Give --axes with T in place of C',
    );
  }
  const names = axes.find(({ size }, index) => kinds[index] === 'c' && size === count('c'))?.names ?? [];
  const areDistinct = names.length === count('c') && new Set(names.filter(Boolean)).size === names.length;
  // A step in time is no length, whatever --axes makes of its axis.
  const placed = placeAxes(
    along.map((index) => (['t', 'c'].includes(axes[index]?.kind ?? '') ? undefined : axes[index])),
  );
  return {
    axes: { letters: kinds.join('').toUpperCase(), sizes },
    along,
    dims: perAxis((axis) => sizes[along[axis]] ?? 1),
    channels: Array.from({ length: count('c') }, (_, index) => (areDistinct && names[index]) || `channel ${index + 1}`),
    frames: count('t'),
    geometry: { ...placed.geometry, arrayOrder: kinds.filter((kind) => kind !== 't' && kind !== 'c').join('') },
    placed: along.map((index) => Boolean(axes[index]?.positions)),
    notes: [...(options.axes === undefined ? guessNotes(axes, kinds, fortran) : []), ...placed.notes],
  };
}

/** The index, along each of the array's axes, of the first sample of one channel at one time. */
export function cornerOf({ axes: { letters, sizes } }: Arrangement, channel: number, frame: number): number[] {
  const left: Record<string, number> = { C: channel, T: frame };
  const corner = sizes.map(() => 0);
  for (let axis = sizes.length - 1; axis >= 0; axis--) {
    const rest = left[letters[axis]] ?? 0;
    corner[axis] = rest % sizes[axis];
    left[letters[axis]] = Math.floor(rest / sizes[axis]);
  }
  return corner;
}

/** The channel and frame that the options ask for. A channel answers to "channel 2" even if it has a name. */
export function chooseVolume(
  file: string,
  arrangement: Arrangement,
  options: ReadOptions,
): { corner: number[]; array: string | undefined; choices: Choices } {
  const { channels, frames } = arrangement;
  const numbered = channels[Number(/^channel (\d+)$/.exec(options.array ?? '')?.[1]) - 1];
  const asked = channels.includes(options.array ?? '') ? options.array : (numbered ?? options.array);
  const channel = chooseArray(file, channels, channels.length > 1 ? asked : undefined);
  const { frame, choices } = chooseFrame(file, frames, options.frame);
  return {
    corner: cornerOf(arrangement, channel.index, frame),
    array: channel.choices.arrays?.chosen,
    choices: { ...channel.choices, ...choices },
  };
}

/** What a crop takes along each of the array's axes. */
export function selectionOf(
  { along }: Arrangement,
  corner: number[],
  { start, step, dims }: Cropping,
): { start: number; count: number; step: number }[] {
  return corner.map((index, own) => {
    const axis = along.indexOf(own);
    return axis < 0 ? { start: index, count: 1, step: 1 } : { start: start[axis], count: dims[axis], step };
  });
}

/** How many samples lie from one index to the next along each axis of a solid array. */
export const stridesOf = (sizes: readonly number[], fortran = false): number[] =>
  sizes.map((_, axis) => countOf(fortran ? sizes.slice(0, axis) : sizes.slice(axis + 1)));
