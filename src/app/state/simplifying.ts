/** Keeps the tree on screen in step with the slider. */
import type { Simplification } from '../../pipeline/steps/simplify.ts';
import { WorkerClient } from '../../workers/client.ts';
import { prunableOf, pruneToShow, type ShownTree } from '../session/shown-tree.ts';
import type { Simplifier } from '../session/simplify.worker.ts';
import type { Work } from '../session/types.ts';
import { suffices } from './deepening.ts';
import { reopen } from './opening.ts';
import { currentView, showError, updateView, useStore } from './store.ts';

/** A tree with more arcs than this can take longer than a frame to simplify, so a worker does that. */
const LARGE = 30_000;

const simplifier = new WorkerClient<Simplifier>(
  () => new Worker(new URL('../session/simplify.worker.ts', import.meta.url), { type: 'module' }),
);
let catchingUp = Promise.resolve();

const isLarge = (work: Work): boolean => work.analysis.tree.arcDown.length > LARGE;

/** Without a simplification, the worker only gets ready. */
function simplifyAside(work: Work, pruning?: Simplification): Promise<ShownTree | undefined> {
  return simplifier.callOr(
    async (remote, given) => {
      const holding = given.get('work') !== work.id && remote.hold(prunableOf(work));
      given.set('work', work.id);
      return (await Promise.all([pruning && remote.simplify(pruning), holding]))[0];
    },
    () => pruning && pruneToShow(work, pruning),
  );
}

/** Has the worker hold the tree on screen, and no other, before the slider moves. */
export function followWork(): void {
  useStore.subscribe(({ view }, before) => {
    if (!view || view.work === before.view?.work) return;
    if (view.work.analysis !== before.view?.work.analysis) simplifier.close();
    if (isLarge(view.work)) simplifyAside(view.work).catch(() => {});
    if (view.asked !== view.pruning) void catchUpSoon();
  });
}

function whenIdle(): Promise<void> {
  return new Promise((resolve) => {
    const stop = useStore.subscribe(({ busy }) => {
      if (busy) return;
      stop();
      resolve();
    });
  });
}

/** One tree at a time, always the latest asked for, so that a drag never builds up a queue. */
async function catchUp(): Promise<void> {
  for (let view = currentView(); view.asked !== view.pruning; view = currentView()) {
    const { work, asked, pruning, simplified } = view;
    if (!suffices(work, asked)) {
      if (useStore.getState().busy) await whenIdle();
      else await extend(work, asked, pruning);
      continue;
    }
    const next = isLarge(work) ? await simplifyAside(work, asked).catch(unlessClosed) : pruneToShow(work, asked);
    if (!next || currentView().work !== work || currentView().pruning !== pruning) continue;
    // Inside a gap of the curve nothing changes, and nothing need be drawn again.
    const isSame =
      !asked.minSize &&
      !pruning.minSize &&
      asked.regions === pruning.regions &&
      next.arcDown.length === simplified.arcDown.length;
    updateView({ pruning: asked, simplified: isSame ? simplified : next });
  }
}

function unlessClosed(error: Error): undefined {
  if (error.name !== 'AbortError') throw error;
}

/** Computes what the work lacks. If that is cancelled or fails, the controls go back to what is shown. */
async function extend(work: Work, asked: Simplification, shown: Simplification): Promise<void> {
  await reopen(work.recipe, { regions: asked.regions });
  if (currentView().work === work && !useStore.getState().busy) updateView({ asked: shown });
}

function catchUpSoon(): Promise<void> {
  catchingUp = catchingUp.then(catchUp).catch(showError);
  return catchingUp;
}

/** Resolves when the tree is on screen. */
export function setPruning(change: Partial<Simplification>): Promise<void> {
  const { asked: before, suggested } = currentView();
  const asked = { ...before, ...change };
  const isStillSuggested = before === suggested && !('threshold' in change || 'minSize' in change);
  updateView(isStillSuggested ? { asked, suggested: asked } : { asked });
  return catchUpSoon();
}
