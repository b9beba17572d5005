/** Where the page is in time, and the tracks that it has. stepping.ts and tracking.ts change these. */
import { create } from 'zustand';
import { framesIn } from '../../pipeline/options/series.ts';
import { printOptions, type Settings, shaping } from '../../pipeline/settings.ts';
import type { Tracked } from '../session/tracked.ts';
import type { Activity, Input } from '../session/types.ts';
import { settingsOf } from './record.ts';
import { useView, type View } from './store.ts';

/** The tracks that are selected, hidden or isolated, whether or not they are in the frame on screen. */
export type TrackMarks = Record<'selected' | 'hidden' | 'isolated', readonly number[]>;

export const NO_TRACK_MARKS: TrackMarks = { selected: [], hidden: [], isolated: [] };

interface Time extends TrackMarks {
  /** The frame that is on its way, or that could not be shown. */
  wanted?: number;
  isPlaying?: boolean;
  /** Set during a run over all frames. */
  running?: Activity;
  /** The last run, with the settings that it was made with. It is out of date while they are not those on screen. */
  last?: { tracked: Tracked; input: Input; key: string };
}

export const useTime = create<Time>(() => NO_TRACK_MARKS);

export const frameOf = ({ work }: View): number => work.dataset.choices.frames?.chosen ?? 0;
export const frameCount = ({ work }: View): number => work.dataset.choices.frames?.count ?? 1;

/** Those that the slider has, and that are tracked. */
export const framesTaken = (view: View): number[] => framesIn(view.series.frames ?? 'all', frameCount(view));

/** With which the command makes the tracks of what is on screen. */
export function trackSettings({ work, asked, series }: View): Settings {
  return { ...settingsOf(work, asked), ...series, frame: undefined, frames: series.frames ?? 'all', track: true };
}

export const trackKey = (view: View): string => JSON.stringify(printOptions(shaping(trackSettings(view))));

/** Undefined while there are none, or they are out of date. */
export function tracksOf(view: View, { last } = useTime.getState()): Tracked | undefined {
  return last?.input === view.work.recipe.input && last.key === trackKey(view) ? last.tracked : undefined;
}

export function useTracks(): Tracked | undefined {
  const last = useTime((time) => time.last);
  return useView((view) => tracksOf(view, { ...NO_TRACK_MARKS, last }));
}

/** A frame's date without its empty seconds, or else its time where that is not just its number. */
export function timeLabel({ work }: Pick<View, 'work'>, frame: number): string {
  const time = work.dataset.choices.frames?.times?.[frame] ?? frame;
  if (typeof time === 'string') return time.replace('T', ' ').replace(/(\d\d:\d\d):00Z?$/, '$1');
  return time === frame ? '' : `t = ${Number(time.toPrecision(8))}`;
}
