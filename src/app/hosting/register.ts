const RELOADED = 'treeline-reloaded';
/** How long a page that is not isolated waits for the service worker before it makes do with one thread. */
const PATIENCE_MS = 4000;

/**
 * Installs the service worker, and calls `start` unless the page is about to reload to get that worker's headers.
 * Nothing is shown before then, so a reload never takes work away.
 */
export function prepareHosting(start: () => void): void {
  const installed = import.meta.env.PROD ? install().catch(() => false) : Promise.resolve(false);
  if (!firstTry()) {
    start();
    return;
  }
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, false));
  void Promise.race([installed, timeout]).then((ready) => (ready ? location.reload() : start()));
}

async function install(): Promise<boolean> {
  if (!(await navigator.serviceWorker.register('./service-worker.js'))) return false;
  (await navigator.serviceWorker.ready).active?.postMessage('keep');
  return true;
}

/** True once for a page that is not isolated. Without storage a loop cannot be ruled out, so it is never true. */
function firstTry(): boolean {
  try {
    const tried = sessionStorage.getItem(RELOADED);
    if (crossOriginIsolated) sessionStorage.removeItem(RELOADED);
    else sessionStorage.setItem(RELOADED, 'yes');
    return !crossOriginIsolated && !tried;
  } catch {
    return false;
  }
}
