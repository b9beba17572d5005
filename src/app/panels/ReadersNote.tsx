import type { ReactElement } from 'react';
import type { Settings } from '../../pipeline/settings.ts';
import { OneByOne } from '../folder/Offers.tsx';
import { changeSettings } from '../state/opening.ts';
import { useStore, useView } from '../state/store.ts';
import { inPageWords } from '../wording.ts';
import { fieldsNamedIn } from './OptionsForm.tsx';

/** What a note's advice for the command line comes to, where it is complete. */
function adviceIn(note: string): { words: string; change: Settings } | undefined {
  const axes = /--axes ([TCZYX]+)\b/.exec(note)?.[1];
  if (axes) return { words: `Read as ${axes}`, change: { axes, array: undefined, frame: undefined } };
  return note.includes('--merge-points') ? { words: 'Merge points', change: { mergePoints: true } } : undefined;
}

/** A reader's note. One that names an option offers it, or leads to the form that has it. */
export function ReadersNote({ note }: { note: string }): ReactElement {
  const advice = adviceIn(note);
  const input = useView((view) => view.work.recipe.input);
  if (note.startsWith('Warning:')) return <p className="warning">{inPageWords(note)}</p>;
  if (!fieldsNamedIn(note).length) return <p className="muted">{inPageWords(note)}</p>;
  return (
    <div className="row offer">
      <p>{inPageWords(note)}</p>
      <button
        type="button"
        onClick={() => (advice ? changeSettings(advice.change) : useStore.setState({ detail: 'Data' }))}
      >
        {advice?.words ?? 'Change in Data'}
      </button>
      {note.includes('--each') && 'files' in input && <OneByOne files={input.files} />}
    </div>
  );
}
