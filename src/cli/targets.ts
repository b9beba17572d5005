// Where outputs go. Each has a place of its own, and none goes over an input.
import { constants } from 'node:fs';
import { access, readdir, realpath } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { InputError } from '../field/errors.ts';
import { type DiskFile, identityOf, statOrNothing, systemCause } from './files.ts';
import { UsageError } from './usage.ts';

export interface Target {
  /** As the user gave it. */
  name: string;
  /** With links followed, so that a link is written through and not replaced. */
  path: string;
  /** Those of the file or folder that is there already. */
  identity?: string;
  mode?: number;
}

const ZARR_FILES = ['.zgroup', '.zarray', 'zarr.json'];

const isFolderName = (name: string): boolean => /\.zarr[/\\]*$/i.test(name);
const isWithin = (path: string, folder: string): boolean => `${path}${sep}`.startsWith(`${folder}${sep}`);

export const cannotWrite = (name: string, cause: string): InputError =>
  new InputError(name, `it cannot be written (${cause})`, 'Name a file in a folder that you may write to and has room');

/** A folder is replaced whole, so one that holds other things is left alone. */
async function checkReplaceable(name: string): Promise<void> {
  const entries = await readdir(name).catch(() => undefined);
  if (entries?.length === 0 || entries?.some((entry) => ZARR_FILES.includes(entry))) return;
  throw new InputError(name, 'it is there already, and is not a Zarr folder', 'Give another name, or remove it');
}

async function findTarget(name: string): Promise<Target> {
  const stats = await statOrNothing(name);
  if (stats && isFolderName(name)) await checkReplaceable(name);
  else if (stats && !stats.isFile()) throw cannotWrite(name, 'it is not a plain file');
  try {
    const path = stats ? await realpath(name) : join(await realpath(dirname(name)), basename(name));
    await access(join(dirname(path), '/'), constants.W_OK);
    if (!stats) return { name, path };
    await access(path, constants.W_OK);
    return { name, path, identity: identityOf(stats), mode: Number(stats.mode) };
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

export async function checkNotInputs(targets: Target[], inputs: DiskFile[]): Promise<void> {
  for (const { name, path, identity } of targets) {
    if (identity === undefined) continue;
    const isInput = isFolderName(name)
      ? (await Promise.all(inputs.map((input) => realpath(input.name)))).some((input) => isWithin(input, path))
      : inputs.some((input) => input.identity === identity);
    if (isInput) throw new UsageError(`${name}: it is an input, which is never overwritten. Give another name.`);
  }
}
