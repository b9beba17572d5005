import { lazy, type ReactElement, Suspense } from 'react';
import { RunOnMore } from '../folder/Offers.tsx';
import { chooseFiles } from '../input/FileInput.tsx';
import { forgetWork } from '../state/keeping.ts';
import { startAfresh } from '../state/opening.ts';
import { useStore } from '../state/store.ts';
import { toggleTheme } from '../theme.ts';
import { Menu } from '../widgets/Menu.tsx';
import { Examples } from './Examples.tsx';
import { KindSwitch } from './KindSwitch.tsx';
import { PrepareButton } from './PrepareBar.tsx';
import { UndoButtons } from './UndoButtons.tsx';

const ExportList = lazy(() =>
  import('./ExportList.tsx').catch(() => ({
    default: () => <p>The exports could not be loaded. Check the connection and reload the page.</p>,
  })),
);

export function Header(): ReactElement {
  const name = useStore((state) => state.view?.work.dataset.field.name);
  return (
    <header className="header">
      <title>{name === undefined ? 'Treeline' : `${name} · Treeline`}</title>
      <h1>
        <svg width={18} height={18} viewBox="0 0 16 16" aria-hidden="true">
          <path d="M8 15V1M8 11H3V5M8 8h5V4" />
        </svg>
        Treeline
      </h1>
      <span className="grow ellipsis" data-testid="file-name">
        {name}
      </span>
      {name !== undefined && (
        <>
          <UndoButtons />
          <KindSwitch />
          <PrepareButton />
          <Menu label="Open">
            <div className="row">
              <button type="button" className="primary" onClick={() => chooseFiles('files')}>
                Files or a project
              </button>
              <button type="button" onClick={() => chooseFiles('folder')}>
                A folder
              </button>
            </div>
            <h2>Samples</h2>
            <Examples />
            <h2>Work kept in this browser</h2>
            <div className="row">
              <button type="button" title="Forget the work on this file, and open it anew" onClick={startAfresh}>
                Start this file afresh
              </button>
              <button type="button" title="What is on screen stays" onClick={() => forgetWork()}>
                Clear all saved work
              </button>
            </div>
          </Menu>
          <RunOnMore />
          <Menu label="Export">
            <Suspense>
              <ExportList />
            </Suspense>
          </Menu>
        </>
      )}
      <button
        type="button"
        className="quiet icon"
        aria-label="Switch between light and dark"
        title="Light or dark"
        onClick={toggleTheme}
      >
        <svg width={16} height={16} aria-hidden="true">
          <circle cx={8} cy={8} r={6.25} fill="none" stroke="currentColor" strokeWidth={1.5} />
          <path d="M8 2a6 6 0 0 1 0 12z" fill="currentColor" />
        </svg>
      </button>
    </header>
  );
}
