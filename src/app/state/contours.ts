import { branchArcs, branchPaths, rises } from '../../tree/branches.ts';
import { valueAtHeight } from '../../tree/layout/layout.ts';
import { nodeAt } from '../../tree/nodes.ts';
import type { Simplified } from '../../tree/types.ts';
import { clamp } from '../numbers.ts';
import { ask } from '../session/client.ts';
import { currentView, type PlacedContour, showError, updateView, useStore } from './store.ts';

/** The branch that ends at a leaf vertex; -1 while it is pruned. */
export function branchOfLeaf(simplified: Simplified, leaf: number): number {
  return nodeAt(simplified, leaf) < 0 ? -1 : simplified.branches.leaf.indexOf(leaf);
}

export function branchRange(simplified: Simplified, branch: number): [number, number] {
  const { leafNode, saddleNode } = branchPaths(simplified);
  const [a, b] = [simplified.nodeValue[leafNode[branch]], simplified.nodeValue[saddleNode[branch]]];
  return [Math.min(a, b), Math.max(a, b)];
}

/** The arc that a contour lies on; undefined while that is pruned. */
function contourArc(simplified: Simplified, { leaf, value }: PlacedContour): number | undefined {
  const branch = branchOfLeaf(simplified, leaf);
  if (branch < 0 || value < branchRange(simplified, branch)[0]) return undefined;
  return branchArcs(simplified, branch).find((arc) => value <= simplified.nodeValue[simplified.arcUp[arc]]);
}

/** Keeps clear of the branch's ends, where its contour shrinks to a point or touches another. */
function within(simplified: Simplified, branch: number, value: number): number {
  const [low, high] = branchRange(simplified, branch);
  const margin = (high - low) / 1000;
  return clamp(value, low + margin, high - margin);
}

/** Unless a value is given, a quarter of the way from the saddle's end, where the contour takes in most of the region. */
export function addContour(arc: number, value?: number): void {
  const { simplified, contours, work } = currentView();
  if (work.analysis.tiled) {
    showError(`${work.dataset.field.name}: a contour needs every sample at hand. Crop to the part that you want.`);
    return;
  }
  const { nodeValue, arcDown, arcUp, arcBranch, branches } = simplified;
  const ends = [nodeValue[arcDown[arc]], nodeValue[arcUp[arc]]] as const;
  const height = value ?? valueAtHeight(ends, rises(simplified, arcBranch[arc]) ? 0.25 : 0.75);
  const id = (contours.at(-1)?.id ?? 0) + 1;
  const added = { id, leaf: branches.leaf[arcBranch[arc]], value: within(simplified, arcBranch[arc], height) };
  updateView({ contours: [...contours, added] });
  useStore.setState({ detail: 'Contours' });
}

function amend(id: number, change: (contour: PlacedContour) => Partial<PlacedContour>): void {
  updateView({ contours: currentView().contours.map((old) => (old.id === id ? { ...old, ...change(old) } : old)) });
}

export function moveContour(id: number, value: number): void {
  const { simplified } = currentView();
  amend(id, ({ leaf }) => ({ value: within(simplified, branchOfLeaf(simplified, leaf), value) }));
}

export function removeContour(id: number): void {
  updateView({ contours: currentView().contours.filter((contour) => contour.id !== id) });
}

let extracting = false;

/** One extraction at a time, always at the latest value, so that a drag never builds up a queue. */
async function extractNext(): Promise<void> {
  const { view } = useStore.getState();
  if (extracting || !view) return;
  const { work, pruning, simplified } = view;
  for (const placed of view.contours) {
    const { id, leaf, value, surface } = placed;
    const arc = surface?.value === value ? undefined : contourArc(simplified, placed);
    if (arc === undefined) continue;
    extracting = true;
    try {
      const contour = await ask(work, (remote) => remote.contour(work.id, pruning, arc, value));
      if (currentView().work === work) amend(id, (now) => (now.leaf === leaf ? { surface: { contour, value } } : {}));
    } catch (error) {
      if (currentView().work === work) {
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
