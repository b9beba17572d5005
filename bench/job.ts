// The job that a person waits for: the command, from a file to a mask and a table.
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CACHE } from './volumes.ts';

export interface JobCost {
  seconds: number;
  /** Of all its threads. */
  cpuSeconds: number;
  /** The peak resident memory. */
  bytes: number;
}

export const COMMAND = 'dist/lib/cli.js';
const TELL_MEMORY = fileURLToPath(new URL('./tell-memory.cjs', import.meta.url));
/** The shell takes the time, since to start any process from this one, which holds a scan, takes some 50 ms. */
const TIMED = 'LC_NUMERIC=C TIMEFORMAT="%R %U %S"; time "$@"';

/** Runs the built command with these arguments. */
export const runCommand = (...args: string[]): JobCost => runScript(COMMAND, ...args);

/** The least time and the least memory of some runs. */
export function bestOf(runs: number, job: () => JobCost): JobCost {
  const costs = Array.from({ length: runs }, job);
  const least = (name: keyof JobCost): number => Math.min(...costs.map((cost) => cost[name]));
  return { seconds: least('seconds'), cpuSeconds: least('cpuSeconds'), bytes: least('bytes') };
}

export function runScript(script: string, ...args: string[]): JobCost {
  const call = ['-c', TIMED, 'timed', process.execPath, '--require', TELL_MEMORY, script, ...args];
  const { status, stderr } = spawnSync('bash', call, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  const [kilobytes, seconds, user, system] = stderr.trim().split(/\s/).slice(-4).map(Number);
  return { seconds, cpuSeconds: user + system, bytes: 1024 * kilobytes };
}

export function jobArguments(file: string, kind: string, threads: number): string[] {
  mkdirSync(CACHE, { recursive: true });
  const outputs = ['--mask', `${CACHE}/mask.nii.gz`, '--arcs', `${CACHE}/arcs.csv`];
  return ['tree', file, '--kind', kind, '--keep', '50', '--threads', String(threads), ...outputs];
}

export const runJob = (file: string, kind: string, threads: number, ...more: string[]): JobCost =>
  runCommand(...jobArguments(file, kind, threads), ...more);

/** The share of a job in which all threads but one idle, if they all work for the rest of it. */
export const serialShareOf = ({ seconds, cpuSeconds }: JobCost, threads: number): number =>
  (threads - cpuSeconds / seconds) / (threads - 1);
