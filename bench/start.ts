// What a small field's job takes beyond starting Node: mostly loading and compiling.
import { execFileSync } from 'node:child_process';
import type { Grid } from '../src/field/field.ts';
import { median, printTable, seconds } from './figures.ts';
import { COMMAND, jobArguments } from './job.ts';
import { fileOf, loadVolume } from './volumes.ts';

const VOLUME = 'cube:64';

function timeNode(args: string[]): number {
  const began = performance.now();
  execFileSync(process.execPath, args, { stdio: 'ignore' });
  return (performance.now() - began) / 1000;
}

/** `before` is the command of another build. */
export async function benchStart(kinds: string[], threads: number, runs: number, before?: string): Promise<void> {
  const file = fileOf(VOLUME, (await loadVolume(VOLUME)) as Grid);
  const commands = before ? [COMMAND, before] : [COMMAND];
  const rows = kinds.map((kind) => {
    const calls = [['-e', '0'], ...commands.map((command) => [command, ...jobArguments(file, kind, threads)])];
    const turns = Array.from({ length: runs }, () => calls.map(timeNode));
    const [idle, ...jobs] = calls.map((_, i) => median(turns.map((turn) => turn[i])));
    return [kind, seconds(idle), ...jobs.map((job) => seconds(job - idle))];
  });
  const head = ['Tree', 'node -e 0, s', 'The job beyond that, s', ...(before ? ['The other build, s'] : [])];
  printTable('A generated scan of 64³ samples', head, rows);
}
