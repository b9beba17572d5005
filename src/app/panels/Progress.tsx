import { type ReactElement, useEffect } from 'react';
import { cancel } from '../state/opening.ts';
import { useStore } from '../state/store.ts';

/** What the page is doing or waiting for. */
export function Progress(): ReactElement {
  const busy = useStore((state) => state.busy);
  const writing = useStore((state) => state.writing);
  const project = useStore((state) => state.pendingProject);
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape' || !useStore.getState().busy) return;
      event.stopPropagation();
      cancel();
    };
    addEventListener('keydown', onKeyDown, true);
    return () => removeEventListener('keydown', onKeyDown, true);
  }, []);
  return (
    <>
      {busy && (
        <div className="float progress">
          <div className="row">
            <div className="grow">
              <p className="ellipsis">
                <strong>{busy.name}</strong>
              </p>
              <p className="muted ellipsis">{busy.phase}…</p>
            </div>
            <button type="button" aria-keyshortcuts="Escape" onClick={cancel}>
              Cancel
            </button>
          </div>
          <progress aria-label="Progress" value={busy.fraction} key={Number(busy.fraction === undefined)} />
        </div>
      )}
      {writing && (
        <p role="status" className="float">
          Writing {writing}…
        </p>
      )}
      {project && !busy && (
        <div className="float row">
          <p role="status" className="grow">
            This project was saved for <strong>{project.data.name}</strong>. Open that file to carry on.
          </p>
          <button type="button" onClick={() => useStore.setState({ pendingProject: undefined })}>
            Forget the project
          </button>
        </div>
      )}
    </>
  );
}
