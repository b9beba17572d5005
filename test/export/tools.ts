import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

/** Debian's packages are for its own Python, which need not be the first on the path. */
export const python = existsSync('/etc/debian_version') ? '/usr/bin/python3' : 'python3';

const FIND_MODULES = 'import importlib.util as u, sys; assert all(map(u.find_spec, sys.argv[1:]))';

/** A test that needs another's tool is skipped without it, except in `.ci/run`, which installs them all. */
function required(isThere: boolean, names: string[]): boolean {
  if (!isThere && process.env.TREELINE_REQUIRE_TOOLS) throw new Error(`.ci/run must install ${names.join(', ')}.`);
  return isThere;
}

export const hasModules = (...names: string[]): boolean =>
  required(spawnSync(python, ['-c', FIND_MODULES, ...names]).status === 0, names);

export const hasProgram = (name: string): boolean =>
  required(spawnSync('sh', ['-c', 'command -v "$0"', name]).status === 0, [name]);

/** Whether VTK, nibabel and Teem are there to check our files against. */
export const hasTools = hasModules('vtkmodules', 'nibabel') && hasProgram('teem-unu');

/** Runs a script that prints JSON. */
export const runPython = (script: URL, ...parameters: string[]) =>
  JSON.parse(execFileSync(python, [fileURLToPath(script), ...parameters], { encoding: 'utf8', maxBuffer: 2 ** 28 }));

/** A folder that lasts until the file's tests end. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'treeline-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
