import { create } from 'zustand';
import type { Display } from '../../render/prepare/display.ts';
import type { Pose } from '../../render/scene/pose.ts';
import type { Contour } from '../../tree/types.ts';
import type { Project } from '../project/file.ts';
import type { ShownTree, Simplification } from '../session/shown-tree.ts';
import type { Activity, Failure, Recipe, Work } from '../session/types.ts';
import { ArcSet, type ChosenArcs, follow } from './selection.ts';

/** A single contour. A branch is a monotone path, so its leaf and a value name one at every threshold. */
export interface PlacedContour {
  id: number;
  leaf: number;
  value: number;
  /** The last surface extracted, which trails `value` during a drag. */
  surface?: { contour: Contour; value: number };
}

interface Selections {
  selected?: ChosenArcs;
  hidden?: ChosenArcs;
  isolated?: ChosenArcs;
}

export interface Asked extends Simplification {
  /** Set while the minimum size is the page's choice. */
  isSizeSuggested?: boolean;
}

/** The work on screen and what the user has done with it. */
export interface View {
  work: Work;
  /** What the 3D view and the slices draw. It comes a moment after a new file's tree. */
  display?: Display;
  /** What the page would choose. It is the same object as `asked` until the user sets a threshold or a size. */
  suggested: Asked;
  /** What the controls show. A large tree follows a moment later. */
  asked: Asked;
  /** What gives `simplified`. */
  pruning: Simplification;
  simplified: ShownTree;
  selections: Selections;
  /** The selections as arcs of `simplified`. */
  selected: ArcSet;
  hidden: ArcSet;
  /** The vertex that the slices were last sent to. */
  focus?: number;
  /** The names that the user gave to features, by the vertex of each one's extremum. */
  names: ReadonlyMap<number, string>;
  contours: readonly PlacedContour[];
  /** Where the camera was last sent; the 3D view knows where it is now. */
  camera?: Pose;
}

export type Detail = 'Features' | 'Diagram' | 'Contours' | 'Data' | 'How it was computed';

interface State {
  view?: View;
  /** The tab that is open under the tree. */
  detail: Detail;
  /** Set from the moment that input is given until its result is shown. */
  busy?: Activity & { name: string; recipe?: Recipe };
  /** `recipe` is what failed, for a remedy to amend. */
  failure?: Failure & { recipe?: Recipe };
  /** A project that was opened before its data. */
  pendingProject?: Project;
  /** The name of the file being exported. */
  writing?: string;
}

export const useStore = create<State>(() => ({ detail: 'Features' }));

/** For what is only shown, or only called, once there is a result. */
export const useView = <T>(select: (view: View) => T): T => useStore((state) => select(state.view as View));
export const currentView = (): View => useStore.getState().view as View;

const recipeOf = ({ busy, view }: State): Recipe => busy?.recipe ?? (view as View).work.recipe;

/** What is being computed, or else what is on screen: the settings that a control shows and amends. */
export const useRecipe = (): Recipe => useStore(recipeOf);
export const currentRecipe = (): Recipe => recipeOf(useStore.getState());

export function updateView(change: Partial<View>): void {
  const before = currentView();
  const view = { ...before, ...change };
  const { selections, simplified } = view;
  const moved = simplified !== before?.simplified;
  if (moved || selections.selected !== before.selections.selected)
    view.selected = follow(selections.selected, simplified);
  if (moved || selections.hidden !== before.selections.hidden || selections.isolated !== before.selections.isolated) {
    const hidden = follow(selections.hidden, simplified);
    const isolated = selections.isolated && follow(selections.isolated, simplified);
    view.hidden = isolated ? ArcSet.where(simplified, (arc) => hidden.has(arc) || !isolated.has(arc)) : hidden;
  }
  useStore.setState({ view });
}

export function showError(error: unknown): void {
  useStore.setState({ failure: { message: error instanceof Error ? error.message : String(error) } });
}
