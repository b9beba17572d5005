import { useMemo } from 'react';
import type { Marks } from '../../pipeline/project.ts';
import { branchArcs, branchPaths, rises } from '../../tree/branches.ts';
import { valueAtHeight } from '../../tree/layout/layout.ts';
import type { Simplified } from '../../tree/types.ts';
import { clamp } from '../numbers.ts';
import { ask } from '../session/client.ts';
import { branchOfFeature } from '../session/shown-tree.ts';
import { beginStep } from './record.ts';
import { featureOfBranch } from './selection.ts';
import {
  currentView,
  type Extracted,
  showError,
  updateMarks,
  updateView,
  useStore,
  useView,
  type View,
} from './store.ts';

/** A single contour. A branch is a monotone path, so its feature and a value name one at every threshold. */
export interface PlacedContour extends Readonly<Marks['contours'][number]> {
  /** -1 while its feature is pruned. */
  branch: number;
  surface?: Extracted;
}

/** A feature of another tree may not reach the value that was chosen, and then has its nearest contour. */
export const placeContours = (
  { simplified, surfaces }: Pick<View, 'simplified' | 'surfaces'>,
  contours: Marks['contours'],
): PlacedContour[] =>
  contours.map(({ id, feature, value }) => {
    const [branch, surface] = [branchOfFeature(simplified, feature), surfaces.get(id)];
    const reached = branch < 0 ? value : within(simplified, branch, value);
    return { id, feature, branch, value: reached, surface: surface?.feature === feature ? surface : undefined };
  });

export function useContours(): PlacedContour[] {
  const simplified = useView((view) => view.simplified);
  const surfaces = useView((view) => view.surfaces);
  const contours = useView((view) => view.marks.contours);
  return useMemo(() => placeContours({ simplified, surfaces }, contours), [simplified, surfaces, contours]);
}

export function branchRange(simplified: Simplified, branch: number): [number, number] {
  const { leafNode, saddleNode } = branchPaths(simplified);
  const [a, b] = [simplified.nodeValue[leafNode[branch]], simplified.nodeValue[saddleNode[branch]]];
  return [Math.min(a, b), Math.max(a, b)];
}

/** Keeps clear of the branch's ends, where its contour shrinks to a point or touches another. */
function within(simplified: Simplified, branch: number, value: number): number {
  const [low, high] = branchRange(simplified, branch);
  const margin = (high - low) / 1000;
  return clamp(value, low + margin, high - margin);
}

/** Unless a value is given, a quarter of the way from the saddle's end, where the contour takes in most of the region. */
export function addContour(arc: number, value?: number): void {
  const { simplified, marks, work } = currentView();
  if (work.analysis.tiled) {
    showError(`${work.dataset.field.name}: a contour needs every sample at hand. Crop to the part that you want.`);
    return;
  }
  const { nodeValue, arcDown, arcUp, arcBranch } = simplified;
  const ends = [nodeValue[arcDown[arc]], nodeValue[arcUp[arc]]] as const;
  const height = value ?? valueAtHeight(ends, rises(simplified, arcBranch[arc]) ? 0.25 : 0.75);
  const id = (marks.contours.at(-1)?.id ?? 0) + 1;
  const feature = featureOfBranch(simplified, arcBranch[arc]);
  beginStep();
  updateMarks({ contours: [...marks.contours, { id, feature, value: within(simplified, arcBranch[arc], height) }] });
  useStore.setState({ detail: 'Contours' });
}

export function moveContour(id: number, value: number): void {
  const { simplified, marks } = currentView();
  const moved = (feature: number): number => within(simplified, branchOfFeature(simplified, feature), value);
  beginStep(`contour ${id}`);
  updateMarks({ contours: marks.contours.map((old) => (old.id === id ? { ...old, value: moved(old.feature) } : old)) });
}

export function removeContour(id: number): void {
  const { marks, surfaces } = currentView();
  beginStep();
  updateMarks(
    { contours: marks.contours.filter((contour) => contour.id !== id) },
    { surfaces: new Map([...surfaces].filter(([other]) => other !== id)) },
  );
}

let extracting = false;

/** One extraction at a time, always at the latest value, so that a drag never builds up a queue. */
async function extractNext(): Promise<void> {
  const { view } = useStore.getState();
  if (extracting || !view) return;
  const { work, pruning, simplified } = view;
  for (const { id, feature, branch, value, surface } of placeContours(view, view.marks.contours)) {
    if (branch < 0 || surface?.value === value) continue;
    const arc = branchArcs(simplified, branch).find((each) => value <= simplified.nodeValue[simplified.arcUp[each]]);
    if (arc === undefined) continue;
    extracting = true;
    try {
      const contour = await ask(work, (remote) => remote.contour(work.id, pruning, arc, value));
      if (useStore.getState().view?.work === work)
        updateView({ surfaces: new Map(currentView().surfaces).set(id, { contour, value, feature }) });
    } catch (error) {
      if (useStore.getState().view?.work === work) {
        removeContour(id);
        showError(error);
      }
    }
    extracting = false;
    return extractNext();
  }
}

/** Keeps each contour's surface up with its value. */
export const followContours = (): void => void useStore.subscribe(extractNext);
