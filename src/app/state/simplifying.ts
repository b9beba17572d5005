/** Keeps the tree on screen in step with the slider. */
import type { Simplification } from '../../features/features.ts';
import { WorkerClient } from '../../workers/client.ts';
import { createQueue } from '../../workers/queue.ts';
import { DRAWN_BRANCHES, prunableOf, pruneToShow, type ShownTree } from '../session/shown-tree.ts';
import type { Simplifier } from '../session/simplify.worker.ts';
import type { Work } from '../session/types.ts';
import { askedCount, knownForks, thresholdLeaving } from './asked-count.ts';
import { followLeaves } from './carrying.ts';
import { useColumns } from './columns.ts';
import { suffices, withinReach } from './deepening.ts';
import { measured } from './measuring.ts';
import { extendWork } from './opening.ts';
import { beginStep, isBehind, sameSimplification, wantedOf } from './record.ts';
import { currentView, showError, updateView, useStore, type View, whenState } from './store.ts';

/** A tree with more arcs than this can take longer than a frame to simplify, so a worker does that. */
const LARGE = 30_000;
/** To number more features than this takes longer than a step may, so that waits until the slider has rested. */
const MANY_FEATURES = 60_000;
/** With a minimum size the exact drawing waits too, so that pays only where the pruning takes longer than the rest. */
const MANY_BY_SIZE = 150_000;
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
      const { minSize } = pruning ?? currentView().asked;
      const holding = given.get('work') !== work.id && remote.hold(prunableOf(work), minSize);
      given.set('work', work.id);
      const lacksForks = minSize > 0 && knownForks.get(work.analysis)?.minSize !== minSize;
      const [steps, shown] = await Promise.all([
        lacksForks && remote.forks(minSize),
        pruning && remote.simplify(pruning),
        holding,
      ]);
      if (steps) knownForks.set(work.analysis, { minSize, steps });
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
    if (isBehind(view)) void catchUpSoon();
    if (view.work.recipe.input === before.view?.work.recipe.input) return;
    // The columns that were chosen for one input mean nothing for the next.
    useColumns.setState({ shown: {} }, true);
    if (view.simplified.shades) void recolour();
  });
}

/** One tree at a time, always the latest asked for, so that a drag never builds up a queue. */
async function catchUp(): Promise<void> {
  for (let view = currentView(); isBehind(view); view = currentView()) {
    const { work, asked, pruning } = view;
    const wanted = wantedOf(view);
    const many = asked.minSize > 0 ? MANY_BY_SIZE : MANY_FEATURES;
    if (!suffices(work, asked)) await (useStore.getState().busy ? whenState(({ busy }) => !busy) : extend(work));
    else if ((askedCount(view) ?? 0) <= many || isSameTree(wanted, pruning)) await show(view, wanted);
    else {
      const sooner = treeForNow(view, wanted);
      if (sooner) await show(view, sooner);
      else if (await staysAsked(asked)) await show(currentView(), wanted);
    }
  }
}

/**
 * What to show until the slider rests, unless the tree on screen will do. The strongest branches make the same drawing
 * as all would. With a minimum size they make nearly the same: a weaker peak that is larger can take one's place.
 */
function treeForNow(view: View, wanted: Simplification): Simplification | undefined {
  const { pruning, simplified } = view;
  // Marks follow their features from one size to the next, which they cannot through a tree that lacks them.
  if (wanted.minSize > 0 && wanted.minSize !== pruning.minSize) return wanted;
  const strongest = { ...wanted, threshold: thresholdLeaving(view, DRAWN_BRANCHES) };
  const willDo = pruning.minSize === wanted.minSize && simplified.branches.leaf.length >= DRAWN_BRANCHES;
  return willDo || isSameTree(strongest, pruning) ? undefined : strongest;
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

/** The same but for what is done to the features once the tree has given them. */
const treePart = ({ threshold, minSize, regions }: Simplification): Simplification => ({ threshold, minSize, regions });

const isSameTree = (a: Simplification, b: Simplification): boolean => sameSimplification(treePart(a), treePart(b));

/** Does nothing if other work has come meanwhile. If it fails, the controls go back to what is shown. */
async function show({ work, pruning: before, simplified }: View, pruning: Simplification): Promise<void> {
  const isCurrent = (): boolean => currentView().work === work && currentView().pruning === before;
  let next: ShownTree | undefined = simplified;
  try {
    if (!isSameTree(pruning, before))
      next = isLarge(work) ? await simplifyAside(work, pruning).catch(unlessClosed) : pruneToShow(work, pruning);
    next &&= await measured(work, pruning, next);
  } catch (error) {
    if (!isCurrent()) return;
    goBack();
    throw error;
  }
  if (!next || !isCurrent()) return;
  // Inside a gap of the curve nothing changes, and nothing need be drawn again.
  const isSame =
    !pruning.minSize &&
    sameSimplification({ ...pruning, threshold: before.threshold }, before) &&
    next.unedited.branch.length === simplified.unedited.branch.length &&
    next.arcDown.length === simplified.arcDown.length;
  const { marks } = currentView();
  const followed = pruning.minSize || before.minSize ? followLeaves(work, marks, simplified, next) : marks;
  updateView({ pruning, simplified: isSame ? currentView().simplified : next, marks: followed });
}

function goBack(): void {
  const { pruning, marks } = currentView();
  const { edits = [], ...asked } = pruning;
  updateView({ asked, marks: { ...marks, edits } });
}

function unlessClosed(error: Error): undefined {
  if (error.name !== 'AbortError') throw error;
}

/** Computes what the work lacks. If that is cancelled or fails, the controls go back to what is shown. */
async function extend(work: Work): Promise<void> {
  await extendWork();
  if (currentView().work === work && !useStore.getState().busy) goBack();
}

/** Resolves when the tree is on screen. */
export const catchUpSoon = (): Promise<void> => inTurn(catchUp).catch(showError);

/** Takes the features' colours from the table again. */
export const recolour = (): Promise<void> =>
  inTurn(async () => {
    for (let isDone = false; !isDone; ) {
      const { work, pruning, simplified } = currentView();
      const next = await measured(work, pruning, simplified);
      isDone = currentView().work === work && currentView().pruning === pruning;
      if (isDone) updateView({ simplified: next });
    }
  }).catch(showError);

/** Resolves to the view once it has caught up with every control. */
export async function settledView(): Promise<View> {
  await whenState(({ busy, view }) => !busy && !isBehind(view as View));
  return currentView();
}

/** Sets any of the settings of the simplify and measure steps, as one step for Undo. `control` names one that is dragged. */
export function setPruning(change: Partial<Omit<Simplification, 'edits'>>, control?: string): Promise<void> {
  const { work, asked, suggested } = currentView();
  const isOwnThreshold = 'threshold' in change && suggested === 'both';
  beginStep(Object.keys(change).join() === 'threshold' ? 'threshold' : control);
  updateView({
    asked: withinReach(work, { ...asked, ...change }),
    suggested: 'minSize' in change ? 'neither' : isOwnThreshold ? 'size' : suggested,
  });
  return catchUpSoon();
}

/** Sets a threshold that is meant exactly, so a minimum size that the user did not ask for goes. */
export function setExactThreshold(threshold: Simplification['threshold']): Promise<void> {
  const { suggested, asked } = currentView();
  return setPruning({ threshold, minSize: suggested === 'neither' ? asked.minSize : 0 });
}

/** Goes back to the page's choice, which then follows the settings again. */
export function takeSuggestion(): Promise<void> {
  const { suggestion, asked } = currentView();
  beginStep();
  updateView({ asked: { ...asked, ...suggestion }, suggested: 'both' });
  return catchUpSoon();
}
