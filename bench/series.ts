// What a series costs beside the same samples as one volume, and beside a call for each file.
import { mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { listFiles } from '../src/cli/files.ts';
import { openFrames } from '../src/io/frames.ts';
import { mebibytes, printTable, seconds, sum, times } from './figures.ts';
import { bestOf, type JobCost, runCommand } from './job.ts';
import { CACHE } from './volumes.ts';

const LOWS = '--kind join --connectivity full --periodic x --persistence 200 --regions basins'.split(' ');
const TRACKING = '--track --reach 900 --gap 2'.split(' ');
const NUCLEI = [
  ...'--kind split --connectivity full --smooth 0.5 --floor li --fill-holes --distance --smooth-distance 1'.split(' '),
  ...'--persistence 0.2 --regions basins --where size>=50'.split(' '),
];

function job(inputs: string[], threads: number, mask: string, ...options: string[]): JobCost {
  mkdirSync(`${CACHE}/series`, { recursive: true });
  const outputs = ['--mask', `${CACHE}/series/${mask}`, '--features', `${CACHE}/series/features.csv`];
  return runCommand('tree', ...inputs, '--threads', String(threads), ...outputs, ...options);
}

export async function benchFrames(file: string, threads: number, runs: number): Promise<void> {
  const { count, close } = await openFrames(await listFiles([file]));
  close();
  const best = (...options: string[]): JobCost =>
    bestOf(runs, () => job([file], threads, 'mask.npy', ...LOWS, ...options));
  const tenth = Math.ceil(count / 10);
  const [all, few] = [count, tenth].map((end) => best('--frames', `0:${end}`, ...TRACKING));
  const volume = best('--axes', 'ZYX');
  printTable(
    'Frames, tracked, against the same samples as one volume',
    ['File', 'Frames', 'Tracked, s', 'One volume, s', 'Tracked / volume', 'MiB', `MiB for ${tenth} frames`],
    [
      [
        ...[basename(file), String(count), seconds(all.seconds), seconds(volume.seconds)],
        ...[times(all.seconds / volume.seconds), mebibytes(all.bytes), mebibytes(few.bytes)],
      ],
    ],
  );
}

/** Outlines, whose names end in _truth, are left out. */
export function benchEach(folder: string, threads: number, runs: number): void {
  const files = readdirSync(folder).flatMap((name) => (/(?<!_truth)\.tiff?$/i.test(name) ? join(folder, name) : []));
  const each = bestOf(runs, () => job(files, threads, '{name}.tif', '--each', ...NUCLEI)).seconds;
  const calls = sum(files.map((file) => bestOf(runs, () => job([file], threads, 'mask.tif', ...NUCLEI)).seconds));
  printTable(
    'One call with --each, against a call for each file',
    ['Folder', 'Files', '--each, s', 'Calls, s', 'Speed-up'],
    [[basename(folder), String(files.length), seconds(each), seconds(calls), times(calls / each)]],
  );
}
