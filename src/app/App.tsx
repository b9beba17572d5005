import type { ReactElement } from 'react';
import { FileInput } from './input/FileInput.tsx';
import { FailureNotice } from './panels/FailureNotice.tsx';
import { Header } from './panels/Header.tsx';
import { Progress } from './panels/Progress.tsx';
import { Welcome } from './panels/Welcome.tsx';
import { Workspace } from './panels/Workspace.tsx';
import { useStore } from './state/store.ts';

export function App(): ReactElement {
  const busy = useStore((state) => state.busy !== undefined);
  const hasWork = useStore((state) => state.view !== undefined);
  const notices = (
    <div className="floats">
      <Progress />
      <FailureNotice />
    </div>
  );
  return (
    <>
      <Header />
      <main aria-busy={busy}>
        <FileInput />
        {hasWork && notices}
        {hasWork ? <Workspace /> : <Welcome>{notices}</Welcome>}
      </main>
    </>
  );
}
