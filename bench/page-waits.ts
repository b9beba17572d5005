/** How long a person waits, by the page's own clock: from an input event to the change that it causes on screen. */
import type { Page } from '@playwright/test';

export interface Wait {
  /** Until the count of features has last changed. */
  count: number;
  /** Until the drawn tree has too. */
  tree: number;
  /** Until every arc has its number and its target, and the views have the new tree; after a drop, until they can draw. */
  settled: number;
}

/** A string, since the tools that run this file add helpers to its functions that the page lacks. */
const WATCHER = `{
  const state = () => ({
    count: document.querySelector('[data-testid="feature-count"] strong')?.textContent,
    arcs: document.querySelectorAll('[data-arc]').length,
    settled: !document.querySelector('[data-behind="true"], main[aria-busy="true"]'),
  });
  let began = 0;
  let last = state();
  window.waited = {};
  for (const type of ['input', 'change'])
    addEventListener(type, ({ timeStamp, target }) => {
      if ((type === 'change') !== (target.type === 'file')) return;
      began = timeStamp;
      window.waited = {};
    }, true);
  new MutationObserver((changes) => {
    const now = state();
    const isInk = ({ attributeName, target }) => attributeName === 'd' && target.closest('.tree-panel [pointer-events="none"] > *');
    if (now.count !== last.count) window.waited.count = performance.now() - began;
    if (now.count !== last.count || now.arcs !== last.arcs || changes.some(isInk))
      window.waited.tree = performance.now() - began;
    if (now.settled) window.waited.settled ??= performance.now() - began;
    last = now;
  }).observe(document, { subtree: true, childList: true, characterData: true, attributeFilter: ['data-behind', 'aria-busy', 'd'] });
}`;

export const watchWaits = (page: Page): Promise<unknown> => page.evaluate(WATCHER);

/** In milliseconds, for the last file chosen or slider step, once the page is at rest. */
export const lastWait = (page: Page): Promise<Wait> => page.evaluate('window.waited');
