// Outputs are written whole or not at all, and never over an input.
import { randomBytes } from 'node:crypto';
import { closeSync, constants, fchmodSync, openSync, renameSync, rmSync, write } from 'node:fs';
import { access, realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../field/errors.ts';
import { type DiskFile, identityOf, statOrNothing, systemCause } from './files.ts';
import { UsageError } from './usage.ts';

/** Where an output goes. */
export interface Target {
  /** As the user gave it. */
  name: string;
  /** With links followed, so that a link is written through and not replaced. */
  path: string;
  /** Those of the file that is there already. */
  identity?: string;
  mode?: number;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Small enough that Ctrl-C does not wait long for a write to end. */
const WRITE_CHUNK = 2 ** 24;

const cannotWrite = (name: string, cause: string): InputError =>
  new InputError(name, `it cannot be written (${cause})`, 'Name a file in a folder that you may write to and has room');

async function findTarget(name: string): Promise<Target> {
  const stats = await statOrNothing(name);
  if (stats && !stats.isFile()) throw cannotWrite(name, 'it is not a plain file');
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
  const repeated = targets.find(({ path }, i) => targets.findIndex((other) => other.path === path) < i);
  if (repeated) throw new UsageError(`${repeated.name}: two outputs would be written to it. Give each its own name.`);
  return targets;
}

export function checkNotInputs(targets: Target[], inputs: DiskFile[]): void {
  const taken = targets.find(({ identity }) => inputs.some((input) => input.identity === identity));
  if (taken) throw new UsageError(`${taken.name}: it is an input, which is never overwritten. Give another name.`);
}

/** Writes every file under a passing name, and then renames them all at once. */
export async function saveAll(files: { target: Target; parts: Uint8Array[] }[]): Promise<void> {
  const drafts = files.map(({ target }) => join(dirname(target.path), `.treeline-${randomBytes(6).toString('hex')}`));
  const cleanUp = (): void => {
    for (const draft of drafts) rmSync(draft, { force: true });
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  };
  // Without a listener, the same signal ends the process as if it had never been caught.
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  let at = 0;
  try {
    for (; at < files.length; at++) await writeDraft(drafts[at], files[at].parts, files[at].target.mode);
    for (at = 0; at < files.length; at++) renameSync(drafts[at], files[at].target.path);
  } catch (error) {
    throw cannotWrite(files[at].target.name, systemCause(error));
  } finally {
    cleanUp();
  }
}

async function writeDraft(path: string, parts: Uint8Array[], mode?: number): Promise<void> {
  // Opened at once: a file that appeared after a signal's clean-up would stay.
  const file = openSync(path, 'wx');
  try {
    if (mode !== undefined) fchmodSync(file, mode);
    for (const part of parts)
      for (let at = 0; at < part.length; )
        at += (await promisify(write)(file, part.subarray(at, at + WRITE_CHUNK))).bytesWritten;
  } finally {
    closeSync(file);
  }
}
