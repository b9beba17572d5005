import { InputError } from '../field/errors.ts';
import type { Field } from '../field/field.ts';
import type { Choices, ReadOptions, Source } from './types.ts';

export interface ReadContext extends ReadOptions {
  /** The file that a header names, or an InputError if it is not to be had. */
  beside(name: string): Promise<Source>;
}

export interface Parsed {
  field: Field;
  choices?: Choices;
  notes?: string[];
  /** Set by a reader that applied `crop` and `downsample` itself. Otherwise that is done to its result. */
  windowed?: boolean;
}

/** What each format's module exports as `read`. Errors other than InputError are reported as damage to the file. */
export type Reader = (source: Source, context: ReadContext) => Promise<Parsed>;

export const damaged = (file: string, cause: string): InputError =>
  new InputError(file, cause, 'The file is damaged: copy or export it again');

export const truncated = (file: string, detail: string): InputError =>
  new InputError(file, `the file is truncated: ${detail}`, 'Copy or download it again');

export const unsupported = (file: string, what: string, wayOut: string): InputError =>
  new InputError(file, `${what} is not supported`, wayOut);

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
