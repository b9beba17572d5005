// The groups and arrays of a Zarr store, of version 2 or 3.
import { naturalOrder } from '../../detect/names.ts';
import { damaged } from '../../reader.ts';
import { decodeText } from '../../text.ts';
import type { Store } from '../../types.ts';

/** Metadata as it was parsed. Where it is not as it is used, the store is reported as damaged. */
// biome-ignore lint/suspicious/noExplicitAny: see above
export type Json = any;

export interface ZarrNode {
  /** Empty for the root. */
  path: string;
  version: 2 | 3;
  attributes: Json;
  /** The metadata of an array. A group has none. */
  array?: Json;
}

export interface Hierarchy {
  file: string;
  store: Store;
  root: ZarrNode;
  node(path: string): Promise<ZarrNode | undefined>;
  /** The names of what a group holds, as far as the store can tell. */
  children(group: ZarrNode): Promise<string[]>;
}

export const within = (path: string, name: string): string => (path ? `${path}/${name}` : name);

/** Python writes NaN and Infinity without quotes. */
const parseJson = (text: string): Json =>
  JSON.parse(text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|(NaN|-?Infinity)/g, (all, word) => (word ? `"${word}"` : all)));

export async function openHierarchy(file: string, store: Store): Promise<Hierarchy> {
  /** Copies of all the metadata, by their keys, where the root has gathered them. */
  let gathered: Record<string, Json> = {};
  async function load(key: string): Promise<Json> {
    if (Object.hasOwn(gathered, key)) return gathered[key];
    const bytes = await store.read(key);
    const text = bytes && decodeText(bytes);
    // Some servers answer with a page of their own where they have no such file.
    if (text === undefined || /^\s*</.test(text)) return undefined;
    try {
      return { ...parseJson(text) };
    } catch {
      throw damaged(within(file, key), 'it is not valid JSON');
    }
  }
  async function version3(path: string): Promise<ZarrNode | undefined> {
    const metadata = await load(within(path, 'zarr.json'));
    if (!metadata) return undefined;
    for (const [name, copy] of Object.entries(path ? {} : (metadata.consolidated_metadata?.metadata ?? {})))
      gathered[`${name}/zarr.json`] = copy;
    const array = metadata.node_type === 'array' ? metadata : undefined;
    return { path, version: 3, attributes: metadata.attributes ?? {}, array };
  }
  async function version2(path: string): Promise<ZarrNode | undefined> {
    const isGroup = Object.hasOwn(gathered, within(path, '.zgroup'));
    const array = isGroup ? undefined : await load(within(path, '.zarray'));
    if (!array && !(await load(within(path, '.zgroup')))) return undefined;
    return { path, version: 2, attributes: (await load(within(path, '.zattrs'))) ?? {}, array };
  }

  const root = (await version3('')) ?? (await version2(''));
  if (!root) throw damaged(file, 'it has no Zarr metadata');
  if (root.version === 2 && !root.array) gathered = { ...(await load('.zmetadata'))?.metadata };

  const inGroups = new Map<string, Set<string>>();
  for (const key of Object.keys(gathered)) {
    const [, group = '', name] = /^(?:(.*)\/)?([^/]+)\/[^/]+$/.exec(key) ?? [];
    if (name) inGroups.set(group, (inGroups.get(group) ?? new Set<string>()).add(name));
  }
  const nodes = new Map([['', Promise.resolve<ZarrNode | undefined>(root)]]);
  return {
    file,
    store,
    root,
    node(path) {
      if (!nodes.has(path)) nodes.set(path, (root.version === 3 ? version3 : version2)(path));
      return nodes.get(path) as Promise<ZarrNode | undefined>;
    },
    children: async ({ path }) => [...(inGroups.get(path) ?? (await store.folders(path)))].sort(naturalOrder),
  };
}
