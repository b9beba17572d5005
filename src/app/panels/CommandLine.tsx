import { type ReactElement, useState } from 'react';
import { commandFor, needsProject } from '../state/command.ts';
import { wantedOf } from '../state/record.ts';
import { useStore, useView } from '../state/store.ts';

/** The command that writes what the page would. `outputs` maps each to its file. */
export function CommandLine({ outputs, project }: { outputs: Record<string, string>; project: string }): ReactElement {
  const hasOwnWork = useView((view) => needsProject(view.marks));
  const command = useView((view) =>
    commandFor({ ...view, pruning: wantedOf(view) }, outputs, hasOwnWork ? project : undefined),
  );
  const isBusy = useStore((state) => state.busy !== undefined);
  const isExample = useView((view) => 'example' in view.work.recipe.input);
  const [outcome, setOutcome] = useState('');
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(command);
      setOutcome('Copied.');
    } catch {
      setOutcome('The browser refused. Select the text and copy it.');
    }
  };
  return (
    <div>
      <div className="row">
        <span className="grow">
          Command{' '}
          <span className="muted" aria-live="polite">
            {outcome || (isExample ? 'these settings, for a file of yours' : 'run it in the input’s folder')}
          </span>
        </span>
        <button
          type="button"
          disabled={isBusy}
          onClick={(event) => {
            // The menu stays open, to say how it went.
            event.stopPropagation();
            void copy();
          }}
        >
          Copy as command
        </button>
      </div>
      <code className="command">{command}</code>
      {hasOwnWork && (
        <p className="muted">It needs the project, which has your names and corrections. Save that too.</p>
      )}
    </div>
  );
}
