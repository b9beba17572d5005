/** The frames that are made ready while another is on screen. */
import { printOptions } from '../../pipeline/settings.ts';
import type { Display } from '../../render/prepare/display.ts';
import { createQueue } from '../../workers/queue.ts';
import { release } from '../session/client.ts';
import type { Failure, Input, Work } from '../session/types.ts';
import { computeEnough, displayOf, isWork } from './computing.ts';
import type { View } from './store.ts';
import { frameCount, frameOf } from './time.ts';

export interface ReadyFrame {
  work: Work;
  display: Display;
}

interface Entry {
  /** Undefined if it was given up. */
  ready: Promise<ReadyFrame | Failure | undefined>;
  giveUp(): void;
}

/** The frames that wait have at most this many samples in all. */
const MOST_SAMPLES = 2 ** 24;
const MOST_FRAMES = 4;
/** A frame of fewer samples is finished once it is begun: to cancel it could cost the worker, with its open files. */
const FEW_SAMPLES = 2 ** 21;

const entries = new Map<number, Entry>();
const inTurn = createQueue();
/** What the entries were made of. */
let basis: { input: Input; key: string } | undefined;

const keyOf = ({ work, asked }: View): string =>
  JSON.stringify(printOptions({ ...work.recipe, frame: undefined, regions: asked.regions }));

/** Gives up all frames but these. */
export function keepFrames(kept: readonly number[] = []): void {
  for (const [frame, { ready, giveUp }] of entries) {
    if (kept.includes(frame)) continue;
    entries.delete(frame);
    giveUp();
    void ready.then((made) => made && 'work' in made && release(made.work.id));
  }
}

async function make(view: View, frame: number, signal: AbortSignal): Entry['ready'] {
  const recipe = { ...view.work.recipe, frame, regions: view.asked.regions };
  const work = await computeEnough(
    recipe,
    { signal, onActivity() {}, among: frameCount(view), mayBeEmpty: true },
    () => view.asked,
  );
  if (!isWork(work)) return work;
  return displayOf(work).then(
    (display) => ({ work, display }),
    (error: Error) => {
      release(work.id);
      return { message: error.message };
    },
  );
}

function entryFor(view: View, frame: number): Entry {
  const [{ input }, key] = [view.work.recipe, keyOf(view)];
  if (basis?.input !== input || basis.key !== key) keepFrames();
  basis = { input, key };
  const known = entries.get(frame);
  if (known) return known;
  const controller = new AbortController();
  const isQuick = view.work.dataset.field.values.length < FEW_SAMPLES && !view.work.analysis.tiled;
  const signal = isQuick ? new AbortController().signal : controller.signal;
  const ready = inTurn(() => (controller.signal.aborted ? undefined : make(view, frame, signal)));
  const entry = { ready, giveUp: () => controller.abort() };
  entries.set(frame, entry);
  return entry;
}

/** The caller must show its work, or release it. */
export function takeFrame(view: View, frame: number): Entry['ready'] {
  // It is not to wait behind those that were expected.
  if (!entries.has(frame)) keepFrames();
  const { ready } = entryFor(view, frame);
  entries.delete(frame);
  return ready;
}

/** Starts on as many of these as there is room for, and gives up all others. */
export function expectFrames(view: View, frames: readonly number[]): void {
  const { analysis, dataset } = view.work;
  const room = analysis.tiled ? 0 : Math.min(MOST_FRAMES, Math.floor(MOST_SAMPLES / dataset.field.values.length));
  const expected = frames.filter((frame) => frame !== frameOf(view)).slice(0, room);
  keepFrames(expected);
  for (const frame of expected) entryFor(view, frame);
}
