import { useMemo, useSyncExternalStore } from 'react';
import type { Theme } from '../../render/appearance.ts';

const root = document.documentElement;

function subscribe(onChange: () => void): () => void {
  const observer = new MutationObserver(onChange);
  observer.observe(root, { attributeFilter: ['data-theme'] });
  return () => observer.disconnect();
}

/** A token as "#rrggbb", however the style sheet spells it. */
function token(name: string): string {
  const pen = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
  pen.fillStyle = getComputedStyle(root).getPropertyValue(name);
  return pen.fillStyle;
}

/** The stage's colours in the current theme. */
export function useTheme(): Theme {
  const name = useSyncExternalStore(subscribe, () => root.dataset.theme);
  return useMemo(() => ({ name, paper: token('--stage'), ink: token('--stage-text') }), [name]);
}
