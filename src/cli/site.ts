// What `treeline open` serves: the built page, and the files named.
import { readFile, realpath } from 'node:fs/promises';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../field/errors.ts';
import { isKey } from '../io/sources/store.ts';
import type { ReadOptions } from '../io/types.ts';
import { type DiskFile, liesIn, listFiles, statOrNothing, storedFile } from './files.ts';
import { readFiles } from './read.ts';
import type { Lookup, Resource } from './server.ts';
import { printNotes } from './terminal.ts';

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

type IsOpen = (path: string) => Promise<boolean>;

/** Tells whether a path, with its links followed, leads to a file that is named or into the folder of an input. */
async function boundsOf(paths: string[]): Promise<IsOpen> {
  const isFile = await Promise.all(paths.map(async (path) => (await statOrNothing(path))?.isFile()));
  const roots = await Promise.all(
    paths.flatMap((path, i) => (isFile[i] ? [path, dirname(path)] : [path])).map((path) => realpath(path)),
  );
  return async (path) => {
    const real = await realpath(path).catch(() => undefined);
    return real !== undefined && roots.some((root) => liesIn(root, real));
  };
}

const NAME_IT = 'Copy it into that folder, or name it in the call too';

/** The path, or the last folder on the way to it that exists. */
const nearestThere = async (path: string): Promise<string> =>
  (await statOrNothing(path)) || path === dirname(path) ? path : nearestThere(dirname(path));

function refused(path: string): Resource {
  printNotes([`${path} is not served, since it leads outside the input's folder. ${NAME_IT}.`]);
  return { status: 403, type: 'text/plain', body: "It lies outside the input's folder." };
}

/** `paths` are the call's, and `query` holds its options as they were typed. */
export async function createSite(
  appFolder: string,
  paths: string[],
  options: ReadOptions,
  query: Record<string, string>,
): Promise<Lookup> {
  const [files, isOpen] = [await listFiles(paths), await boundsOf(paths)];
  for (const { name } of files)
    if (!(await isOpen(name))) throw new InputError(name, "it is a link to a file outside the input's folder", NAME_IT);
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
    if (files[Number(index)]?.store) return inStore(files[Number(index)], key, isOpen);
    dataFiles ??= findDataFiles(files, options);
    const body = (await dataFiles).get(path);
    return body && ((await isOpen(body.name)) ? { type: BYTES, body } : refused(body.name));
  };
}

/** A file of a Zarr store, or links to the folders in one of its folders. */
async function inStore({ name, store }: DiskFile, key: string, isOpen: IsOpen): Promise<Resource | undefined> {
  const path = join(dirname(name), key);
  if (key !== '' && !isKey(key.replace(/\/$/, ''))) return undefined;
  // Not as absent: a chunk that is absent stands for the fill value.
  if (!(await isOpen(await nearestThere(path)))) return refused(path);
  if (key === '' || key.endsWith('/')) {
    const folders = await store?.folders(key.slice(0, -1)).catch(() => undefined);
    const links = folders?.map((folder) => `<a href="${encodeURIComponent(folder)}/"></a>`);
    return links && { type: MEDIA_TYPES['.html'], body: links.join('\n') };
  }
  const body = await storedFile(dirname(name), key);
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
