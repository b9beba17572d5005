// The tables of a comparison.
import type { Comparison, Variant } from './compare.ts';
import { amdahl, geometricMean, median, percent, printTable, seconds, serialShare, spread, times } from './figures.ts';
import type { Measurement } from './measure.ts';
import { SCANS } from './volumes.ts';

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

function printVariant(title: string, all: Comparison[], index: number): void {
  const rows = all
    .filter(({ measurements }) => measurements[index].length > 0)
    .map(({ volume, peerSeconds, measurements }) => {
      const runs = measurements[index];
      const time = medianOf(runs, (run) => run.seconds);
      const first = medianOf(measurements[0], (run) => run.seconds);
      const serial = runs[0].threads > 1 ? medianOf(runs, serialShare) : Number.NaN;
      return { volume, runs, time, first, serial, peer: median(peerSeconds), peerSpread: spread(peerSeconds) };
    });
  const table = rows.map(({ volume, runs, time, first, serial, peer, peerSpread }) => [
    volume,
    runs[0].arcs.toLocaleString('en'),
    seconds(time),
    percent(spread(runs.map((run) => run.seconds))),
    seconds(peer),
    percent(peerSpread),
    times(peer / time),
    times(time / first),
    (medianOf(runs, (run) => run.memoryBytes) / runs[0].vertices).toFixed(1),
    percent(medianOf(runs, (run) => run.rankingSeconds) / time),
    percent(serial),
  ]);
  const scans = rows.filter(({ volume }) => SCANS.includes(volume));
  const [time, first, peer, serial] = (['time', 'first', 'peer', 'serial'] as const).map((figure) =>
    geometricMean(scans.map((scan) => scan[figure])),
  );
  const mean = [seconds(time), '', seconds(peer), '', times(peer / time), times(time / first), '', '', percent(serial)];
  if (scans.length > 1) table.push([`mean of ${scans.length} scans`, '', ...mean]);
  const head = 'Volume,Arcs,Seconds,Spread,Peer,Spread,Speed-up,Time / first table,Bytes a vertex,Ranking,Serial';
  printTable(title, head.split(','), table);
  if (serial > 0) {
    console.log(
      `\nPredicted over one thread: ${times(amdahl(serial, 8))} on 8 cores, ${times(amdahl(serial, 16))} on 16.`,
    );
  }
  printPhases(title, rows);
}

export function printComparisons(kind: string, variants: Variant[], all: Comparison[]): void {
  for (const [index, variant] of variants.entries()) printVariant(`${kind} tree, ${nameOf(variant)}`, all, index);
}
