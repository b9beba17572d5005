// Fields larger than memory: what a bound on memory costs, how the time grows with the size, and ids past 2³¹.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename } from 'node:path';
import type { Vec3 } from '../src/field/field.ts';
import { bytesOf, type Samples } from '../src/field/samples.ts';
import { mebibytes, printTable, seconds, times } from './figures.ts';
import { fillScanSlice, scatter } from './generated.ts';
import { type JobCost, runCommand, runJob } from './job.ts';
import { CACHE } from './volumes.ts';

/** Writes a raw file slice by slice, unless it is there. */
function rawFile(stem: string, dims: Vec3, type: string, sliceAt: (z: number) => Samples): string {
  const file = `${CACHE}/${stem}_${dims.join('x')}_${type}.raw`;
  if (existsSync(file)) return file;
  const draft = openSync(`${file}.part`, 'w');
  for (let z = 0; z < dims[2]; z++) writeSync(draft, bytesOf(sliceAt(z)));
  closeSync(draft);
  renameSync(`${file}.part`, file);
  return file;
}

function scanFile(n: number): string {
  const slice = new Uint16Array(n * n);
  return rawFile('scan', [n, n, n], 'uint16', (z) => {
    fillScanSlice(slice, n, z);
    return slice;
  });
}

/** The memory of a run that computes next to nothing, which `--memory` does not count. */
function idleBytes(threads: number): number {
  const file = `${CACHE}/tiny_2x2x2_uint8.raw`;
  writeFileSync(file, Uint8Array.of(1, 5, 2, 6, 3, 7, 4, 8));
  return runJob(file, 'split', threads).bytes;
}

function bounded(files: string[], threads: number, runs: number, idle: number): void {
  const rows = files.map((file) => {
    const pairs = Array.from({ length: runs }, () => [
      runJob(file, 'split', threads),
      runJob(file, 'split', threads, '--memory', '192M'),
    ]);
    const [whole, tiled] = [0, 1].map((i) => Math.min(...pairs.map((pair) => pair[i].seconds)));
    const [most, bound] = [0, 1].map((i) => Math.max(...pairs.map((pair) => pair[i].bytes)) - idle);
    return [basename(file), seconds(whole), mebibytes(most), seconds(tiled), mebibytes(bound), times(tiled / whole)];
  });
  printTable('The job, without and with --memory 192M', ['Volume', 's', 'MiB', 'Bounded, s', 'MiB', 'Ratio'], rows);
}

function growing(threads: number, idle: number): void {
  const sides = [512, 1024];
  const costs = sides.map((n) => runJob(scanFile(n), 'split', threads, '--memory', '1G'));
  const each = (i: number): number => costs[i].seconds / sides[i] ** 3;
  const rows = sides.map((n, i) => [
    `${n}³`,
    seconds(costs[i].seconds),
    mebibytes(costs[i].bytes - idle),
    (1e9 * each(i)).toFixed(0),
    times(each(i) / each(0)),
  ]);
  printTable('A generated scan with --memory 1G', ['Size', 's', 'MiB', 'ns a sample', 'Ratio'], rows);
}

const PLANTED: Vec3 = [1400, 1300, 1250];
const PEAKS = 200;

/** Single bright samples in faint noise, of which the last lie past id 2³¹. */
function planted(threads: number, idle: number): void {
  const [area, samples] = [PLANTED[0] * PLANTED[1], PLANTED[0] * PLANTED[1] * PLANTED[2]];
  const ids = Array.from({ length: PEAKS }, (_, i) => Math.floor(((i + 0.1 + 0.8 * scatter(i)) * samples) / PEAKS));
  const slice = new Uint8Array(area);
  const file = rawFile('planted', PLANTED, 'uint8', (z) => {
    for (let i = 0; i < area; i++) slice[i] = 10 + 3 * scatter(((i >> 2) + area * z) | 0);
    for (const [i, id] of ids.entries()) if (Math.floor(id / area) === z) slice[id % area] = 50 + i;
    return slice;
  });
  const table = `${CACHE}/planted.csv`;
  const options = `--kind split --persistence 20 --threads ${threads} --features ${table}`;
  const cost: JobCost = runCommand('tree', file, ...options.split(' '));
  const [header, ...rows] = readFileSync(table, 'utf8').trim().split('\n');
  const columns = ['extremum', 'extremumX', 'extremumY', 'extremumZ'].map((name) => header.split(',').indexOf(name));
  const found = rows.map((row) => columns.map((column) => row.split(',')[column]).join());
  const wanted = ids.map((id) =>
    [id, id % PLANTED[0], Math.floor((id % area) / PLANTED[0]), Math.floor(id / area)].join(),
  );
  if (found.join(' ') !== wanted.reverse().join(' ')) throw new Error(`${table} does not list the planted peaks.`);
  const past = ids.filter((id) => id >= 2 ** 31).length;
  const row = [
    String(samples),
    `${found.length} of ${PEAKS}`,
    String(past),
    seconds(cost.seconds),
    mebibytes(cost.bytes - idle),
  ];
  printTable('Planted peaks', ['Samples', 'Found in place', 'Past 2³¹', 's', 'MiB'], [row]);
}

export const TILE_BENCHMARKS = ['bounded', 'growing', 'planted'];

/** `files` are for `bounded`. Memory is the peak beyond that of a tiny field's run. */
export function benchTiles(names: string[], files: string[], threads: number, runs: number): void {
  mkdirSync(CACHE, { recursive: true });
  const idle = idleBytes(threads);
  for (const name of names) {
    if (name === 'bounded') bounded(files, threads, runs, idle);
    else if (name === 'growing') growing(threads, idle);
    else if (name === 'planted') planted(threads, idle);
    else throw new Error(`There is no benchmark "${name}". See --help.`);
  }
}
