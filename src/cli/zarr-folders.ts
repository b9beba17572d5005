// Zarr folders on the disk: whether we wrote one, putting a new one in its place, and listing it among an image's labels.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../field/errors.ts';
import type { Json } from '../io/readers/zarr/nodes.ts';
import { LEVEL } from '../io/writers/gzip.ts';
import { CREATOR, jsonFile, NGFF_VERSIONS } from '../io/writers/zarr.ts';
import { tryToRemove } from '../pipeline/tiles/owners.ts';
import { draftIn, sweepDrafts } from './drafts.ts';

const KINDS = ['labels', 'mask', 'simplified'];
const OWN_ATTRIBUTES = ['multiscales', 'image-label', 'ome', '_creator'];
/** What a file manager leaves in any folder that it shows. */
const LITTER = ['.DS_Store', 'Thumbs.db'];
const OWN_FILES = /^(\.zgroup|\.zattrs|zarr\.json|\d+\/(\.zarray|zarr\.json|(c\/)?\d+(\/\d+)+))$/;
const OWN_FOLDERS = /^\d+(\/c)?(\/\d+)*$/;
/** How systems refuse to rename a folder over one that has files. */
const OCCUPIED = ['ENOTEMPTY', 'EEXIST', 'EPERM'];
/** Each try that fails does so because another process has had its turn. */
const MOST_TRIES = 100;

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

function jsonAt(...path: string[]): Json {
  try {
    return JSON.parse(readFileSync(join(...path), 'utf8'));
  } catch {
    return undefined;
  }
}

const attributesAt = (folder: string): Json => jsonAt(folder, 'zarr.json')?.attributes ?? jsonAt(folder, '.zattrs');
const omeAt = (folder: string): Json => attributesAt(folder)?.ome ?? attributesAt(folder);

export const isOmeImage = (folder: string): boolean => Array.isArray(omeAt(folder)?.multiscales);
const isOurLabel = (folder: string): boolean => attributesAt(folder)?._creator?.name === CREATOR.name;

/** How many levels it has, if its metadata are as we write them. */
function ourLevels(folder: string): number | undefined {
  if (Object.keys(attributesAt(folder) ?? {}).some((key) => !OWN_ATTRIBUTES.includes(key))) return undefined;
  const { name, datasets } = omeAt(folder)?.multiscales?.[0] ?? {};
  if (isOurLabel(folder)) return datasets?.length;
  const { compressor, dimension_separator } = jsonAt(folder, '0', '.zarray') ?? {};
  const isOurForm = compressor?.id === 'zlib' && compressor.level === LEVEL && dimension_separator === '/';
  return KINDS.includes(name) && datasets?.length === 1 && isOurForm ? 1 : undefined;
}

/** The first thing in a folder that we did not write. */
function firstForeign(folder: string, levels: number | undefined, within = ''): string | undefined {
  for (const entry of readdirSync(join(folder, within), { withFileTypes: true })) {
    const path = within + entry.name;
    if (LITTER.includes(entry.name)) continue;
    const hasOurName = entry.isDirectory() ? OWN_FOLDERS.test(path) : entry.isFile() && OWN_FILES.test(path);
    if (levels === undefined || !hasOurName || Number.parseInt(path, 10) >= levels) return path;
    const found = entry.isDirectory() ? firstForeign(folder, levels, `${path}/`) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** Why a folder may not be replaced. Another process may replace it meanwhile, and then it is looked at again. */
export function whyNotOurs(folder: string): string | undefined {
  const stamp = (): string | undefined => {
    const stats = statSync(folder, { bigint: true, throwIfNoEntry: false });
    return stats && `${stats.ino} ${stats.ctimeNs}`;
  };
  for (let tries = 1; ; tries++) {
    const before = stamp();
    if (!before) return undefined;
    const isSettled = (): boolean => tries === MOST_TRIES || stamp() === before;
    try {
      const levels = ourLevels(folder);
      const foreign = firstForeign(folder, levels);
      if (!isSettled()) continue;
      if (foreign === undefined) return undefined;
      if (levels !== undefined) return `it holds ${foreign}, which Treeline did not write`;
      return 'it is there already, and is not a Zarr folder as Treeline wrote it';
    } catch (error) {
      if (codeOf(error) === 'ENOTDIR') return 'it is there already, and is not a Zarr folder';
      if (isSettled()) throw error;
    }
  }
}

/** A folder is replaced whole, so one that holds anything of another's is left alone. */
export function checkOurs(name: string, folder: string): void {
  const cause = whyNotOurs(folder);
  if (cause) throw new InputError(name, cause, 'Give another name, or remove it');
}

/** False if it fails for one of these reasons. */
function tryRename(from: string, to: string, reasons: string[]): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch (error) {
    if (reasons.includes(codeOf(error))) return false;
    throw error;
  }
}

/**
 * No system renames a folder over one that has files, so the old one steps aside first. Several processes may do this
 * at once: the folder is then the whole of one of theirs.
 */
export function replaceFolder(draft: string, path: string): void {
  const isLabel = isOurLabel(draft);
  const zarrVersion = existsSync(join(draft, 'zarr.json')) ? 3 : 2;
  if (isLabel) {
    mkdirSync(dirname(path), { recursive: true });
    // The draft of an image's first labels lies in the image.
    sweepDrafts(dirname(dirname(path)));
  }
  sweepDrafts(dirname(path));
  const old: string[] = [];
  try {
    for (let tries = 1; !tryRename(draft, path, tries < MOST_TRIES ? OCCUPIED : []); tries++) {
      checkOurs(path, path);
      const aside = draftIn(dirname(path));
      if (tryRename(path, aside, ['ENOENT'])) old.push(aside);
    }
  } catch (error) {
    if (old.length > 0) tryRename(old[old.length - 1], path, OCCUPIED);
    throw error;
  } finally {
    old.forEach(tryToRemove);
  }
  if (isLabel) listLabels(dirname(path), zarrVersion);
}

/** The metadata of a `labels` group, which may not be there yet. Throws if they hold no list to add to. */
export function labelsGroupAt(group: string, file: string): Json {
  if (!existsSync(join(group, file))) return undefined;
  const json = jsonAt(group, file);
  const { labels = [] } = (file === 'zarr.json' ? json?.attributes?.ome : json) ?? {};
  if (json && json.node_type !== 'array' && Array.isArray(labels)) return json;
  throw new InputError(join(group, file), 'it is no valid list of labels', 'Mend it, or write the mask elsewhere');
}

function putJson(folder: string, name: string, json: Json): void {
  const draft = draftIn(folder);
  try {
    writeFileSync(draft, jsonFile(name, json).bytes);
    renameSync(draft, join(folder, name));
  } finally {
    tryToRemove(draft);
  }
}

/** Adds all of ours to a group's list, until none is lacking: another process may have written over it meanwhile. */
function listLabels(group: string, zarrVersion: 2 | 3): void {
  const file = zarrVersion === 3 ? 'zarr.json' : '.zattrs';
  if (zarrVersion === 2 && !existsSync(join(group, '.zgroup'))) putJson(group, '.zgroup', { zarr_format: 2 });
  for (;;) {
    const json = labelsGroupAt(group, file) ?? (zarrVersion === 3 ? { zarr_format: 3, node_type: 'group' } : {});
    if (zarrVersion === 3) json.attributes = { ome: { version: NGFF_VERSIONS[3] }, ...json.attributes };
    const ome = zarrVersion === 3 ? json.attributes.ome : json;
    const listed: string[] = ome.labels ?? [];
    const lacking = readdirSync(group).filter(
      (name) => !name.startsWith('.') && !listed.includes(name) && isOurLabel(join(group, name)),
    );
    if (lacking.length === 0) return;
    ome.labels = [...listed, ...lacking.sort()];
    putJson(group, file, json);
  }
}
