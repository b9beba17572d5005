import { useMemo } from 'react';
import { nearestVertex } from '../../field/copy.ts';
import { PALETTE } from '../../render/colours.ts';
import { strokesThrough, type TrackPath } from '../../render/paths.ts';
import { tracksIn } from '../session/tracked.ts';
import { trackHue } from '../state/following.ts';
import { useView } from '../state/store.ts';
import { frameOf, useTime, useTracks } from '../state/time.ts';

const NO_PATHS: TrackPath[] = [];
/** More would hide the picture. These are the strongest features of the frame. */
const MOST_PATHS = 300;

/** The way so far of each track in the frame on screen, and the whole way of those that are selected. */
export function usePaths(): readonly TrackPath[] {
  const tracked = useTracks();
  const work = useView((view) => view.work);
  const frame = useView(frameOf);
  const selected = useTime((time) => time.selected);
  const hidden = useTime((time) => time.hidden);
  const isolated = useTime((time) => time.isolated);
  return useMemo(() => {
    if (!tracked) return NO_PATHS;
    const { field } = work.prepared;
    const slot = tracked.frames.indexOf(frame);
    const strokes = (rows: number[]): number[][] => {
      const vertices = rows.map((row) => nearestVertex(field, tracked.columns.extremum[row]));
      return strokesThrough(field, vertices, Boolean(work.dataset.periodic));
    };
    const chosen = new Set(selected.slice(0, MOST_PATHS));
    const left = new Set([...hidden, ...chosen]);
    const present = isolated.length > 0 ? isolated : [...tracksIn(tracked, frame).values()];
    return [...present.filter((track) => !left.has(track)).slice(0, MOST_PATHS), ...chosen].map((track) => {
      const [{ rows }, isSelected] = [tracked.spans[track - 1], chosen.has(track)];
      const past = rows.filter((row) => tracked.slot[row] <= slot);
      const future = isSelected ? rows.slice(Math.max(0, past.length - 1)) : [];
      return { past: strokes(past), future: strokes(future), colour: PALETTE[trackHue(track)], isSelected };
    });
  }, [tracked, work, frame, selected, hidden, isolated]);
}
