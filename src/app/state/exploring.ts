/** What the user does to the tree on screen: select, hide and name. */
import { branchFlags, leafArc, rises, subtreeFlags } from '../../tree/branches.ts';
import { ArcSet, follow } from './selection.ts';
import { currentView, updateView } from './store.ts';

/** Sends the slices to the extremum of `lead`. */
function setSelection(arcs: ArcSet, lead?: number): void {
  const { marks, simplified } = currentView();
  updateView({ marks: { ...marks, selected: arcs.size ? { simplified, arcs, lead } : undefined } });
  if (lead === undefined) return;
  const rising = rises(simplified, simplified.arcBranch[lead]);
  updateView({ focus: simplified.nodeVertex[(rising ? simplified.arcUp : simplified.arcDown)[lead]] });
}

/**
 * Selects arcs, of which `lead` is the one that was clicked.
 * An additive selection adds them, or takes them away if `lead` is selected already.
 */
export function select(arcs: ArcSet, lead: number, additive = false): void {
  const { simplified, selected } = currentView();
  if (!additive) setSelection(arcs, lead);
  else if (selected.has(lead)) setSelection(ArcSet.where(simplified, (arc) => selected.has(arc) && !arcs.has(arc)));
  else
    setSelection(
      ArcSet.where(simplified, (arc) => selected.has(arc) || arcs.has(arc)),
      lead,
    );
}

export const clearSelection = (): void => setSelection(ArcSet.EMPTY);

/** `arc` is -1 for a click on nothing. */
export function selectArc(arc: number, additive = false): void {
  if (arc >= 0) select(ArcSet.of(currentView().simplified, [arc]), arc, additive);
  else if (!additive) clearSelection();
}

/** Selects the leaf's own arc, or the branch with all that hangs from it. */
export function selectBranch(branch: number, extent: 'leaf' | 'branch', additive = false): void {
  const { simplified } = currentView();
  const lead = leafArc(simplified, branch);
  if (extent === 'leaf') selectArc(lead, additive);
  else select(new ArcSet(branchFlags(simplified, branch)), lead, additive);
}

export function selectSubtrees(): void {
  const { simplified, selected } = currentView();
  setSelection(new ArcSet(subtreeFlags(simplified, selected.arcs)));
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

/** An empty name removes the one that it has. */
export function nameFeature(leaf: number, name: string): void {
  const names = new Map(currentView().names);
  if (name) names.set(leaf, name);
  else names.delete(leaf);
  updateView({ names });
}
