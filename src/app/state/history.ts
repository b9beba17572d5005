/** Undo and Redo. */
import type { Project } from '../../pipeline/project.ts';
import { sameSettings, shaping } from '../../pipeline/settings.ts';
import { simplificationOf, simplificationSettings } from '../../pipeline/steps/simplify.ts';
import { cancel } from './computing.ts';
import { isOfSeries } from './following.ts';
import { openProject } from './opening.ts';
import { projectOf } from './record.ts';
import { catchUpSoon } from './simplifying.ts';
import { currentView, updateView, useStore } from './store.ts';

function restore(project: Project): Promise<void> {
  const { settings, suggested, marks, others } = project;
  const { work, asked } = currentView();
  // Other frames have been looked at since. What was done to all of them is taken back in the one on screen.
  if (
    isOfSeries(project, { work }) &&
    !sameSettings(settings, simplificationSettings(asked), 'simplify', 'measure') &&
    settings.frame !== work.recipe.frame
  ) {
    cancel();
    updateView({
      asked: simplificationOf(settings),
      suggested: suggested === 'both' ? 'size' : suggested,
      remarks: [],
    });
    return catchUpSoon();
  }
  if (!sameSettings(settings, shaping(work.recipe), 'read', 'prepare', 'build', 'series')) return openProject(project);
  cancel();
  updateView({ asked: simplificationOf(settings), suggested, marks, others, remarks: [] });
  return catchUpSoon();
}

async function step(from: 'past' | 'future', to: 'past' | 'future'): Promise<void> {
  const { view, busy, [from]: behind, [to]: ahead } = useStore.getState();
  // A change that is still being computed is no step yet, and is taken back by giving it up.
  if (busy && !busy.project) return from === 'past' ? cancel() : undefined;
  const target = behind.at(-1);
  if (!view || !target) return;
  const left = busy?.project ?? projectOf(view);
  useStore.setState({ [from]: behind.slice(0, -1), [to]: [...ahead, left], splitting: undefined, failure: undefined });
  return restore(target);
}

export const undo = (): Promise<void> => step('past', 'future');
export const redo = (): Promise<void> => step('future', 'past');

/** Ctrl or Cmd with Z, Shift+Z and Y. A box keeps them while it has typing of its own to take back. */
export function followUndoKeys(): void {
  addEventListener('keydown', (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !['z', 'y'].includes(key)) return;
    if ((event.target as Element).matches('form input[type="text"], [data-typing="true"]')) return;
    event.preventDefault();
    void (key === 'y' || event.shiftKey ? redo() : undo());
  });
}
