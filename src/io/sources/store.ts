// A Zarr store is a folder of very many files, which are found by name and never listed.

import type { Source, Store } from '../types.ts';
import { baseName, folderOf } from './paths.ts';

/** The files that make a folder a store: version 3's, and version 2's for a group and an array. */
export const STORE_FILES = ['zarr.json', '.zgroup', '.zarray'];

export const isStoreFile = (path: string): boolean => STORE_FILES.includes(baseName(path));

/** A path that stays within its store, and leads to nothing hidden but metadata. */
export const isKey = (key: string): boolean =>
  key.split('/').every((part) => /^([^.\\\0][^\\\0]*|\.z(group|array|attrs|metadata))$/.test(part));

/** A store of files that are opened one by one. */
export function makeStore(open: (key: string) => Promise<Source | undefined>, folders: Store['folders']): Store {
  return {
    async read(key, start = 0, end = Infinity, most = Infinity) {
      const file = isKey(key) ? await open(key) : undefined;
      if (!file) return undefined;
      const from = start < 0 ? Math.max(0, file.size + start) : start;
      return file.read(from, Math.min(end, file.size, from + most + 1));
    },
    folders: async (key) => (key === '' || isKey(key) ? folders(key) : []),
  };
}

function listedStore(files: Map<string, Source>): Store {
  const inner = [...files.keys()].filter((key) => key.includes('/') && isStoreFile(key)).map(folderOf);
  const parents = new Map<string, Set<string>>();
  for (const folder of inner) {
    const path = folder.slice(0, -1);
    parents.set(folderOf(path), (parents.get(folderOf(path)) ?? new Set<string>()).add(baseName(path)));
  }
  return makeStore(
    async (key) => files.get(key),
    async (key) => [...(parents.get(key && `${key}/`) ?? [])],
  );
}

/** The same files, with all those of each store as one that has the folder's name. None is read. */
export function foldStores(files: Source[]): Source[] {
  const roots = new Map<string, Source>();
  const metadata = files.filter(({ name }) => isStoreFile(name));
  if (metadata.length === 0) return files;
  for (const file of metadata) if (!roots.has(folderOf(file.name))) roots.set(folderOf(file.name), file);
  function rootOf(name: string): string | undefined {
    for (let end = 0; ; ) {
      if (roots.has(name.slice(0, end))) return name.slice(0, end);
      end = name.indexOf('/', end) + 1;
      if (end === 0) return undefined;
    }
  }
  const stores = new Map<string, Map<string, Source>>();
  const others: Source[] = [];
  for (const file of files) {
    const root = rootOf(file.name);
    if (root === undefined) others.push(file);
    else stores.set(root, (stores.get(root) ?? new Map()).set(file.name.slice(root.length), file));
  }
  for (const [root, members] of stores) {
    const file = roots.get(root) as Source;
    others.push({ ...file, name: root.slice(0, -1) || file.name, store: file.store ?? listedStore(members) });
  }
  return others;
}
