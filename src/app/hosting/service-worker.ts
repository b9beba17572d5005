/**
 * Keeps the app's own files for use offline, and adds the headers that give shared memory. It never stores anything
 * else. The build defines these constants. This file is served alone, so it imports nothing.
 */
declare const VERSION: string;
declare const FILES: string[];
declare const ISOLATION_HEADERS: Record<string, string>;

// TypeScript's types for workers cannot be loaded beside those for the page.
interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
const worker = self as unknown as {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void> };
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const { scope } = worker.registration;
// Several copies can share an origin, each under its own path.
const CACHE_PREFIX = `treeline ${scope} `;
const CACHE = CACHE_PREFIX + VERSION;
/** A first visit waits for this worker, so on a slow line the files are kept after it has taken over. */
const FIRST_INSTALL_MS = 1500;

const isAsset = (url: string): boolean => url.startsWith(`${scope}assets/`);

let keeping: Promise<unknown> | undefined;

function keepFiles(): Promise<unknown> {
  keeping ??= caches
    .open(CACHE)
    .then((cache) => Promise.all(FILES.map((file) => keep(cache, scope + file))))
    .finally(() => {
      keeping = undefined;
    });
  return keeping;
}

async function keep(cache: Cache, url: string): Promise<void> {
  // Assets are named by their content, but any other file that the browser has stored could be an older build's.
  if (!(await cache.match(url))) await cache.add(new Request(url, { cache: isAsset(url) ? 'default' : 'reload' }));
}

async function kept(url: string): Promise<Response | undefined> {
  try {
    return await caches.match(url, { cacheName: CACHE, ignoreVary: true });
  } catch {
    // Storage is full or switched off; the headers are still worth adding.
    return undefined;
  }
}

function isolated(response: Response): Response {
  // A redirect cannot be read or changed; the browser follows it and asks again.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  for (const [name, value] of Object.entries(ISOLATION_HEADERS)) headers.set(name, value);
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

/** A host that has not answered by then is taken to be down, if there is a copy to use instead. */
const PATIENCE_MS = 4000;

/** The network comes first, so that a new build shows at once. */
async function latest(request: Request, url: string): Promise<Response> {
  const fetched = fetch(request).catch(() => Response.error());
  const soon = await Promise.race([fetched, new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  const isSound = soon && soon.type !== 'error' && soon.status < 500;
  return isSound ? soon : ((await kept(url)) ?? fetched);
}

const asset = async (request: Request): Promise<Response> => (await kept(request.url)) ?? fetch(request);

worker.addEventListener('install', (event) => {
  const soon = new Promise((resolve) => setTimeout(resolve, FIRST_INSTALL_MS));
  event.waitUntil(worker.registration.active ? keepFiles() : Promise.race([keepFiles().catch(() => {}), soon]));
});

worker.addEventListener('activate', (event) => {
  const dropOlder = async (): Promise<void> => {
    for (const name of await caches.keys())
      if (name.startsWith(CACHE_PREFIX) && name !== CACHE) await caches.delete(name);
  };
  event.waitUntil(Promise.allSettled([worker.clients.claim(), dropOlder()]));
});

worker.addEventListener('message', (event) => event.waitUntil(keepFiles()));

worker.addEventListener('fetch', (event) => {
  const { request } = event;
  const path = request.url.split(/[?#]/)[0];
  if (request.method !== 'GET') return;
  const url = path === scope ? `${scope}index.html` : path;
  if (isAsset(url)) event.respondWith(asset(request).then(isolated));
  else if (FILES.some((file) => scope + file === url)) event.respondWith(latest(request, url).then(isolated));
});
