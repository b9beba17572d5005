import { type ReactElement, useMemo } from 'react';
import { plural } from '../numbers.ts';
import { restingMarks } from '../state/marks.ts';
import { startAfresh } from '../state/opening.ts';
import { updateView, useStore, useView } from '../state/store.ts';
import { inPageWords } from '../wording.ts';

const MOST_LISTED = 3;

/** What has become of the person's work. */
export function WorkNotes(): ReactElement {
  const isResumed = useView((view) => view.isResumed);
  const remarks = useView((view) => view.remarks);
  const isUnsaved = useStore((state) => state.isUnsaved);
  const sentences = [
    ...remarks.map(inPageWords),
    ...(isUnsaved ? ['This browser does not keep your work. Export the project to keep it.'] : []),
  ];
  return (
    <>
      {isResumed && (
        <div className="row offer">
          Your earlier work on this data is back.
          <button type="button" onClick={startAfresh}>
            Start afresh
          </button>
          <button type="button" className="quiet" onClick={() => updateView({ isResumed: false })}>
            Keep it
          </button>
        </div>
      )}
      {sentences.map((sentence) => (
        <p key={sentence} className="muted">
          {sentence}
        </p>
      ))}
    </>
  );
}

/** Says what has no feature at present. */
export function RestingNote(): ReactElement | undefined {
  const simplified = useView((view) => view.simplified);
  const marks = useView((view) => view.marks);
  const { names, others } = useMemo(() => restingMarks(simplified, marks), [simplified, marks]);
  const more = others + Math.max(0, names.length - MOST_LISTED);
  const listed = names.slice(0, MOST_LISTED).map((name) => `“${name}”`);
  if (more > 0) listed.push(plural(more, names.length ? 'other change' : 'change'));
  if (!listed.length) return undefined;
  const words = `No feature now for ${listed.join(', ')}. Kept until it is back.`;
  return (
    <p className="muted ellipsis" data-testid="resting" title={words}>
      {words}
    </p>
  );
}
