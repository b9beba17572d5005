import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

const FIND_MODULES = 'import importlib.util as u; assert u.find_spec("vtkmodules") and u.find_spec("nibabel")';

/** Debian's packages are for its own Python, which need not be the first on the path. */
const python = ['/usr/bin/python3', 'python3'].find((command) => spawnSync(command, ['-c', FIND_MODULES]).status === 0);

/** Whether VTK, nibabel and Teem are there to check our files against. */
export const hasTools = python !== undefined && !spawnSync('teem-unu', ['about']).error;

if (!hasTools && process.env.TREELINE_REQUIRE_TOOLS)
  throw new Error('python3-vtk9, python3-nibabel and teem-apps are required.');

/** Runs a script that prints JSON. */
export const runPython = (script: URL, ...parameters: string[]) =>
  JSON.parse(execFileSync(python, [fileURLToPath(script), ...parameters], { encoding: 'utf8', maxBuffer: 2 ** 28 }));

/** A folder that lasts until the file's tests end. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'treeline-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
