import { type ReactElement, useEffect, useState } from 'react';

const NotLoaded = (): ReactElement => (
  <p role="alert" className="empty">
    The panels could not be loaded. Check the connection and reload the page.
  </p>
);

/** The first screen does without the panels' code. It is fetched while the first input is read. */
export function useWorkspace(isWanted: boolean): (() => ReactElement) | undefined {
  const [loaded, setLoaded] = useState<{ Workspace(): ReactElement }>();
  useEffect(() => {
    if (isWanted) import('./Workspace.tsx').then(setLoaded, () => setLoaded({ Workspace: NotLoaded }));
  }, [isWanted]);
  return loaded?.Workspace;
}
