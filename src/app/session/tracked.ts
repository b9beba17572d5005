/** What the page keeps of a run over all frames. A **row** is a feature in a frame, and a **slot** a frame that was taken. */
import type { Track } from '../../features/tracks.ts';

export interface TrackSpan extends Pick<Track, 'first' | 'last' | 'splitsFrom' | 'mergesInto'> {
  /** In the order of time. */
  rows: number[];
}

export interface Tracked {
  /** By slot: the frame, and the first row. `starts` ends with the number of rows. */
  frames: number[];
  starts: number[];
  /** By row. */
  slot: number[];
  track: number[];
  /** Those of the features' table, by row. */
  columns: Record<string, Float64Array>;
  /** A track's number is its index plus 1. */
  spans: TrackSpan[];
  /** The tables as the command writes them. */
  tables: Record<'features' | 'tracks', Blob>;
  /** What was wrong with the frames that could not be read. */
  failures: string[];
}

/** The track of each feature of a frame, by its extremum. Empty for a frame that was not taken. */
export function tracksIn({ frames, starts, track, columns }: Tracked, frame: number): Map<number, number> {
  const slot = frames.indexOf(frame);
  const found = new Map<number, number>();
  for (let row = starts[slot]; row < starts[slot + 1]; row++) found.set(columns.extremum[row], track[row]);
  return found;
}

/** The track's row that is nearest in time to a slot. */
export function rowNear(tracked: Tracked, track: number, slot: number): number {
  const away = (row: number): number => Math.abs(tracked.slot[row] - slot);
  return tracked.spans[track - 1].rows.reduce((best, row) => (away(row) < away(best) ? row : best));
}
