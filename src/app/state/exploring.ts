/** What the user does to the tree on screen: prune, select and hide. */
import { endArc, rises, subtreeFlags } from '../../tree/layout-paths.ts';
import { arcSizes } from '../../tree/measures.ts';
import type { Simplified } from '../../tree/types.ts';
import { type Pruning, prune } from '../session/pruned.ts';
import type { Analysis } from '../session/types.ts';
import { ArcSet, follow } from './marks.ts';
import { currentView, type Marks, updateView } from './store.ts';

export function setPruning(change: Partial<Pruning>): void {
  const view = currentView();
  const pruning = { ...view.pruning, ...change };
  const simplified = prune(view.work.analysis, pruning);
  // Inside a gap of the curve nothing changes, and nothing need be drawn again.
  const same =
    !pruning.minSize && !view.pruning.minSize && simplified.arcDown.length === view.simplified.arcDown.length;
  updateView(same ? { pruning } : { pruning, simplified });
}

function mark(name: keyof Marks, arcs: ArcSet, focus = currentView().focus): void {
  const { marks, simplified } = currentView();
  updateView({ focus, marks: { ...marks, [name]: arcs.size ? { simplified, arcs } : undefined } });
}

/**
 * Selects arcs, and sends the slices to the extremum of `lead`.
 * An additive selection adds them, or takes them away if `lead` is selected already.
 */
export function select(arcs: ArcSet, lead: number, additive = false): void {
  const { simplified, selected, focus } = currentView();
  if (additive && selected.has(lead)) {
    mark(
      'selected',
      ArcSet.where(simplified, (arc) => selected.has(arc) && !arcs.has(arc)),
      focus,
    );
    return;
  }
  const rising = rises(simplified, simplified.arcBranch[lead]);
  const extremum = simplified.nodeVertex[(rising ? simplified.arcUp : simplified.arcDown)[lead]];
  mark('selected', additive ? ArcSet.where(simplified, (arc) => selected.has(arc) || arcs.has(arc)) : arcs, extremum);
}

export const clearSelection = (): void => mark('selected', ArcSet.EMPTY);

/** `arc` is -1 for a click on nothing. */
export function selectArc(arc: number, additive = false): void {
  if (arc >= 0) select(ArcSet.of(currentView().simplified, [arc]), arc, additive);
  else if (!additive) clearSelection();
}

/** Selects the leaf's own arc, or the branch with all that hangs from it. */
export function selectBranch(branch: number, extent: 'leaf' | 'branch', additive = false): void {
  const { simplified } = currentView();
  const leafArc = endArc(simplified, branch, 'leaf');
  if (extent === 'leaf') selectArc(leafArc, additive);
  else select(new ArcSet(subtreeFlags(simplified, [endArc(simplified, branch, 'saddle')])), leafArc, additive);
}

export function selectSubtrees(): void {
  const { simplified, selected } = currentView();
  mark('selected', new ArcSet(subtreeFlags(simplified, selected.list())));
}

export function hideSelection(): void {
  const { simplified, selected, marks } = currentView();
  const before = follow(marks.hidden, simplified);
  const arcs = ArcSet.where(simplified, (arc) => before.has(arc) || selected.has(arc));
  updateView({ marks: { ...marks, hidden: { simplified, arcs }, selected: undefined } });
}

export function isolateSelection(): void {
  const { selected } = currentView().marks;
  updateView({ marks: { selected, isolated: selected } });
}

export const showAll = (): void => updateView({ marks: { selected: currentView().marks.selected } });

const sizes = new WeakMap<Simplified, Float64Array>();

/** The samples on each arc. */
export function sizesOf({ tree, sums }: Analysis, simplified: Simplified): Float64Array {
  const known = sizes.get(simplified) ?? arcSizes(tree, sums, simplified);
  sizes.set(simplified, known);
  return known;
}
