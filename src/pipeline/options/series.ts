import { quote } from '../../io/reader.ts';
import { type Declarations, finiteNumber, toggle, wholeNumber } from './option.ts';

export interface SeriesSettings {
  /** `all`, `A:B` or `A:B:STEP`, with B left out. */
  frames?: string;
  /** Follow the features from frame to frame. */
  track?: boolean;
  /** Link features whose extrema lie at most this far apart, in place of those that overlap. */
  reach?: number;
  /** The frames that a track may skip. */
  gap?: number;
}

function parseFrames(text: string): string {
  const range = text.trim().toLowerCase();
  if (/^(all|\d*:\d*(:0*[1-9]\d*)?)$/.test(range)) return range;
  throw new RangeError(`${quote(text)} is not all, A:B or A:B:STEP`);
}

/** The frames that a range takes of so many. */
export function framesIn(range: string, count: number): number[] {
  const [first, end, step] = range === 'all' ? [] : range.split(':').map((part) => (part ? Number(part) : undefined));
  const length = Math.max(0, Math.ceil((Math.min(end ?? count, count) - (first ?? 0)) / (step ?? 1)));
  return Array.from({ length }, (_, i) => (first ?? 0) + i * (step ?? 1));
}

export const SERIES: Declarations<SeriesSettings> = {
  frames: {
    argument: 'RANGE',
    help: 'run the job on these frames: all, A:B or A:B:STEP, with B left out',
    parse: parseFrames,
    tiles: true,
  },
  track: toggle('follow the features from frame to frame', true),
  reach: {
    argument: 'D',
    help: 'link features whose extrema lie at most D apart (km on longitude and latitude), in place of those that overlap',
    parse: finiteNumber(0),
    tiles: true,
  },
  gap: { argument: 'G', help: 'let a track skip up to G frames', parse: wholeNumber(0), tiles: true, usual: 0 },
};
