// The stores that a page reads: one on a web server, and a folder that was dropped.
import type { Store } from '../types.ts';
import { blobSource } from './source.ts';
import { isKey, makeStore } from './store.ts';

/** A bucket that may not be listed answers 403 for what it lacks. */
const ABSENT = [403, 404];
const [PARTIAL, NO_SUCH_RANGE] = [206, 416];

/** The store whose metadata file is at `link`. A query, such as a token, goes with every request. */
export function linkedStore(link: string, signal?: AbortSignal): Store {
  async function ask(path: string, init?: RequestInit): Promise<Response | undefined> {
    const url = new URL(`./${path.split('/').map(encodeURIComponent).join('/')}${new URL(link).search}`, link);
    const response = await fetch(url, { ...init, signal });
    if (ABSENT.includes(response.status)) return undefined;
    if (!response.ok && response.status !== NO_SUCH_RANGE) throw new Error(`the server answered ${response.status}`);
    return response;
  }
  /** The last file that a server sent whole when a part was asked for. */
  let whole: { key: string; blob: Blob } | undefined;

  async function read(key: string, start = 0, end = Infinity): Promise<Uint8Array | undefined> {
    if (!isKey(key)) return undefined;
    const bytesOf = async (body: Blob | Response): Promise<Uint8Array> => new Uint8Array(await body.arrayBuffer());
    if (whole?.key === key) return bytesOf(whole.blob.slice(start, Math.min(end, whole.blob.size)));
    const isPart = start !== 0 || end < Infinity;
    let from = start;
    if (start < 0) {
      // A range that counts from the end needs a server's leave, which few give to other sites.
      const head = await ask(key, { method: 'HEAD' });
      if (!head) return undefined;
      from = Math.max(0, Number(head.headers.get('Content-Length')) + start);
    }
    const response = await ask(
      key,
      isPart ? { headers: { Range: `bytes=${from}-${end < Infinity ? end - 1 : ''}` } } : {},
    );
    if (!response) return undefined;
    if (response.status === NO_SUCH_RANGE) return new Uint8Array();
    if (!isPart || response.status === PARTIAL) return (await bytesOf(response)).subarray(Math.min(start, 0));
    whole = { key, blob: await response.blob() };
    return read(key, start, end);
  }

  /** From the page with which many servers show a folder. */
  async function folders(key: string): Promise<string[]> {
    const page = await ask(key && `${key}/`).catch(() => undefined);
    const links = (await page?.text())?.matchAll(/href="(?:\.\/)?([^"/?.][^"/?]*)\/"/g) ?? [];
    return [...new Set([...links].map(([, name]) => decodeURIComponent(name)))];
  }
  return { read, folders };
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
