// Where outputs go. Each has a place of its own, and none goes over an input.
import { constants } from 'node:fs';
import { access, realpath } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { labelPlace } from '../export/volume-formats.ts';
import { InputError } from '../field/errors.ts';
import { type DiskFile, identityOf, statOrNothing, systemCause } from './files.ts';
import { UsageError } from './usage.ts';
import { checkOurs, isOmeImage, labelsGroupAt, whyNotOurs } from './zarr-folders.ts';

export interface Target {
  /** As the user gave it. */
  name: string;
  /** With links followed, so that a link is written through and not replaced. */
  path: string;
  /** Where its draft goes: the folder that it is in, or the image whose `labels` group is yet to be made. */
  folder: string;
  /** Those of the file or folder that is there already. */
  identity?: string;
  mode?: number;
}

const isFolderName = (name: string): boolean => /\.zarr[/\\]*$/i.test(name) || Boolean(labelPlace(name));
const isWithin = (path: string, folder: string): boolean => `${path}${sep}`.startsWith(`${folder}${sep}`);

export const cannotWrite = (name: string, cause: string): InputError =>
  new InputError(name, `it cannot be written (${cause})`, 'Name a file in a folder that you may write to and has room');

/** The folder that a name lies in. An image's `labels` group need not be there yet. */
async function placeOf(name: string): Promise<Pick<Target, 'path' | 'folder'>> {
  const { image } = labelPlace(name) ?? {};
  if (image && !(await statOrNothing(dirname(name)))) {
    const folder = await realpath(image);
    return { folder, path: join(folder, basename(dirname(name)), basename(name)) };
  }
  const folder = await realpath(dirname(name));
  const path = await realpath(name).catch(() => join(folder, basename(name)));
  return { folder: dirname(path), path };
}

async function findTarget(name: string): Promise<Target> {
  const stats = await statOrNothing(name);
  if (stats && !isFolderName(name) && !stats.isFile()) throw cannotWrite(name, 'it is not a plain file');
  try {
    const place = await placeOf(name);
    await access(join(place.folder, '/'), constants.W_OK);
    if (!stats) return { name, ...place };
    // Another process may be replacing it.
    await access(place.path, constants.W_OK).catch((error) => {
      if (error.code !== 'ENOENT') throw error;
    });
    return { name, ...place, identity: identityOf(stats), mode: Number(stats.mode) };
  } catch (error) {
    throw cannotWrite(name, systemCause(error));
  }
}

/** Checks, before any time is spent, that each output has a place of its own that can be written. */
export async function findTargets(names: string[]): Promise<Target[]> {
  const targets = await Promise.all(names.map(findTarget));
  const repeated = targets.findLast((target) =>
    targets.some((other) => other !== target && isWithin(other.path, target.path)),
  );
  if (repeated) throw new UsageError(`${repeated.name}: two outputs would be written to it. Give each its own name.`);
  return targets;
}

/** Labels go to the image that is read, and their list must be one that can be added to. */
async function checkLabelPlace({ name, path }: Target, stores: string[]): Promise<void> {
  const place = labelPlace(name);
  if (!place) return;
  const image = await realpath(place.image);
  if (!isOmeImage(image) || !stores.some((store) => isWithin(image, store) || isWithin(store, image))) {
    throw new UsageError(
      `${name}: ${place.image} is not the OME-Zarr image that is read. Name the labels group of that, or a .zarr of its own.`,
    );
  }
  for (const file of ['.zattrs', 'zarr.json']) labelsGroupAt(dirname(path), file);
}

/**
 * Checks that nothing is lost: no output goes over an input, or over a folder that holds what we did not write.
 * `arrays` are those that are read, where that is known. In a Zarr input, only our own outputs apart from them may go.
 */
export async function checkNotInputs(
  targets: Target[],
  inputs: DiskFile[],
  arrays: (string | undefined)[] = [],
): Promise<void> {
  const refuse = ({ name }: Target): never => {
    throw new UsageError(`${name}: it is an input, which is never overwritten. Give another name.`);
  };
  const identities = new Set(inputs.map(({ identity }) => identity));
  for (const target of targets) if (identities.has(target.identity ?? '')) refuse(target);
  const folders = targets.filter(({ name }) => isFolderName(name));
  if (folders.length === 0) return;
  const paths = await Promise.all(inputs.map(({ name }) => realpath(name)));
  const stores = paths.filter((_, i) => inputs[i].store).map((path) => dirname(path));
  const named = stores.flatMap((store) => arrays.flatMap((array) => (array ? join(store, array) : [])));
  for (const target of folders) {
    const { name, path, identity } = target;
    await checkLabelPlace(target, stores);
    if (identity === undefined) continue;
    if ([...paths, ...named].some((input) => isWithin(input, path))) refuse(target);
    try {
      if (!labelPlace(name) && stores.some((store) => isWithin(path, store)) && whyNotOurs(path)) refuse(target);
      checkOurs(name, path);
    } catch (error) {
      throw Object(error).syscall ? cannotWrite(name, systemCause(error)) : error;
    }
  }
}
