/** The person's work as one plain record. The project file, the browser's copy, and Undo and Redo all hold this. */
import type { Simplification } from '../../features/features.ts';
import type { Project, Sheet } from '../../pipeline/project.ts';
import { type Settings, sameSettings, shaping } from '../../pipeline/settings.ts';
import { simplificationSettings } from '../../pipeline/steps/simplify.ts';
import type { Work } from '../session/types.ts';
import { useStore, type View } from './store.ts';

export function settingsOf(work: Work, simplification: Simplification): Settings {
  const { input: _, ...settings } = work.recipe;
  return { ...settings, ...simplificationSettings(simplification) };
}

export const sheetOf = ({ work, asked, suggested, marks }: View): Sheet => ({
  data: work.dataset.fingerprint,
  settings: shaping(settingsOf(work, asked)),
  suggested,
  marks,
});

/** Whether its files are frames only because frames were asked for. */
export const areFramesOf = ({ recipe: { input } }: Work): boolean => 'files' in input && Boolean(input.areFrames);

export function projectOf(view: View): Project {
  const { input } = view.work.recipe;
  const { others } = view;
  const series = areFramesOf(view.work) ? { ...view.series, frames: view.series.frames ?? 'all' } : view.series;
  return { ...sheetOf(view), others, series, sample: 'example' in input ? input.example : undefined };
}

/** What the tree on screen is to come to. */
export const wantedOf = ({ asked, marks: { edits } }: Pick<View, 'asked' | 'marks'>): Simplification =>
  edits.length ? { ...asked, edits } : asked;

export const sameSimplification = (a: Simplification, b: Simplification): boolean =>
  sameSettings(simplificationSettings(a), simplificationSettings(b), 'simplify', 'measure') &&
  JSON.stringify(a.edits ?? []) === JSON.stringify(b.edits ?? []);

/** Whether the picture and the table have yet to follow the controls. */
export const isBehind = (view: View): boolean => !sameSimplification(wantedOf(view), view.pruning);

const MOST_STEPS = 200;
/** Changes by one control that follow each other this closely are one step, as in a drag. */
const GESTURE_MILLISECONDS = 600;
let lastStep: { control?: string; at: number; past: readonly Project[] } | undefined;

/** To be called before a change that Undo is to take back. `control` names one that can be dragged. */
export function beginStep(control?: string): void {
  const { view, past } = useStore.getState();
  if (!view) return;
  const at = performance.now();
  const isGoingOn =
    control && lastStep?.control === control && lastStep.past === past && at - lastStep.at < GESTURE_MILLISECONDS;
  if (!isGoingOn) useStore.setState({ past: [...past.slice(1 - MOST_STEPS), projectOf(view)], future: [] });
  lastStep = { control, at, past: useStore.getState().past };
}
