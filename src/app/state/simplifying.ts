/** Keeps the tree on screen in step with the slider. */
import { wrap } from 'comlink';
import { pruneToShow, type ShownTree, type Simplification } from '../session/shown-tree.ts';
import type { Pruner } from '../session/simplify.worker.ts';
import type { Analysis } from '../session/types.ts';
import { reaches } from './deepening.ts';
import { deepen } from './opening.ts';
import { currentView, showError, updateView, useStore } from './store.ts';

/** A tree with more arcs than this can take longer than a frame to simplify, so a worker does that. */
const LARGE = 30_000;

interface Helper {
  /** Gives nothing once the worker has failed or been stopped. */
  prune(pruning: Simplification): Promise<ShownTree | undefined>;
  stop(): void;
}

let helper: Helper | undefined;
let catchingUp = Promise.resolve();

function startHelper({ tree, ranking, sums }: Analysis): Helper {
  const worker = new Worker(new URL('../session/simplify.worker.ts', import.meta.url), { type: 'module' });
  const remote = wrap<Pruner>(worker);
  let [stopped, giveUp] = [false, (): void => {}];
  const stop = (): void => {
    stopped = true;
    worker.terminate();
    giveUp();
  };
  worker.onerror = stop;
  remote.hold({ tree, ranking, sums }).catch(stop);
  const prune: Helper['prune'] = (pruning) =>
    new Promise((resolve) => {
      giveUp = () => resolve(undefined);
      if (stopped) giveUp();
      else remote.prune(pruning).then(resolve, stop);
    });
  return { prune, stop };
}

useStore.subscribe(({ view }, before) => {
  const analysis = view?.work.analysis;
  if (analysis === before.view?.work.analysis) return;
  helper?.stop();
  helper = analysis && analysis.tree.arcDown.length > LARGE ? startHelper(analysis) : undefined;
});

/** One tree at a time, always the latest asked for, so that a drag never builds up a queue. */
async function catchUp(): Promise<void> {
  for (let view = currentView(); view.asked !== view.pruning; view = currentView()) {
    const { work, asked, pruning, simplified } = view;
    if (!reaches(work.analysis, asked.threshold)) {
      if (!useStore.getState().busy) await deepen();
      // Cancelled, failed, or another file is on its way.
      if (currentView().work === work) updateView({ asked: pruning });
      continue;
    }
    const fromHelper = helper && (await helper.prune(asked));
    if (currentView().pruning !== pruning) continue;
    const next = fromHelper ?? pruneToShow(work.analysis, asked);
    // Inside a gap of the curve nothing changes, and nothing need be drawn again.
    const same = !asked.minSize && !pruning.minSize && next.arcDown.length === simplified.arcDown.length;
    updateView({ pruning: asked, simplified: same ? simplified : next });
  }
}

/** Resolves when the tree is on screen. */
export function setPruning(change: Partial<Simplification>): Promise<void> {
  updateView({ asked: { ...currentView().asked, ...change } });
  catchingUp = catchingUp.then(catchUp).catch(showError);
  return catchingUp;
}
