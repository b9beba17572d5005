import { type ReactElement, useState } from 'react';
import { commandFor } from '../state/command.ts';
import { useView } from '../state/store.ts';

/** The command that writes what the page would. `outputs` maps each to its file. */
export function CommandLine({ outputs }: { outputs: Record<string, string> }): ReactElement {
  const command = useView((view) => commandFor(view, outputs));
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
    </div>
  );
}
