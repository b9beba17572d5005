import type { ReactElement } from 'react';
import { redo, undo } from '../state/history.ts';
import { useStore } from '../state/store.ts';

const ARROW = 'M6 3 3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H7';

export function UndoButtons(): ReactElement[] {
  const canUndo = useStore((state) => state.past.length > 0);
  const canRedo = useStore((state) => state.future.length > 0);
  const buttons = [
    { name: 'Undo', keys: 'Control+Z', run: undo, can: canUndo },
    { name: 'Redo', keys: 'Control+Shift+Z', run: redo, can: canRedo, transform: 'matrix(-1 0 0 1 16 0)' },
  ];
  return buttons.map(({ name, keys, run, can, transform }) => (
    <button
      key={name}
      type="button"
      className="quiet icon"
      aria-label={name}
      aria-keyshortcuts={keys}
      title={`${name} (${keys.replace('Control', 'Ctrl')})`}
      disabled={!can}
      onClick={run}
    >
      <svg width={16} height={16} aria-hidden="true">
        <path
          d={ARROW}
          transform={transform}
          fill="none"
          stroke="currentColor"
          strokeWidth={1.5}
          strokeLinecap="round"
        />
      </svg>
    </button>
  ));
}
