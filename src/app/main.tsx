import '@fontsource-variable/inter/wght.css';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { App } from './App.tsx';
import { keepFocus } from './focus.ts';
import { prepareHosting } from './hosting/register.ts';
import { openLinks } from './input/links.ts';
import { followContours } from './state/contours.ts';
import { followUndoKeys } from './state/history.ts';
import { keepWork } from './state/keeping.ts';
import { followWork } from './state/simplifying.ts';
import { followTime } from './state/tracking.ts';
import './styles/tokens.css';
import './styles/controls.css';
import './styles/frame.css';
import './styles/panels.css';
import './styles/objects.css';
import './styles/folder.css';
import { startTheme } from './theme.ts';

function start(): void {
  followWork();
  followContours();
  followTime();
  keepWork();
  followUndoKeys();
  keepFocus();
  openLinks(new URLSearchParams(location.search));
  flushSync(() => createRoot(document.getElementById('root') as HTMLElement).render(<App />));
}

startTheme();
prepareHosting(start);
