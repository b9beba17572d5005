/** Keeps a track's colour, name and selection on its feature, from frame to frame. */
import type { FeaturePart, Marks, Sheet } from '../../pipeline/project.ts';
import { PALETTE } from '../../render/colours.ts';
import { rowOfFeature, type ShownTree } from '../session/shown-tree.ts';
import { type Tracked, tracksIn } from '../session/tracked.ts';
import { isSameTree } from './arriving.ts';
import { sheetOf } from './record.ts';
import { partOfRow } from './selection.ts';
import type { View } from './store.ts';
import { frameOf, type TrackMarks } from './time.ts';

export const trackHue = (track: number): number => (track - 1) % PALETTE.length;

export const trackColours = (tracked: Tracked, frame: number): Marks['colours'] =>
  Array.from(tracksIn(tracked, frame), ([feature, track]) => ({ feature, hue: trackHue(track) }));

/** The tracks that these parts of the frame on screen belong to. */
export function tracksOfParts(tracked: Tracked, view: View, parts: readonly FeaturePart[]): number[] {
  const [{ simplified }, tracks] = [view, tracksIn(tracked, frameOf(view))];
  const trackOf = ({ feature = -1 }: FeaturePart): number | undefined =>
    tracks.get(feature) ?? tracks.get(simplified.features.extremum[rowOfFeature(simplified, feature)]);
  return [...new Set(parts.flatMap((part) => trackOf(part) ?? []))];
}

/** Whether it is of any frame of the tree on screen. */
export const isOfSeries = ({ settings }: Sheet, { work }: Pick<View, 'work'>): boolean =>
  isSameTree({ ...settings, frame: undefined }, { ...work.recipe, frame: undefined });

/** A track's name is kept once, with the frame in which it was last seen. */
export function trackNames(tracked: Tracked, view: View): Map<number, string> {
  const names = new Map<number, string>();
  for (const sheet of [...view.others, sheetOf(view)]) {
    if (!sheet.marks.names.length || !isOfSeries(sheet, view)) continue;
    const tracks = tracksIn(tracked, sheet.settings.frame ?? 0);
    for (const { feature, name } of sheet.marks.names) names.set(tracks.get(feature) ?? 0, name);
  }
  names.delete(0);
  return names;
}

/** The marks of a view's frame once its tracks have brought theirs, and the other sheets without the names that moved. */
export function followed(tracked: Tracked, view: View, held: TrackMarks): Pick<View, 'marks' | 'others'> {
  const [frame, names] = [frameOf(view), trackNames(tracked, view)];
  const tracks = tracksIn(tracked, frame);
  const features = new Map(Array.from(tracks, ([feature, track]) => [track, feature]));
  const partsOf = (list: readonly number[], shown: ShownTree = view.simplified): FeaturePart[] =>
    list.flatMap((track) => {
      const row = rowOfFeature(shown, features.get(track) ?? -1);
      return row < 0 ? [] : partOfRow(shown, row);
    });
  const brought = [...names].flatMap(([track, name]) => {
    const feature = features.get(track);
    return feature === undefined ? [] : { feature, name };
  });
  const others = view.others.map((sheet) => {
    if (!sheet.marks.names.length || !isOfSeries(sheet, view)) return sheet;
    const theirs = tracksIn(tracked, sheet.settings.frame ?? 0);
    const left = sheet.marks.names.filter(({ feature }) => !features.has(theirs.get(feature) ?? 0));
    return { ...sheet, marks: { ...sheet.marks, names: left } };
  });
  const marks = {
    ...view.marks,
    ...{ selected: partsOf(held.selected), hidden: partsOf(held.hidden), isolated: partsOf(held.isolated) },
    colours: trackColours(tracked, frame),
    names: [...view.marks.names.filter(({ feature }) => !tracks.has(feature)), ...brought],
  };
  return { marks, others };
}
