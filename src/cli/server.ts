// A server for this machine alone, which gives out what it is told to and nothing else.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { ISOLATION_HEADERS } from '../workers/isolation.ts';
import type { DiskFile } from './files.ts';

export interface Resource {
  /** 200 by default. */
  status?: number;
  type: string;
  body: string | DiskFile;
}

/** Takes a decoded path without its first slash. */
export type Lookup = (path: string) => Promise<Resource | undefined>;

export const ADDRESS = '127.0.0.1';

/** Another site can point a name of its own at this address, but cannot hide that name. Any port: it may be forwarded. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

const HEADERS = {
  ...ISOLATION_HEADERS,
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  // The next run serves other files under the same names.
  'Cache-Control': 'no-store',
};

export async function serve(lookup: Lookup, port: number): Promise<Server> {
  const server = createServer((request, response) => {
    answer(lookup, request, response).catch(() => response.destroy());
  });
  await once(server.listen(port, ADDRESS), 'listening');
  return server;
}

function pathOf({ url = '' }: IncomingMessage): string | undefined {
  try {
    return decodeURIComponent(url.split('?')[0].slice(1));
  } catch {
    return undefined;
  }
}

/** The first and last byte that are asked for, as of a Zarr shard. Any other kind of range gets the whole file. */
function rangeOf({ headers }: IncomingMessage, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(headers.range ?? '') ?? [];
  const [start, end] = [Number(first), Math.min(last ? Number(last) : size, size - 1)];
  return start <= end ? { start, end } : undefined;
}

async function answer(lookup: Lookup, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = async (status: number, { type, body }: Resource): Promise<void> => {
    const isText = typeof body === 'string';
    const part = isText ? undefined : rangeOf(request, body.size);
    // Opened first, so that a file that has gone gets a status and not half an answer.
    const stream = isText || request.method === 'HEAD' ? undefined : createReadStream(body.name, part);
    if (stream && !(await once(stream, 'open').catch(() => false))) return refuse(404, 'The file cannot be opened.');
    if (!isText && request.method === 'HEAD') response.setHeader('Content-Length', body.size);
    if (!isText && part) response.setHeader('Content-Range', `bytes ${part.start}-${part.end}/${body.size}`);
    response.writeHead(part ? 206 : status, { ...HEADERS, 'Content-Type': type });
    if (stream) await pipeline(stream, response);
    else response.end(isText ? body : undefined);
  };
  const refuse = (status: number, body: string): Promise<void> => send(status, { type: 'text/plain', body });

  if (!OWN_HOST.test(request.headers.host ?? '')) return refuse(403, `Treeline answers only as ${ADDRESS}.`);
  if (request.method !== 'GET' && request.method !== 'HEAD') return refuse(405, 'Only GET and HEAD are answered.');
  const path = pathOf(request);
  const resource = path === undefined ? undefined : await lookup(path);
  return resource ? send(resource.status ?? 200, resource) : refuse(404, 'Not found.');
}
