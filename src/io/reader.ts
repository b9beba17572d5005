import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import { SHRINK_ADVICE } from '../field/limits.ts';
import type { StoredGrid } from './arrays/stored-grid.ts';
import type { ArrayAxes, Choices, FrameTime, ReadOptions, Source } from './types.ts';

export interface ReadContext extends ReadOptions {
  /** The file that a header names, or an InputError if it is not to be had. */
  beside(name: string): Promise<Source>;
  /** Where the file is one part of a set: those of the parts that were given. */
  parts?: Source[];
}

type FrameChanges = Partial<StoredGrid> & Pick<Parsed, 'notesOnSamples'>;

export interface Parsed {
  /** The whole field. Cropping, downsampling, `spacing` and `missing` are applied to it afterwards. */
  field: Field | StoredGrid;
  /** Its name, where the reader knows better than the signature. */
  format?: string;
  choices?: Choices;
  notes?: string[];
  /** Set by a reader that obeys the `axes` option. Otherwise that option is refused. */
  axes?: ArrayAxes;
  /** Of each frame, even of a lone one, where the file states them. */
  times?: FrameTime[];
  /** What differs in another frame's field, where that is quicker to tell than to read the file anew. */
  atFrame?(frame: number): FrameChanges | Promise<FrameChanges>;
  /** What reading the samples has shown so far, such as that chunks are absent. */
  notesOnSamples?(): string[];
  /** Where frames are files of their own: refuses those of different shapes. */
  checkFrames?(): Promise<void>;
}

/** What each format's module exports as `read`. Errors other than InputError are reported as damage to the file. */
export type Reader = (source: Source, context: ReadContext) => Promise<Parsed>;

/** Exported as `partsOf` by a format whose files may name others as parts of the same set. */
export type PartFinder = (source: Source, context: ReadContext) => Promise<string[]>;

/** Exported as `readSeries` by a format whose files together hold one or more series. */
export type SeriesReader = (sources: Source[], options: ReadOptions) => Promise<Parsed>;

export const damaged = (file: string, cause: string): InputError =>
  new InputError(file, cause, 'The file is damaged: copy or export it again');

export const truncated = (file: string, detail: string): InputError =>
  new InputError(file, `the file is truncated: ${detail}`, 'Copy or download it again');

export const unsupported = (file: string, what: string, wayOut: string): InputError =>
  new InputError(file, `${what} is not supported`, wayOut);

export const unlikeFrames = (file: string, shape: string, first: string, firstShape: string): InputError =>
  new InputError(
    file,
    `its shape, ${shape}, does not match the ${firstShape} of ${first}`,
    'Give only frames of one shape, or use --each to take the files one by one',
  );

/** No real file has more arrays, channels or properties, and each costs far more memory than its bytes in the file. */
const MOST_ARRAYS = 2 ** 16;

export function checkArrayCount(file: string, count: number): void {
  if (count > MOST_ARRAYS)
    throw new InputError(file, `it has more arrays than the limit of ${MOST_ARRAYS}`, 'Save only those that you need');
}

/** Text from a file, quoted and cut to a length that fits a message. */
export const quote = (text: string): string => `"${text.length > 60 ? `${text.slice(0, 60)}...` : text}"`;

/** The frame asked for, or the first, and the choice to offer if there are several. */
export function chooseFrame(file: string, count: number, frame = 0): { frame: number; choices: Choices } {
  if (!Number.isInteger(frame) || frame < 0 || frame >= count) {
    const wayOut = count > 1 ? `Give --frame from 0 to ${count - 1}` : 'It has only one: leave out --frame';
    throw new InputError(file, `there is no frame ${frame}`, wayOut);
  }
  return { frame, choices: count > 1 ? { frames: { count, chosen: frame } } : {} };
}

/** The index of the array asked for, or else `preferred`, and the choice to offer if there are several. */
export function chooseArray(
  file: string,
  all: string[],
  asked: string | undefined,
  preferred = 0,
): { index: number; choices: Choices } {
  const index = asked === undefined ? preferred : all.indexOf(asked);
  if (index < 0) {
    const names = all.slice(0, 30).map(quote).join(', ');
    throw new InputError(file, `there is no array ${quote(asked ?? '')}`, `Give --array one of ${names}`);
  }
  return { index, choices: all.length > 1 ? { arrays: { all, chosen: all[index] } } : {} };
}

/** A choice among whole data sets or DICOM series, each of `weight` files or images. */
interface Candidate {
  id: string;
  label: string;
  weight: number;
}

/** A candidate this many times the weight of any other is the main one, and the rest are scouts and reports. */
const DOMINANCE = 5;

/** The candidate asked for, or the one that dwarfs the others. Between equals the user must choose. */
export function chooseSeries<T extends Candidate>(
  file: string,
  what: string,
  candidates: T[],
  asked: string | undefined,
): { chosen: T; choices: Choices; notes: string[] } {
  if (candidates.length === 1 && asked !== undefined && asked !== candidates[0].id)
    throw new InputError(file, `it is one data set, with no series ${quote(asked)}`, 'Leave out --series');
  if (candidates.length === 1) return { chosen: candidates[0], choices: {}, notes: [] };
  const all = candidates.map(({ id, label }) => ({ id, label }));
  const [largest, next] = candidates.toSorted((a, b) => b.weight - a.weight);
  const main = largest.weight >= DOMINANCE * next.weight ? largest : undefined;
  const chosen = asked === undefined ? main : candidates.find(({ id }) => id === asked);
  if (!chosen) {
    const listed = all.slice(0, 12).map(({ id, label }) => `${id} for ${label}`);
    throw new InputError(
      file,
      `these files hold ${all.length} ${what}${asked === undefined ? '' : `, but no series ${quote(asked)}`}`,
      `Open one by itself, or give --series ${listed.join('; ')}${all.length > listed.length ? '; and so on' : ''}`,
      { kind: 'choose-series', all },
    );
  }
  const notes = asked === undefined ? [`Of ${all.length} ${what}, the largest was taken: ${chosen.label}.`] : [];
  return { chosen, choices: { series: { all, chosen: chosen.id } }, notes };
}

/** Runs a step of reading, and reports whatever else goes wrong in it as a fault of the file. */
export async function guarded<T>(file: string, signal: AbortSignal | undefined, step: () => Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    const detail = String((error as Error | undefined)?.message ?? error).slice(0, 200);
    if (/allocation failed|invalid (typed )?array (buffer )?length|out of memory/i.test(detail)) {
      throw new InputError(file, 'there is not enough memory to read it', SHRINK_ADVICE);
    }
    if (/imported module|module script/i.test(detail)) {
      throw new InputError(
        file,
        'the reader for its format could not be loaded',
        'Check the connection and reload the page',
      );
    }
    // The language's own words for a read past the end would mean nothing to the user.
    const isBare = error instanceof TypeError || error instanceof RangeError;
    throw damaged(file, isBare ? 'its parts do not fit together' : `it cannot be decoded (${detail})`);
  }
}

const BATCH = 16;

/** Works on several files at a time, since each read has a latency. */
export async function inBatches<T>(sources: Source[], work: (source: Source) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let at = 0; at < sources.length; at += BATCH)
    results.push(...(await Promise.all(sources.slice(at, at + BATCH).map(work))));
  return results;
}
