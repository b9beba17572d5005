// The FTC paper's experiments, on the contour tree by the direct method.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Tuning } from '../src/engine/types.ts';
import { median, percent, printTable, seconds, spread, sum, times } from './figures.ts';
import { measureInNode } from './in-node.ts';
import type { Measurement } from './measure.ts';
import { drawPlot, type Plot } from './plot.ts';
import { printPhases } from './report.ts';

export interface Conditions {
  volumes: string[];
  threads: number;
  runs: number;
  /** The folder for plots. */
  plots: string;
}

/** The paper starts the deepest leaf first. Treeline keeps it for the trunk. */
const AS_PUBLISHED: Tuning = { holdDeepest: false };

const direct = (volume: string, threads: number, tuning: Tuning = {}): Measurement =>
  measureInNode(volume, { kind: 'contour', method: 'direct', threads, tuning });

const repeat = <T>(count: number, once: () => T): T[] => Array.from({ length: count }, once);

function savePlot(folder: string, name: string, plot: Plot): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/${name}.svg`, drawPlot(plot));
  console.log(`\nPlot: ${folder}/${name}.svg`);
}

function phases({ volumes, threads, runs }: Conditions): void {
  for (const [title, tuning] of Object.entries({ 'deepest leaf first': AS_PUBLISHED, 'deepest leaf last': {} })) {
    const rows = volumes.map((volume) => ({ volume, runs: repeat(runs, () => direct(volume, threads, tuning)) }));
    printPhases(title, rows);
    printTable(
      `The trunk's share of the vertices: ${title}`,
      ['Volume', 'Join tree', 'Split tree', 'Seconds'],
      rows.map(({ volume, runs }) => [
        volume,
        ...(['join', 'split'] as const).map((side) => percent(median(runs.map((run) => run.trunkShare[side] ?? 0)))),
        seconds(median(runs.map((run) => run.seconds))),
      ]),
    );
  }
}

function overlap({ volumes, threads, runs }: Conditions): void {
  const rows = volumes.map((volume) => {
    const pairs = repeat(runs, () =>
      [false, true].map((overlap) => direct(volume, threads, { ...AS_PUBLISHED, overlap }).phases['arc growth']),
    );
    const [inTurn, together] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])));
    return [volume, seconds(inTurn), seconds(together), times(inTurn / together)];
  });
  printTable('Seconds of arc growth for the two merge trees', ['Volume', 'In turn', 'Overlapped', 'Speed-up'], rows);
}

function tasks({ volumes: [volume], threads, plots }: Conditions): void {
  const lines = [true, false].flatMap((overlap) => {
    const { remaining } = direct(volume, threads, { ...AS_PUBLISHED, overlap });
    return (['join', 'split'] as const).map((side) => ({
      name: `${side}, ${overlap ? 'overlapped' : 'in turn'}`,
      points: remaining.map((sample): [number, number] => [sample.time - remaining[0].time, sample[side]]),
    }));
  });
  const title = `Growth tasks remaining: ${basename(volume)}, ${threads} threads`;
  savePlot(plots, 'tasks', { title, xLabel: 'seconds of arc growth', yLabel: 'tasks', logarithmic: true, lines });
}

function randomised({ threads, runs, plots }: Conditions): void {
  const shares = Array.from({ length: 11 }, (_, i) => 10 * i);
  const lines = [...new Set([1, threads])].map((count) => ({
    name: `${count} thread${count > 1 ? 's' : ''}`,
    points: shares.map((share): [number, number] => [
      share,
      median(repeat(runs, () => direct(`basins:${share}`, count, AS_PUBLISHED).seconds)),
    ]),
  }));
  const title = 'Two large arcs at 128³, partly randomised';
  printTable(
    `${title}: seconds`,
    ['Randomised', ...lines.map(({ name }) => name)],
    shares.map((share, i) => [`${share}%`, ...lines.map(({ points }) => seconds(points[i][1]))]),
  );
  savePlot(plots, 'randomised', { title, xLabel: '% of the vertices randomised', yLabel: 'seconds', lines });
}

function stability({ volumes, threads }: Conditions): void {
  const rows = volumes.map((volume) => {
    const all = repeat(10, () => direct(volume, threads).seconds);
    const mean = sum(all) / all.length;
    const deviation = Math.sqrt(sum(all.map((time) => (time - mean) ** 2)) / (all.length - 1));
    return [volume, ...[Math.min(...all), Math.max(...all), mean, deviation].map(seconds), percent(spread(all))];
  });
  printTable('Seconds over ten runs', ['Volume', 'Least', 'Most', 'Mean', 'Deviation', 'Spread'], rows);
}

export const EXPERIMENTS: Record<string, (conditions: Conditions) => void> = {
  phases,
  overlap,
  tasks,
  randomised,
  spread: stability,
};
