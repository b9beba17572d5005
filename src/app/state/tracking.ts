/** Runs over all frames, and keeps the view in step with the tracks that come of it. */
import { proxy, type Remote } from 'comlink';
import type { SeriesSettings } from '../../pipeline/options/series.ts';
import { WorkerClient } from '../../workers/client.ts';
import { rowOfFeature } from '../session/shown-tree.ts';
import { rowNear, type Tracked, tracksIn } from '../session/tracked.ts';
import type { TrackJob } from '../session/tracking.ts';
import type { TrackingWorker } from '../session/tracking.worker.ts';
import type { Activity } from '../session/types.ts';
import { expectFrames, keepFrames } from './ahead.ts';
import { selectFeature } from './exploring.ts';
import { followed, trackColours, tracksOfParts } from './following.ts';
import { settledView } from './simplifying.ts';
import { framesFrom, goToFrame, pause } from './stepping.ts';
import { currentView, showError, updateMarks, updateView, useStore, type View } from './store.ts';
import {
  frameCount,
  frameOf,
  framesTaken,
  NO_TRACK_MARKS,
  type TrackMarks,
  trackKey,
  trackSettings,
  tracksOf,
  useTime,
} from './time.ts';

const worker = new WorkerClient<TrackingWorker>(
  () => new Worker(new URL('../session/tracking.worker.ts', import.meta.url), { type: 'module' }),
);

const PARTS = ['selected', 'hidden', 'isolated'] as const;

type Run<T> = (remote: Remote<TrackingWorker>, job: TrackJob, report: (activity: Activity) => void) => Promise<T>;

let latest: TrackJob | undefined;

function stop(): void {
  latest = undefined;
  worker.close();
  useTime.setState({ running: undefined });
}

/** Rejects with an AbortError if it is cancelled. */
async function overFrames<T>(view: View, title: string, run: Run<T>): Promise<T> {
  stop();
  const { recipe, dataset } = view.work;
  const job = { name: dataset.field.name, input: recipe.input, settings: trackSettings(view), count: frameCount(view) };
  latest = job;
  const report = ({ phase, fraction }: Activity): void => {
    if (latest === job) useTime.setState({ running: { phase: `${title}: ${phase}`, fraction } });
  };
  report({ phase: 'starting' });
  try {
    return await worker.call((remote) => run(remote, job, proxy(report)));
  } finally {
    if (latest === job) stop();
  }
}

export const changeSeries = (change: SeriesSettings): void =>
  updateView({ series: { ...currentView().series, ...change } });

export function cancelTracking(): void {
  stop();
  if (!tracksOf(currentView())) changeSeries({ track: undefined });
}

export async function track(): Promise<void> {
  const view = await settledView();
  const { input } = view.work.recipe;
  changeSeries({ track: true });
  useStore.setState({ failure: undefined });
  try {
    const tracked = await overFrames(view, 'Tracking', (remote, job, report) => remote.trackFrames(job, report));
    useTime.setState({ last: { tracked, input, key: trackKey(view) } });
    useStore.setState({ detail: 'Tracks' });
    takeUpTracks();
    expectFrames(currentView(), framesFrom(currentView()));
  } catch (error) {
    if ((error as Error).name === 'AbortError') return;
    cancelTracking();
    showError(error);
  }
}

/** The mask of all frames, which holds the numbers of tracks. */
export const trackMask = (view: View, name: string): Promise<Blob> =>
  overFrames(view, 'Writing', (remote, job, report) => remote.writeTrackMask(job, name, report));

/** Gives the frame on screen the colours and names of its tracks, and them its other marks. */
function takeUpTracks(): void {
  const view = currentView();
  const tracked = tracksOf(view);
  if (!tracked) return;
  useTime.setState(Object.fromEntries(PARTS.map((part) => [part, tracksOfParts(tracked, view, view.marks[part])])));
  const { marks, others } = followed(tracked, view, NO_TRACK_MARKS);
  updateMarks({ names: marks.names, colours: trackColours(tracked, frameOf(view)) }, { others });
}

/** Shows a track's feature in the frame nearest to a slot, and selects it. */
export async function goToTrack(tracked: Tracked, number: number, slot: number, additive = false): Promise<void> {
  const row = rowNear(tracked, number, slot);
  const frame = tracked.frames[tracked.slot[row]];
  pause();
  await goToFrame(frame);
  // The slices follow a selection only in a frame that they have drawn.
  await new Promise(requestAnimationFrame);
  const view = currentView();
  const feature = rowOfFeature(view.simplified, tracked.columns.extremum[row]);
  if (frameOf(view) === frame && feature >= 0) selectFeature(feature, additive);
}

/** What the person has just done to the features on screen holds for their tracks. */
function noteMarks(tracked: Tracked, view: View, before: View): void {
  for (const part of PARTS) {
    if (view.marks[part] === before.marks[part]) continue;
    const present = new Set(tracksIn(tracked, frameOf(view)).values());
    // To hide one more is not to show those of other frames.
    const isAdded = part === 'hidden' && view.marks.hidden.length > 0;
    const absent = isAdded ? useTime.getState().hidden.filter((number) => !present.has(number)) : [];
    const change: Partial<TrackMarks> = { [part]: [...absent, ...tracksOfParts(tracked, view, view.marks[part])] };
    useTime.setState(change);
  }
}

/** An address or a project can ask for some frames, and for tracks. */
async function obey(view: View): Promise<void> {
  const taken = framesTaken(view);
  if (taken.length === 0 || frameCount(view) < 2) {
    const { name } = view.work.dataset.field;
    updateView({ series: {} });
    return showError(`${name}: it has no ${taken.length ? 'frames to follow' : `frames in ${view.series.frames}`}.`);
  }
  if (!taken.includes(frameOf(view))) await goToFrame(taken[0]);
  if (view.series.track && !tracksOf(currentView())) await track();
}

export function followTime(): void {
  useStore.subscribe(({ view, busy }, { view: before, busy: wasBusy }) => {
    // What the person asks for goes first.
    if (busy && !wasBusy) keepFrames();
    if (!view || view === before) return;
    const isNewInput = view.work.recipe.input !== before?.work.recipe.input;
    if (isNewInput || frameCount(view) !== frameCount(before)) {
      pause();
      stop();
      useTime.setState({ ...NO_TRACK_MARKS, wanted: undefined, last: undefined });
    }
    const isAsked = view.series.frames || view.series.track;
    if (isAsked && view.work !== before?.work && view.series !== before?.series) queueMicrotask(() => obey(view));
    const tracked = tracksOf(view);
    if (!tracked || !before) return;
    // Undo can bring back the settings of the tracks, or another frame. A step brings the marks with it.
    if (!tracksOf(before) || (busy && view.work !== before.work)) queueMicrotask(takeUpTracks);
    else if (view.work === before.work) noteMarks(tracked, view, before);
  });
}
