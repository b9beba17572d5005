/** Goes from frame to frame. That changes no setting, and is no step for Undo. */
import { NO_MARKS, type Sheet } from '../../pipeline/project.ts';
import { promptCollection } from '../../workers/garbage.ts';
import { createQueue, nextTurn } from '../../workers/queue.ts';
import { release } from '../session/client.ts';
import { expectFrames, type ReadyFrame, takeFrame } from './ahead.ts';
import { arrive } from './arriving.ts';
import { carryMarks } from './carrying.ts';
import { followed, isOfSeries } from './following.ts';
import { markedFeatures } from './marks.ts';
import { views } from './mounted.ts';
import { currentView, showError, updateView, useStore, type View, whenState } from './store.ts';
import { frameOf, framesTaken, tracksOf, useTime } from './time.ts';

/** Play shows a frame for at least this long. */
const FRAME_MILLISECONDS = 125;

const inTurn = createQueue();
/** What a step last had to say of a frame, which the next takes back. */
let complaint: object | undefined;

/** The frames after the one on screen, or before it, the nearest first. The first follows the last. */
export function framesFrom(view: View, direction = 1): number[] {
  const all = direction > 0 ? framesTaken(view) : framesTaken(view).reverse();
  const next = all.findIndex((frame) => direction * (frame - frameOf(view)) > 0);
  return next < 0 ? all : [...all.slice(next), ...all.slice(0, next)];
}

/** A selection goes along with each step, so a frame that is left keeps none. With no other mark it needs no sheet. */
function withoutPassing(others: readonly Sheet[], view: View): Sheet[] {
  const passing = { selected: [], colours: [], ...(tracksOf(view) && { hidden: [], isolated: [] }) };
  return others.flatMap((sheet) => {
    if (!isOfSeries(sheet, view)) return sheet;
    const marks = { ...sheet.marks, ...passing };
    return markedFeatures(marks).size > 0 ? { ...sheet, marks } : [];
  });
}

async function viewOf({ work, display }: ReadyFrame, old: View): Promise<View> {
  const arrived = await arrive(work, { stated: {}, old, withWork: async () => undefined });
  const view = { ...old, ...arrived, display, isResumed: false };
  const tracked = tracksOf(view);
  const { selected } = old.marks;
  if (tracked) Object.assign(view, followed(tracked, view, useTime.getState()));
  else if (selected.length > 0) {
    const carried = await carryMarks({ ...NO_MARKS, selected }, old, view);
    view.marks = { ...view.marks, selected: carried.selected };
  }
  return { ...view, others: withoutPassing(view.others, view) };
}

/** Resolves to false if the frame cannot be shown. Does nothing if other work comes meanwhile. */
async function show(frame: number): Promise<boolean> {
  const from = currentView();
  const ready = await takeFrame(from, frame);
  const isOvertaken = (): boolean => Boolean(useStore.getState().busy) || currentView().work !== from.work;
  if (!ready || !('work' in ready)) {
    if (!ready || isOvertaken()) return true;
    showError(`Frame ${frame} cannot be shown. ${ready.message}`);
    complaint = useStore.getState().failure;
    return false;
  }
  try {
    // What the person does meanwhile is taken along too.
    while (!isOvertaken()) {
      const old = currentView();
      const view = await viewOf(ready, old);
      if (old !== currentView() || isOvertaken()) continue;
      const { failure } = useStore.getState();
      useStore.setState({ splitting: undefined, failure: failure === complaint ? undefined : failure });
      updateView({ ...view, camera: views.volume?.getCamera() });
      expectFrames(view, framesFrom(view, frame < frameOf(from) && !useTime.getState().isPlaying ? -1 : 1));
      // By then the views have let go of it.
      setTimeout(promptCollection, 1000, from.work.analysis.tree.labels.byteLength);
      break;
    }
  } finally {
    release((currentView().work === ready.work ? from : ready).work.id);
  }
  return true;
}

/** One frame at a time, always the latest asked for, so that a drag never builds up a queue. */
async function catchUp(): Promise<void> {
  for (;;) {
    await whenState(({ busy }) => !busy);
    const { wanted } = useTime.getState();
    if (wanted === undefined || wanted === frameOf(currentView())) return useTime.setState({ wanted: undefined });
    if (!(await show(wanted)) && wanted === useTime.getState().wanted) return;
  }
}

/** Resolves when the frame is on screen, or has failed, or another has been asked for and is. */
export function goToFrame(frame: number): Promise<void> {
  useTime.setState({ wanted: frame });
  return inTurn(catchUp).catch(showError);
}

/** The frame so many steps from the one that was last asked for; undefined beyond the ends. */
export function frameAfter(steps: 1 | -1): number | undefined {
  const view = currentView();
  const [all, now] = [framesTaken(view), useTime.getState().wanted ?? frameOf(view)];
  return steps > 0 ? all.find((frame) => frame > now) : all.findLast((frame) => frame < now);
}

export async function stepFrame(steps: 1 | -1): Promise<void> {
  const frame = frameAfter(steps);
  if (frame !== undefined) await goToFrame(frame);
}

let playing: object | undefined;

export function pause(): void {
  playing = undefined;
  useTime.setState({ isPlaying: false });
}

/** To the last frame; from there, from the first again. */
export async function play(): Promise<void> {
  const own = {};
  playing = own;
  useTime.setState({ isPlaying: true });
  let frame: number | undefined = frameAfter(1) ?? framesTaken(currentView())[0];
  for (; frame !== undefined && playing === own; frame = frameAfter(1)) {
    await Promise.all([goToFrame(frame), new Promise((resolve) => setTimeout(resolve, FRAME_MILLISECONDS))]);
    await nextTurn();
    await views.volume?.whenSeen();
  }
  if (playing === own) pause();
}
