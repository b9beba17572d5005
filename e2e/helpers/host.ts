import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { APP_FOLDER } from './browser.ts';
import type { TestFile } from './volumes.ts';

const TYPES = {
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.webmanifest': 'application/manifest+json',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
};
const SUB_PATH = '/someone/treeline/';

interface Site {
  files?: TestFile[];
  headers?: Record<string, string>;
  /** Goes into the page, before its own scripts. */
  head?: string;
}

type Failure = 'answers 503' | 'hangs';

/** A static host like GitHub Pages, which sends no isolation headers. */
export const plainHost = (...files: TestFile[]) => host({ files });

/** Serves the page and some files under a sub-path. */
export async function host({ files = [], headers, head = '' }: Site) {
  let failure: Failure | undefined;
  const server = createServer(async (request, response) => {
    if (failure === 'answers 503') response.writeHead(503).end('Down for repairs');
    if (failure) return;
    const { pathname } = new URL(request.url, 'http://host');
    const name = pathname.slice(SUB_PATH.length) || 'index.html';
    const body =
      pathname.startsWith(SUB_PATH) &&
      (files.find((file) => file.name === name)?.buffer ?? (await readFile(join(APP_FOLDER, name)).catch(() => false)));
    const type = TYPES[extname(name)] ?? 'application/octet-stream';
    response.writeHead(body ? 200 : 404, { ...headers, 'Content-Type': type, 'Access-Control-Allow-Origin': '*' });
    response.end(name === 'index.html' ? String(body).replace('<script', () => `${head}<script`) : body || '');
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUB_PATH}`,
    fail(how: Failure): void {
      failure = how;
    },
    close: () => server.close().closeAllConnections(),
  };
}
