// The groups and arrays of a Zarr store, of version 2 or 3.
import { InputError } from '../../../field/errors.ts';
import { naturalOrder } from '../../detect/names.ts';
import { damaged, quote, unsupported } from '../../reader.ts';
import { STORE_FILES } from '../../sources/store.ts';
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

/** A fill value with more digits than a float64 holds, or any other string, or a word that Python leaves unquoted. */
const QUIRKS = /("fill_value"\s*:\s*)(-?\d{16,20})(?![\d.eE])|"[^"\\]*(?:\\.[^"\\]*)*"?|(NaN|-?Infinity)/g;

const parseJson = (text: string): Json =>
  JSON.parse(text.replace(QUIRKS, (all, key = '', digits, word = digits) => (word ? `${key}"${word}"` : all)));

/** Consolidated metadata of a hundred thousand arrays take less. */
const LONGEST_METADATA = 2 ** 27;

const MEMBERS = [
  ...['zarr_format', 'node_type', 'attributes', 'consolidated_metadata', 'shape', 'data_type', 'chunk_grid'],
  ...['chunk_key_encoding', 'fill_value', 'codecs', 'storage_transformers', 'dimension_names'],
];

/** In version 3 an unknown member may change what the rest means, unless it says that it does not. */
export function checkUnderstood(file: string, metadata: Json): void {
  for (const [name, value] of Object.entries<Json>(metadata)) {
    const isEmpty = value === null || (Array.isArray(value) && value.length === 0);
    if (!MEMBERS.includes(name) && !isEmpty && value.must_understand !== false)
      throw unsupported(file, `the Zarr extension ${quote(name)}`, 'Save it without extensions');
  }
}

function checkVersion(file: string, metadata: Json, version: number): void {
  const { zarr_format: stated = version } = metadata;
  if (Number(stated) !== version)
    throw unsupported(file, `Zarr version ${quote(`${stated}`)} in this layout`, 'Save it as version 2 or 3');
}

export async function openHierarchy(file: string, store: Store): Promise<Hierarchy> {
  /** Copies of all the metadata, by their keys, where the root has gathered them. */
  let gathered: Record<string, Json> = {};
  async function load(key: string): Promise<Json> {
    if (Object.hasOwn(gathered, key)) return gathered[key];
    const bytes = await store.read(key, 0, Infinity, LONGEST_METADATA);
    if (bytes && bytes.length > LONGEST_METADATA) {
      const cause = `it is longer than the limit of ${LONGEST_METADATA / 2 ** 20} MiB`;
      throw new InputError(within(file, key), cause, 'Save the array by itself, with fewer attributes');
    }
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
    checkVersion(file, metadata, 3);
    if (!array) checkUnderstood(file, metadata);
    return { path, version: 3, attributes: metadata.attributes ?? {}, array };
  }
  async function version2(path: string): Promise<ZarrNode | undefined> {
    const isGroup = Object.hasOwn(gathered, within(path, '.zgroup'));
    const array = isGroup ? undefined : await load(within(path, '.zarray'));
    if (!array && !(await load(within(path, '.zgroup')))) return undefined;
    if (array) checkVersion(file, array, 2);
    return { path, version: 2, attributes: (await load(within(path, '.zattrs'))) ?? {}, array };
  }

  const root = (await version3('')) ?? (await version2(''));
  if (!root && STORE_FILES.every((key) => store.isDenied?.(key)))
    throw new InputError(file, 'the server answered 403 for its metadata', 'If the link has expired, get a new one');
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
