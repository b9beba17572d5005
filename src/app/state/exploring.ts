/** What the user does to the tree on screen: select, hide and name. */
import { nearestVertex } from '../../field/copy.ts';
import { leafArc, rises, subtreeFlags } from '../../tree/branches.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import { ArcSet, follow } from './selection.ts';
import { currentView, updateView } from './store.ts';

/** Sends the slices to the extremum of `lead`. */
function setSelection(arcs: ArcSet, lead?: number): void {
  const { selections, simplified, work } = currentView();
  updateView({ selections: { ...selections, selected: arcs.size ? { simplified, arcs, lead } : undefined } });
  if (lead === undefined) return;
  const rising = rises(simplified, simplified.arcBranch[lead]);
  const extremum = simplified.nodeVertex[(rising ? simplified.arcUp : simplified.arcDown)[lead]];
  updateView({ focus: nearestVertex(work.prepared.field, extremum) });
}

/** A whole object is lit when its leaf arc is, whichever of its arcs was clicked. */
function withLeafArcs(simplified: ShownTree, { flags, arcs }: ArcSet): ArcSet {
  const more = flags.slice();
  const { branch, rowOf } = simplified.features;
  for (const arc of arcs)
    more[leafArc(simplified, branch[rowOf[simplified.arcBranch[arc]]] ?? simplified.arcBranch[arc])] = 1;
  return new ArcSet(more);
}

/**
 * Selects arcs, of which `lead` is the one that was clicked.
 * An additive selection adds them, or takes them away if `lead` is selected already.
 */
export function select(given: ArcSet, lead: number, additive = false): void {
  const { simplified, selected } = currentView();
  const arcs = simplified.basins ? withLeafArcs(simplified, given) : given;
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

export const selectFeature = (branch: number, additive = false): void =>
  selectArc(leafArc(currentView().simplified, branch), additive);

export function selectSubtrees(): void {
  const { simplified, selected } = currentView();
  setSelection(new ArcSet(subtreeFlags(simplified, selected.arcs)));
}

export function hideSelection(): void {
  const { simplified, selected, selections } = currentView();
  const before = follow(selections.hidden, simplified);
  const arcs = ArcSet.where(simplified, (arc) => before.has(arc) || selected.has(arc));
  updateView({ selections: { ...selections, hidden: { simplified, arcs }, selected: undefined } });
}

export function isolateSelection(): void {
  const { selected } = currentView().selections;
  updateView({ selections: { selected, isolated: selected } });
}

export const showAll = (): void => updateView({ selections: { selected: currentView().selections.selected } });

/** An empty name removes the one that it has. */
export function nameFeature(extremum: number, name: string): void {
  const names = new Map(currentView().names);
  if (name) names.set(extremum, name);
  else names.delete(extremum);
  updateView({ names });
}
