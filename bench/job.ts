// The job that a person waits for: the command, from a file to a mask and a table.
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { CACHE } from './volumes.ts';

export interface JobCost {
  seconds: number;
  /** The peak resident memory. */
  bytes: number;
}

const TELL_MEMORY = new URL('./tell-memory.js', import.meta.url).href;

/** Runs the built command with these arguments. */
export const runCommand = (...args: string[]): JobCost => runScript('dist/lib/cli.js', ...args);

/** The least time and the least memory of some runs. */
export function bestOf(runs: number, job: () => JobCost): JobCost {
  const costs = Array.from({ length: runs }, job);
  const least = (name: keyof JobCost): number => Math.min(...costs.map((cost) => cost[name]));
  return { seconds: least('seconds'), bytes: least('bytes') };
}

export function runScript(script: string, ...args: string[]): JobCost {
  const began = performance.now();
  const call = ['--import', TELL_MEMORY, script, ...args];
  const { status, stderr } = spawnSync(process.execPath, call, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - began) / 1000, bytes: 1024 * Number(stderr.trim().split('\n').at(-1)) };
}

export function runJob(file: string, kind: string, threads: number, ...more: string[]): JobCost {
  mkdirSync(CACHE, { recursive: true });
  const outputs = ['--mask', `${CACHE}/mask.nii.gz`, '--arcs', `${CACHE}/arcs.csv`];
  return runCommand('tree', file, '--kind', kind, '--keep', '50', '--threads', String(threads), ...outputs, ...more);
}
