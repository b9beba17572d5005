/** Drop, Join and Split. */

import type { Edit } from '../../features/edits.ts';
import type { FeaturePart } from '../../pipeline/project.ts';
import { objectAt } from '../../render/regions.ts';
import { leafArc } from '../../tree/branches.ts';
import { rowOfFeature } from '../session/shown-tree.ts';
import { beginStep } from './record.ts';
import { catchUpSoon } from './simplifying.ts';
import { currentView, showError, updateMarks, useStore, type View } from './store.ts';

/** The extrema of the selected features, the most persistent first. */
const selectedFeatures = ({ selected, simplified }: View): number[] =>
  selected.rows.members.map((row) => simplified.features.extremum[row]);

function correct(edits: Edit[], selected: FeaturePart[]): Promise<void> {
  beginStep();
  updateMarks({ edits: [...currentView().marks.edits, ...edits], selected });
  return catchUpSoon();
}

export async function dropSelection(): Promise<void> {
  const edits = selectedFeatures(currentView()).map((drop) => ({ drop }));
  if (edits.length) await correct(edits, []);
}

export async function joinSelection(): Promise<void> {
  const join = selectedFeatures(currentView());
  if (join.length > 1) await correct([{ join }], [{ feature: join[0] }]);
}

export function clearEdits(): Promise<void> {
  beginStep();
  updateMarks({ edits: [] });
  return catchUpSoon();
}

export function beginSplit(): void {
  const view = currentView();
  const [feature] = selectedFeatures(view);
  if (view.work.analysis.tiled)
    showError(`${view.work.dataset.field.name}: Split needs every sample at hand. Crop to the part that you want.`);
  else if (feature !== undefined) useStore.setState({ splitting: { feature, points: [] } });
}

export const cancelSplit = (): void => useStore.setState({ splitting: undefined });

/** Tells the samples of the feature that is being split. */
function splitTest(): (vertex: number) => boolean {
  const { simplified, work } = currentView();
  const { objects, features, arcBranch } = simplified;
  const row = rowOfFeature(simplified, useStore.getState().splitting?.feature ?? -1);
  return (vertex) => {
    if (row < 0) return false;
    if (objects) return objectAt(objects, vertex) === row;
    const arc = simplified.arcMap[work.analysis.tree.labels[vertex]];
    return arc >= 0 && features.rowOf[arcBranch[arc]] === row && arc === leafArc(simplified, arcBranch[arc]);
  };
}

export function splitSamples(): number[] {
  const isInside = splitTest();
  const samples: number[] = [];
  const { length } = currentView().work.analysis.tree.labels;
  for (let vertex = 0; vertex < length; vertex++) if (isInside(vertex)) samples.push(vertex);
  return samples;
}

/** Adds a point, or takes away one that is there. `vertex` is unset for a click on no sample. */
export function addSplitPoint(vertex?: number): void {
  const { splitting } = useStore.getState();
  if (!splitting) return;
  const { feature, points } = splitting;
  if (vertex === undefined || !splitTest()(vertex))
    useStore.setState({ splitting: { feature, points, hint: 'That is outside the feature.' } });
  else {
    const others = points.filter((point) => point !== vertex);
    useStore.setState({ splitting: { feature, points: others.length < points.length ? others : [...points, vertex] } });
  }
}

export async function finishSplit(): Promise<void> {
  const { splitting } = useStore.getState();
  if (!splitting || splitting.points.length < 2) return;
  cancelSplit();
  await correct([{ split: splitting.feature, points: splitting.points }], []);
}
