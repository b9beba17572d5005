import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { type Grid, makeGrid } from '../../src/field/field.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The command as `npm run build` leaves it. */
export const TREELINE = [process.execPath, join(ROOT, 'dist/lib/cli.js')];

export type Files = Record<string, string | Uint8Array>;

export function writeFiles(folder: string, files: Files): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A new folder with these files, which lasts as long as the test. */
export function folderWith(files: Files): string {
  const folder = mkdtempSync(join(tmpdir(), 'treeline-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return writeFiles(folder, files);
}

/** Three hills of different heights under a ripple. */
export const hills: Grid = makeGrid(
  'hills',
  [24, 10, 6],
  Float32Array.from({ length: 24 * 10 * 6 }, (_, v) => {
    const [x, y, z] = [v % 24, Math.floor(v / 24) % 10, Math.floor(v / 240)];
    const hill = (middle: number, height: number) =>
      height * Math.exp(-(Math.hypot(x - middle, y - 5, z - 3) ** 2) / 6);
    return hill(4, 100) + hill(12, 70) + hill(20, 40) + Math.sin(v * v);
  }),
);

export const hillsRaw = Buffer.from(hills.values.buffer);
export const hillsHeader =
  'NRRD0004\ntype: float\ndimension: 3\nsizes: 24 10 6\nspacings: 1 2 3\nendian: little\nencoding: raw\n';
export const hillsNrrd = Buffer.concat([Buffer.from(`${hillsHeader}\n`), hillsRaw]);

/** A user's environment: without what the npm and the vitest that run this test hand down. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|NODE_ENV$|VITEST|INIT_CWD$)/.test(name),
  ),
);

const start = (cwd: string, [program, ...args]: string[]): ChildProcess => spawn(program, args, { cwd, env });

export async function run(cwd: string, command: string[]) {
  const child = start(cwd, command);
  const said = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (text: Buffer) => {
      said[stream] += text;
    });
  const [status, signal] = await once(child, 'close');
  return { status, signal, ...said };
}

/** Runs a command that must succeed, and returns what it printed. */
export async function succeed(cwd: string, command: string[]): Promise<string> {
  const { status, stdout, stderr } = await run(cwd, command);
  expect(status, `${command.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

export const treeline = (args: string, command = TREELINE): string[] => [
  ...command,
  ...args.split(' ').filter(Boolean),
];

/** Starts a server that lasts as long as the test, and returns the address that it prints. */
export function startServer(cwd: string, command: string[]): Promise<URL> {
  const child = start(cwd, command);
  onTestFinished(() => void child.kill());
  return new Promise((resolve, reject) => {
    let errors = '';
    child.stderr.on('data', (text) => {
      errors += text;
    });
    child.stdout.once('data', (text) => resolve(new URL(String(text).trim())));
    child.on('close', () => reject(new Error(`The server ended: ${errors}`)));
  });
}
