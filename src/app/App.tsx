import { lazy, type ReactElement, Suspense } from 'react';
import { useFolder } from './folder/state.ts';
import { FileInput } from './input/FileInput.tsx';
import { FailureNotice } from './panels/FailureNotice.tsx';
import { Header } from './panels/Header.tsx';
import { Progress } from './panels/Progress.tsx';
import { useWorkspace } from './panels/useWorkspace.tsx';
import { Welcome } from './panels/Welcome.tsx';
import { useStore } from './state/store.ts';

const FolderPanel = lazy(() =>
  import('./folder/FolderPanel.tsx').catch(() => ({
    default: () => (
      <p role="alert" className="folder panel empty">
        The list of files could not be loaded. Check the connection and reload the page.
      </p>
    ),
  })),
);

export function App(): ReactElement {
  const busy = useStore((state) => state.busy !== undefined);
  const hasWork = useStore((state) => state.view !== undefined);
  const hasList = useFolder((state) => state.files !== undefined);
  const Workspace = useWorkspace(busy || hasWork);
  const notices = (
    <div className="floats">
      <Progress />
      <FailureNotice />
    </div>
  );
  return (
    <>
      <Header />
      <div className="below-header">
        <Suspense>{hasList && <FolderPanel />}</Suspense>
        <main aria-busy={busy || (hasWork && !Workspace)}>
          <FileInput />
          {hasWork && notices}
          {hasWork ? Workspace && <Workspace /> : <Welcome>{notices}</Welcome>}
        </main>
      </div>
    </>
  );
}
