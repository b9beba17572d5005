/** What the user does to the tree on screen: select, hide and name. */
import { nearestVertex } from '../../field/copy.ts';
import type { FeaturePart } from '../../pipeline/project.ts';
import { rises, subtreeFlags } from '../../tree/branches.ts';
import type { Layout } from '../../tree/layout/layout.ts';
import { namedRow } from './marks.ts';
import { beginStep } from './record.ts';
import { IndexSet, partOfArc, partOfRow, partsOfSegment } from './selection.ts';
import { currentView, updateMarks } from './store.ts';

/** Sends the slices to `vertex`, and the table to the feature that has it for its extremum. */
function select(parts: FeaturePart[], vertex: number, additive: boolean): void {
  const { marks, work } = currentView();
  const selected = additive ? [...marks.selected, ...parts] : parts;
  updateMarks({ selected }, { lead: vertex, focus: nearestVertex(work.prepared.field, vertex) });
}

/** Takes arcs out of the selection, with the feature in `row` where whole objects are shown. */
function deselect(isGone: (arc: number) => boolean, row: number): void {
  const { simplified, selected } = currentView();
  updateMarks({
    selected: simplified.objects
      ? selected.rows.members.flatMap((other) => (other === row ? [] : partOfRow(simplified, other)))
      : selected.arcs.members.flatMap((arc) => (isGone(arc) ? [] : partOfArc(simplified, arc))),
  });
}

/**
 * Selects the arc that was clicked, and in a drawing of the tree all others of its segment.
 * An additive selection adds them, or takes them away if `lead` is selected already.
 */
export function selectArc(lead: number, additive = false, layout?: Layout): void {
  const { simplified, selected } = currentView();
  const branch = simplified.arcBranch[lead];
  const row = simplified.features.rowOf[branch];
  if (additive && selected.arcs.has(lead)) {
    deselect((arc) => (layout ? layout.arcSegment[arc] === layout.arcSegment[lead] : arc === lead), row);
    return;
  }
  const tip = simplified.nodeVertex[(rises(simplified, branch) ? simplified.arcUp : simplified.arcDown)[lead]];
  const parts = layout ? partsOfSegment(simplified, layout, layout.arcSegment[lead]) : [partOfArc(simplified, lead)];
  // A whole object is lit with any of its arcs.
  if (simplified.objects && row >= 0) parts.push(partOfRow(simplified, row));
  select(parts, tip, additive);
}

export function selectFeature(row: number, additive = false): void {
  const { simplified, selected } = currentView();
  const isOwn = (arc: number): boolean => simplified.features.rowOf[simplified.arcBranch[arc]] === row;
  if (additive && selected.rows.has(row)) deselect(isOwn, row);
  else select([partOfRow(simplified, row)], simplified.features.extremum[row], additive);
}

export const clearSelection = (): void => updateMarks({ selected: [] }, { lead: undefined });

/** A region is an arc, or where whole objects are drawn a feature's row; -1 for a click on nothing. */
export function selectRegion(region: number, additive = false): void {
  if (region >= 0 && currentView().simplified.objects) selectFeature(region, additive);
  else if (region >= 0) selectArc(region, additive);
  else if (!additive) clearSelection();
}

export function selectSubtrees(): void {
  const { simplified, selected } = currentView();
  const { members } = new IndexSet(subtreeFlags(simplified, selected.arcs.members));
  updateMarks({ selected: members.map((arc) => partOfArc(simplified, arc)) });
}

export function hideSelection(): void {
  const { hidden, selected } = currentView().marks;
  beginStep();
  updateMarks({ hidden: [...hidden, ...selected], selected: [] });
}

export function isolateSelection(): void {
  beginStep();
  updateMarks({ hidden: [], isolated: currentView().marks.selected });
}

export function showAll(): void {
  beginStep();
  updateMarks({ hidden: [], isolated: [] });
}

/** An empty name removes the one that it has. */
export function nameFeature(feature: number, name: string): void {
  const { simplified, marks } = currentView();
  const row = namedRow(simplified, feature);
  const others = marks.names.filter(
    (old) => old.feature !== feature && (row < 0 || namedRow(simplified, old.feature) !== row),
  );
  beginStep();
  updateMarks({ names: name ? [...others, { feature, name }] : others });
}
