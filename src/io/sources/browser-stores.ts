// The stores that a page reads: one on a web server, and a folder that was dropped.
import type { Store } from '../types.ts';
import { FORBIDDEN, NOT_FOUND } from './links.ts';
import { type Asking, type Patience, RequestFailure, request } from './request.ts';
import { blobSource } from './source.ts';
import { isKey, makeStore } from './store.ts';

const [PARTIAL, NO_SUCH_RANGE] = [206, 416];
/** A page that shows a folder has no more bytes. */
const LONGEST_LISTING = 2 ** 24;

const bytesOf = async (body: Blob | Response): Promise<Uint8Array> => new Uint8Array(await body.arrayBuffer());

/** The store whose metadata file is at `link`. A query, such as a token, goes with every request. */
export function linkedStore(link: string, signal?: AbortSignal, patience?: Patience): Store {
  const denied = new Set<string>();
  async function ask<T>(
    path: string,
    asking: Asking,
    take: (answer: Response, body: Response) => Promise<T>,
  ): Promise<T | undefined> {
    const url = new URL(`./${path.split('/').map(encodeURIComponent).join('/')}${new URL(link).search}`, link);
    const { status, taken } = await request(url, { ...asking, signal, patience }, async (answer, body) => {
      const { ok, status } = answer;
      return { status, taken: ok || status === NO_SUCH_RANGE ? await take(answer, body) : void (await body.blob()) };
    });
    if (status === FORBIDDEN) denied.add(path);
    else if (taken === undefined && status !== NOT_FOUND) throw new RequestFailure(status);
    return taken;
  }
  /** The last file that a server sent whole when a part was asked for. */
  let whole: { key: string; blob: Blob } | undefined;

  async function readPart(key: string, start: number, end: number): Promise<Uint8Array | undefined> {
    const partOf = (blob: Blob): Promise<Uint8Array> => bytesOf(blob.slice(start, Math.min(end, blob.size)));
    if (whole?.key === key) return partOf(whole.blob);
    const headers = { Range: `bytes=${start}-${end < Infinity ? end - 1 : ''}` };
    return ask(key, { headers }, async ({ status }, body) => {
      if (status === PARTIAL) return bytesOf(body);
      const blob = await body.blob();
      if (status === NO_SUCH_RANGE) return new Uint8Array();
      whole = { key, blob };
      return partOf(blob);
    });
  }

  /** A range that counts from the end needs a server's leave, which few give to other sites. */
  async function readEnd(key: string, length: number): Promise<Uint8Array | undefined> {
    // With a range, a browser asks for the file as it is, and not gzipped.
    const head = { method: 'HEAD', headers: { Range: 'bytes=0-' } };
    const size = await ask(key, head, async ({ headers }) => Number(headers.get('Content-Length')) || 0);
    if (size === undefined) return undefined;
    // Some servers still give its gzipped size, which may be too large as well as too small.
    for (let back = length; ; back = 16 * back + 2 ** 12) {
      const bytes = await readPart(key, Math.max(0, size - back), Infinity);
      if (!bytes || bytes.length >= length || back >= size) return bytes?.slice(-length);
    }
  }

  async function read(key: string, start = 0, end = Infinity, most?: number): Promise<Uint8Array | undefined> {
    if (!isKey(key)) return undefined;
    if (start < 0) return readEnd(key, -start);
    return start > 0 || end < Infinity ? readPart(key, start, end) : ask(key, { most }, (_, body) => bytesOf(body));
  }

  /** From the page with which many servers show a folder. */
  async function folders(key: string): Promise<string[]> {
    const page = await ask(key && `${key}/`, { most: LONGEST_LISTING }, (_, body) => body.text()).catch(() => '');
    const links = page?.matchAll(/href="(?:\.\/)?([^"/?.][^"/?]*)\/"/g) ?? [];
    return [...new Set([...links].map(([, name]) => decodeURIComponent(name)))];
  }
  return { read, folders, isDenied: (key) => denied.has(key) };
}

export function droppedStore(root: FileSystemDirectoryHandle): Store {
  function ifAbsent(error: Error): undefined {
    if (error.name !== 'NotFoundError' && error.name !== 'TypeMismatchError') throw error;
  }
  async function folderAt(parts: string[]): Promise<FileSystemDirectoryHandle | undefined> {
    let folder: FileSystemDirectoryHandle | undefined = root;
    for (const part of parts) folder = await folder?.getDirectoryHandle(part).catch(ifAbsent);
    return folder;
  }
  return makeStore(
    async (key) => {
      const parts = key.split('/');
      const name = parts.pop() as string;
      const file = await (await folderAt(parts))?.getFileHandle(name).catch(ifAbsent);
      return file && blobSource(key, await file.getFile());
    },
    async (key) => {
      const folder = await folderAt(key ? key.split('/') : []);
      const names: string[] = [];
      for await (const { kind, name } of folder?.values() ?? []) if (kind === 'directory') names.push(name);
      return names;
    },
  );
}
