// The tables of a comparison.
import { basename } from 'node:path';
import type { Comparison, Variant } from './compare.ts';
import { geometricMean, median, percent, printTable, seconds, serialShare, spread, sum, times } from './figures.ts';
import { serialShareOf } from './job.ts';
import type { Measurement } from './measure.ts';

const nameOf = ({ method, threads, place }: Variant): string =>
  `${method}, ${threads} thread${threads > 1 ? 's' : ''}, ${place}`;

const medianOf = (runs: Measurement[], figure: (run: Measurement) => number): number => median(runs.map(figure));

export function printPhases(title: string, rows: { volume: string; runs: Measurement[] }[]): void {
  const phases = [...new Set(rows.flatMap(({ runs }) => Object.keys(runs[0]?.phases ?? {})))];
  const cell = (runs: Measurement[], phase: string): string =>
    runs[0]?.phases[phase] === undefined ? '' : (1000 * medianOf(runs, (run) => run.phases[phase])).toFixed(0);
  printTable(
    `Milliseconds in each phase: ${title}`,
    ['Volume', ...phases],
    rows.map(({ volume, runs }) => [volume, ...phases.map((phase) => cell(runs, phase))]),
  );
}

/** A column's name, its figure for one volume, and how that is printed. */
type Column = [string, (comparison: Comparison) => number, (figure: number) => string];

const whole = (figure: number): string => (Number.isFinite(figure) ? Math.round(figure).toLocaleString('en') : '');
const peerOf = ({ peerSeconds }: Comparison): number => median(peerSeconds);

function printColumns(title: string, all: Comparison[], columns: Column[]): void {
  const rows = all.map((one) => [basename(one.volume), ...columns.map(([, figure, print]) => print(figure(one)))]);
  if (all.length > 1)
    rows.push(['geometric mean', ...columns.map(([, figure, print]) => print(geometricMean(all.map(figure))))]);
  printTable(title, ['Volume', ...columns.map(([name]) => name)], rows);
}

function printVariant(title: string, comparisons: Comparison[], index: number): void {
  const all = comparisons.filter(({ measurements }) => measurements[index].length > 0);
  const of =
    (figure: (run: Measurement) => number, variant = index) =>
    ({ measurements }: Comparison): number =>
      medianOf(measurements[variant], figure);
  const time = of((run) => run.seconds);
  printColumns(title, all, [
    ['Arcs', of((run) => run.arcs), whole],
    ['Seconds', time, seconds],
    ['Spread', ({ measurements }) => spread(measurements[index].map((run) => run.seconds)), percent],
    ['Peer', peerOf, seconds],
    ['Speed-up', (one) => peerOf(one) / time(one), times],
    ['Time / first table', (one) => time(one) / of((run) => run.seconds, 0)(one), times],
    ['Bytes a vertex', of((run) => run.memoryBytes / run.vertices), whole],
    ['Longest task', of((run) => run.longestTask / sum(run.timeline.map(({ busy }) => busy))), percent],
    ['Serial', of((run) => (run.threads > 1 ? serialShare(run) : Number.NaN)), percent],
  ]);
  printPhases(
    title,
    all.map(({ volume, measurements }) => ({ volume: basename(volume), runs: measurements[index] })),
  );
}

function printJobs(kind: string, threads: number, all: Comparison[]): void {
  const before: Column = [
    'Over the other build',
    (one) => time(one) / median(one.jobsBefore.map((job) => job.seconds)),
    times,
  ];
  const time = ({ jobs }: Comparison): number => median(jobs.map((job) => job.seconds));
  const bytes = ({ jobs }: Comparison): number => median(jobs.map((job) => job.bytes));
  printColumns(`${kind} tree, the job`, all, [
    ['Seconds', time, seconds],
    ['Speed-up', (one) => peerOf(one) / time(one), times],
    ['Serial', ({ jobs }) => median(jobs.map((job) => serialShareOf(job, threads))), percent],
    ['Resident bytes a sample', (one) => bytes(one) / one.measurements[0][0].vertices, whole],
    ...(all[0].jobsBefore.length > 0 ? [before] : []),
  ]);
}

export function printComparisons(kind: string, variants: Variant[], all: Comparison[]): void {
  for (const [index, variant] of variants.entries()) printVariant(`${kind} tree, ${nameOf(variant)}`, all, index);
  const withJobs = all.filter(({ jobs }) => jobs.length > 0);
  if (withJobs.length > 0) printJobs(kind, variants[0].threads, withJobs);
}
