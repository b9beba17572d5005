// What `treeline open` serves: the built page, and the files named.
import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import { isKey } from '../io/sources/store.ts';
import type { ReadOptions } from '../io/types.ts';
import { type DiskFile, listFiles, storedFile } from './files.ts';
import { readFiles } from './read.ts';
import type { Lookup, Resource } from './server.ts';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
  '.webmanifest': 'application/manifest+json',
  '.md': 'text/plain; charset=utf-8',
};
const BYTES = 'application/octet-stream';
const LIST = 'files/list.json';

const relativeName = (folder: string, file: DiskFile): string => relative(folder, file.name).replaceAll(sep, '/');

/** `query` holds the options as they were typed. */
export async function createSite(
  appFolder: string,
  files: DiskFile[],
  options: ReadOptions,
  query: Record<string, string>,
): Promise<Lookup> {
  const resources = new Map<string, Resource>();
  for (const body of await listFiles([appFolder]))
    resources.set(relativeName(appFolder, body), { type: MEDIA_TYPES[extname(body.name)] ?? BYTES, body });

  // The page takes a file's name from the last part of its link, so the slashes within a name are escaped.
  const common = commonFolder(files);
  const links = files.map((body, index) => {
    const name = relativeName(common, body);
    resources.set(`files/${index}/${name}`, { type: BYTES, body });
    return `files/${index}/${encodeURIComponent(name)}`;
  });
  resources.set(LIST, { type: MEDIA_TYPES['.json'], body: JSON.stringify(links) });

  const page = await readFile(resolve(appFolder, 'index.html'), 'utf8');
  const named: Record<string, string> = links.length > 1 ? { list: LIST } : links.length ? { url: links[0] } : {};
  const search = new URLSearchParams(named);
  for (const [flag, text] of Object.entries(query)) for (const each of text.split('\n')) search.append(flag, each);
  const opener = `<script>location.search || history.replaceState(null, '', '?${search}')</script>`;
  const body = search.size > 0 ? page.replace('</head>', () => `${opener}</head>`) : page;
  resources.set('', { type: MEDIA_TYPES['.html'], body });

  let dataFiles: Promise<Map<string, DiskFile>> | undefined;
  return async (path) => {
    if (resources.has(path) || !path.startsWith('files/') || files.length === 0) return resources.get(path);
    const [, index, key] = /^files\/(\d+)\/(.*)$/s.exec(path) ?? [];
    if (files[Number(index)]?.store) return inStore(files[Number(index)], key);
    dataFiles ??= findDataFiles(files, options);
    const body = (await dataFiles).get(path);
    return body && { type: BYTES, body };
  };
}

/** A file of a Zarr store, or links to the folders in one of its folders. */
async function inStore({ name, store }: DiskFile, key: string): Promise<Resource | undefined> {
  if (key === '' || key.endsWith('/')) {
    const folders = await store?.folders(key.slice(0, -1)).catch(() => undefined);
    const links = folders?.map((folder) => `<a href="${encodeURIComponent(folder)}/"></a>`);
    return links && { type: MEDIA_TYPES['.html'], body: links.join('\n') };
  }
  const body = isKey(key) ? await storedFile(dirname(name), key) : undefined;
  return body && { type: BYTES, body };
}

function commonFolder(files: DiskFile[]): string {
  // A store is called by its folder.
  let folder = resolve(dirname(files[0]?.name ?? '.'), files[0]?.store ? '..' : '.');
  for (const file of files) while (relativeName(folder, file).startsWith('../')) folder = dirname(folder);
  return folder;
}

/** The files that the headers name, by the paths at which the page looks for them. Only reading can tell which. */
async function findDataFiles(files: DiskFile[], options: ReadOptions): Promise<Map<string, DiskFile>> {
  const found = new Map<string, DiskFile>();
  const onFound = (file: DiskFile, header: DiskFile, name: string): void => {
    // The page asks for a file outside its header's folder by its name alone.
    for (const alias of [name, basename(name)]) found.set(`files/${files.indexOf(header)}/${alias}`, file);
  };
  // The page reads the same files, and says what is wrong with them.
  await readFiles(files, options, onFound).catch(() => {});
  return found;
}
