import { type ReactElement, useEffect } from 'react';
import { plural } from '../numbers.ts';
import { cancelSplit, finishSplit } from '../state/correcting.ts';
import { useStore } from '../state/store.ts';

/** Leads through a split, from the first point to the last. */
export function SplitBar(): ReactElement | undefined {
  const splitting = useStore((state) => state.splitting);
  useEffect(() => {
    const onKeyDown = ({ key }: KeyboardEvent): void => void (key === 'Escape' && cancelSplit());
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  if (!splitting) return undefined;
  const { points, hint } = splitting;
  return (
    <div className="selection-bar">
      <p role="status" aria-label="Selection">
        Click once in each part, in a slice or in 3D.
      </p>
      <p className="row muted" aria-live="polite">
        {hint ?? `${plural(points.length, 'point')}. A second click on one removes it.`}
      </p>
      <div className="row">
        <button type="button" className="primary" disabled={points.length < 2} onClick={finishSplit}>
          Split into {Math.max(2, points.length)}
        </button>
        <button type="button" aria-keyshortcuts="Escape" onClick={cancelSplit}>
          Cancel
        </button>
      </div>
    </div>
  );
}
