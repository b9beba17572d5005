/** Keeps the tree on screen in step with the slider. */
import type { Simplification } from '../../features/features.ts';
import { stepsFor } from '../../tree/simplify/simplify.ts';
import { WorkerClient } from '../../workers/client.ts';
import { createQueue } from '../../workers/queue.ts';
import { DRAWN_BRANCHES, objectLabels, prunableOf, pruneToShow, type ShownTree } from '../session/shown-tree.ts';
import type { Simplifier } from '../session/simplify.worker.ts';
import type { Work } from '../session/types.ts';
import { suffices, withinReach } from './deepening.ts';
import { reopen } from './opening.ts';
import { currentView, showError, updateView, useStore, type View } from './store.ts';

/** A tree with more arcs than this can take longer than a frame to simplify, so a worker does that. */
const LARGE = 30_000;
/** To number more features than this takes longer than a step may, so that waits until the slider has rested. */
const MANY_FEATURES = 60_000;
const REST_MILLISECONDS = 120;

const simplifier = new WorkerClient<Simplifier>(
  () => new Worker(new URL('../session/simplify.worker.ts', import.meta.url), { type: 'module' }),
);
const inTurn = createQueue();

const isLarge = (work: Work): boolean => work.analysis.tree.arcDown.length > LARGE;

/** Without a simplification, the worker only gets ready. */
function simplifyAside(work: Work, pruning?: Simplification): Promise<ShownTree | undefined> {
  return simplifier.callOr(
    async (remote, given) => {
      const holding = given.get('work') !== work.id && remote.hold(prunableOf(work), currentView().asked.minSize);
      given.set('work', work.id);
      const [shown] = await Promise.all([pruning && remote.simplify(pruning), holding]);
      if (shown?.basins && pruning) shown.basins.labels = objectLabels(work, pruning) as Int32Array;
      return shown;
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

/** How many branches were asked for, where that is known without simplifying. */
function askedCount({ work, asked }: View): number | undefined {
  const { ranking } = work.analysis;
  if (asked.minSize > 0 || !suffices(work, asked)) return undefined;
  return ranking.branches.leaf.length - stepsFor(ranking, asked.threshold);
}

/** The count to show. Where every branch is a feature, it can be ahead of `view.simplified`. */
export function featureCount(view: View): number {
  const { asked, work, simplified } = view;
  const isPlain = asked.regions !== 'islands' && work.prepared.summary.missing === 0 && !work.analysis.ranking.hasFloor;
  return (isPlain ? askedCount(view) : undefined) ?? simplified.features.branch.length;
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
    if (!suffices(work, asked)) await (useStore.getState().busy ? whenIdle() : extend(work, asked, pruning));
    else if ((askedCount(view) ?? 0) <= MANY_FEATURES) await show(view, asked);
    else if (pruning.minSize > 0 || simplified.branches.leaf.length < DRAWN_BRANCHES) {
      // The strongest branches make the same drawing as all would.
      await show(view, { ...asked, threshold: { keep: DRAWN_BRANCHES } });
    } else if (await staysAsked(asked)) await show(currentView(), asked);
  }
}

function staysAsked(asked: Simplification): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (stays: boolean): void => {
      stop();
      clearTimeout(timer);
      resolve(stays);
    };
    const stop = useStore.subscribe(({ view }, before) => {
      if (view?.asked !== asked || view.work !== before.view?.work) settle(false);
    });
    const timer = setTimeout(settle, REST_MILLISECONDS, true);
  });
}

/** Does nothing if other work has come meanwhile. */
async function show({ work, pruning: before, simplified }: View, pruning: Simplification): Promise<void> {
  const next = isLarge(work) ? await simplifyAside(work, pruning).catch(unlessClosed) : pruneToShow(work, pruning);
  if (!next || currentView().work !== work || currentView().pruning !== before) return;
  // Inside a gap of the curve nothing changes, and nothing need be drawn again.
  const isSame =
    !pruning.minSize &&
    !before.minSize &&
    pruning.regions === before.regions &&
    next.features.branch.length === simplified.features.branch.length &&
    next.arcDown.length === simplified.arcDown.length;
  updateView({ pruning, simplified: isSame ? simplified : next });
}

function unlessClosed(error: Error): undefined {
  if (error.name !== 'AbortError') throw error;
}

/** Computes what the work lacks. If that is cancelled or fails, the controls go back to what is shown. */
async function extend(work: Work, asked: Simplification, shown: Simplification): Promise<void> {
  await reopen(work.recipe, { regions: asked.regions });
  if (currentView().work === work && !useStore.getState().busy) updateView({ asked: shown });
}

const catchUpSoon = (): Promise<void> => inTurn(catchUp).catch(showError);

/** Resolves when the tree is on screen. */
export function setPruning(change: Partial<Simplification>): Promise<void> {
  const { work, asked: before, suggested } = currentView();
  const asked = withinReach(work, { ...before, ...change, ...('minSize' in change && { isSizeSuggested: false }) });
  const isStillSuggested = before === suggested && !('threshold' in change || 'minSize' in change);
  updateView(isStillSuggested ? { asked, suggested: asked } : { asked });
  return catchUpSoon();
}

/** Sets a threshold that is meant exactly, so a minimum size that the user did not ask for goes. */
export const setExactThreshold = (threshold: Simplification['threshold']): Promise<void> =>
  setPruning(currentView().asked.isSizeSuggested ? { threshold, minSize: 0 } : { threshold });

/** Goes back to the page's choice, which then follows the settings again. */
export function takeSuggestion(): Promise<void> {
  const { suggested, asked } = currentView();
  const chosen = { ...suggested, regions: asked.regions };
  updateView({ asked: chosen, suggested: chosen });
  return catchUpSoon();
}
