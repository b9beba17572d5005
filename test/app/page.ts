// The page's state without a browser. Its workers run in this thread, and its storage is an object.
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { followContours } from '../../src/app/state/contours.ts';
import { forgetWork, keepWork } from '../../src/app/state/keeping.ts';
import { openFiles } from '../../src/app/state/opening.ts';
import { followWork, settledView } from '../../src/app/state/simplifying.ts';
import { useStore } from '../../src/app/state/store.ts';

const exposed = vi.hoisted(() => ({ session: undefined }));

vi.mock('comlink', async (original) => {
  const comlink = await original();
  return {
    ...comlink,
    expose: (api) => Object.assign(exposed, { session: api }),
    proxy: (callback) => Object.assign(callback, { [comlink.releaseProxy]() {} }),
  };
});
vi.mock('../../src/workers/client.ts', () => ({
  WorkerClient: class {
    given = new Map();
    remote = new Proxy(
      {},
      {
        get:
          (_, name) =>
          async (...args) =>
            exposed.session[name](...args),
      },
    );
    async call(use) {
      await import('../../src/app/session/session.worker.ts');
      return use(this.remote, this.given);
    }
    callOr = async (_, inPlace) => inPlace();
    tell = (use) => void this.call(use);
    replace() {}
    close() {}
  },
}));
vi.mock('../../src/app/views/loading.ts', () => ({ loadViews: async () => {} }));

export const listeners = {};
vi.stubGlobal('addEventListener', (type, listener) => Object.assign(listeners, { [type]: listener }));
followWork();
followContours();
keepWork();

beforeEach(() => {
  const kept = Object.create({
    getItem: (key) => kept[key] ?? null,
    setItem: (key, text) => Object.assign(kept, { [key]: text }),
    removeItem: (key) => delete kept[key],
  });
  vi.stubGlobal('localStorage', kept);
});

const blank = () => useStore.setState({ detail: 'Features', past: [], future: [] }, true);

afterEach(() => {
  forgetWork();
  blank();
});

/** Drops files, given as names and contents. */
export async function drop(named, options = {}) {
  const files = Object.entries(named).map(([name, bytes]) => ({ name, blob: new Blob([bytes]) }));
  await openFiles(
    'files',
    async () => files,
    () => ({ threads: 1, ...options }),
  );
  expect(useStore.getState().failure).toBeUndefined();
  return settledView();
}

export function reload() {
  listeners.pagehide();
  blank();
}
