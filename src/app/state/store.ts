import { create } from 'zustand';
import type { Simplification } from '../../features/features.ts';
import type { Fingerprint } from '../../pipeline/fingerprint.ts';
import type { SeriesSettings } from '../../pipeline/options/series.ts';
import type { Marks, Project, Sheet, Suggested } from '../../pipeline/project.ts';
import type { Settings } from '../../pipeline/settings.ts';
import type { Display } from '../../render/prepare/display.ts';
import type { Pose } from '../../render/scene/pose.ts';
import type { Contour } from '../../tree/types.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import type { Activity, Failure, Recipe, Work } from '../session/types.ts';
import { type Placed, placeMarks } from './marks.ts';

/** The last surface extracted for a contour, which trails its value during a drag. */
export interface Extracted {
  contour: Contour;
  value: number;
  feature: number;
}

/**
 * What is on screen. The person's work is `work.recipe`, `asked`, `suggested`, `marks`, `others` and `series`, which record.ts
 * gathers into a project. All else follows from those.
 */
export interface View extends Placed {
  work: Work;
  /** What the controls show, without the edits. */
  asked: Simplification;
  suggested: Suggested;
  marks: Marks;
  others: readonly Sheet[];
  /** The frames to step through, and how to track them. The recipe is of one frame, and has none of these. */
  series: SeriesSettings;
  /** What the page would choose for this tree. */
  suggestion: Pick<Simplification, 'threshold' | 'minSize'>;
  /** The levels that the slider is laid out by. */
  levels: Float64Array;
  /** What gives `simplified`, with the edits. It follows `asked` and `marks`, for a large tree a moment later. */
  pruning: Simplification;
  simplified: ShownTree;
  /** What the 3D view and the slices draw. It comes a moment after a new file's tree. */
  display?: Display;
  /** By each contour's id. */
  surfaces: ReadonlyMap<number, Extracted>;
  /** The vertex that the slices were last sent to, and the feature that the table was. */
  focus?: number;
  lead?: number;
  /** Where the camera was last sent; the 3D view knows where it is now. */
  camera?: Pose;
  /** The input as it was first read, under which the work is kept in the browser. */
  origin: Fingerprint;
  /** Settings that could not apply to this array or frame, and are tried again on the next. */
  aside: Settings;
  /** What the page has to say of how this view came about. */
  remarks: readonly string[];
  /** Set while it says that earlier work was brought back. */
  isResumed?: boolean;
}

export type Detail = 'Features' | 'Tracks' | 'Diagram' | 'Contours' | 'Data' | 'How it was computed';

interface State {
  view?: View;
  /** The tab that is open under the tree. */
  detail: Detail;
  /** Set from the moment that input is given until its result is shown. `project` is what it will then come to. */
  busy?: Activity & { name: string; recipe?: Recipe; project?: Project };
  /** `recipe` is what failed, for a remedy to amend. */
  failure?: Failure & { recipe?: Recipe };
  /** A project that waits for its data. */
  pendingProject?: Project;
  /** The name of the file being exported. */
  writing?: string;
  /** What Undo and Redo lead to, the nearest last. */
  past: readonly Project[];
  future: readonly Project[];
  /** Set while points are being picked, at which to split a feature. */
  splitting?: { feature: number; points: readonly number[]; hint?: string };
  /** Set while there is work that the browser has refused to keep. */
  isUnsaved?: boolean;
}

export const useStore = create<State>(() => ({ detail: 'Features', past: [], future: [] }));

/** For what is only shown, or only called, once there is a result. */
export const useView = <T>(select: (view: View) => T): T => useStore((state) => select(state.view as View));
export const currentView = (): View => useStore.getState().view as View;

const recipeOf = ({ busy, view }: State): Recipe => busy?.recipe ?? (view as View).work.recipe;

/** What is being computed, or else what is on screen: the settings that a control shows and amends. */
export const useRecipe = (): Recipe => useStore(recipeOf);
export const currentRecipe = (): Recipe => recipeOf(useStore.getState());

export function updateView(change: Partial<View>): void {
  const before = useStore.getState().view;
  const view = { ...before, ...change } as View;
  useStore.setState({ view: { ...view, ...placeMarks(view, before) } });
}

export const updateMarks = (change: Partial<Marks>, more?: Partial<View>): void =>
  updateView({ ...more, marks: { ...currentView().marks, ...change } });

export function showError(error: unknown): void {
  useStore.setState({ failure: { message: error instanceof Error ? error.message : String(error) } });
}

/** Says why a control's text was refused, or with no reason takes that back. */
export function tellRefusal(control: string, reason?: string): void {
  if (reason) showError(`${control}: ${reason}`);
  else if (useStore.getState().failure?.message.startsWith(`${control}: `)) useStore.setState({ failure: undefined });
}

/** Resolves as soon as the state passes a test. */
export function whenState(test: (state: State) => boolean): Promise<void> {
  return new Promise((resolve) => {
    if (test(useStore.getState())) return resolve();
    const stop = useStore.subscribe((state) => {
      if (!test(state)) return;
      stop();
      resolve();
    });
  });
}
