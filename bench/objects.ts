// What whole objects cost, on split trees: basins, the other connectivities, a floor, periodic axes, smoothing and distance.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { createEngine } from '../src/engine/engine.ts';
import type { Engine } from '../src/engine/types.ts';
import type { Grid } from '../src/field/field.ts';
import { bytesOf, sampleType } from '../src/field/samples.ts';
import { CONNECTIVITIES } from '../src/field/tree.ts';
import { distance } from '../src/filters/distance.ts';
import { sigmasOf, smooth } from '../src/filters/smooth.ts';
import { geometricMean, printTable, seconds, times } from './figures.ts';
import { runJob } from './job.ts';
import { CACHE, fileOf, loadVolume } from './volumes.ts';

const SIGMA = 2;
/** The shares of the samples that are background: for distances, and under the high floor. */
const [BACKGROUND, MOST] = [0.6, 0.9];

/** Debian's packages are for its own Python, which need not be the first on the path. */
export const PYTHON = existsSync('/etc/debian_version') ? '/usr/bin/python3' : 'python3';

/** Seconds, by name. */
type Times = Record<string, number>;

export function quantile({ values }: Grid, share: number): number {
  const probes = Float64Array.from({ length: 10007 }, (_, i) =>
    Number(values[Math.floor((i * values.length) / 10007)]),
  );
  return probes.sort()[Math.floor(share * probes.length)];
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** NaN without SciPy. */
function timeScipy(grid: Grid, floor: number): Times {
  const { values, dims, spacing } = grid;
  const job = {
    file: `${CACHE}/scipy.raw`,
    type: sampleType(values),
    dims,
    spacing,
    floor,
    sigmas: sigmasOf(grid, SIGMA),
  };
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(job.file, bytesOf(values));
  const { status, stdout } = spawnSync(PYTHON, ['bench/scipy_filters.py', JSON.stringify(job)], { encoding: 'utf8' });
  if (status !== 0) console.error('SciPy did not run, so its columns are empty.');
  const [scipySmooth, scipyDistance] = status === 0 ? JSON.parse(stdout) : [Number.NaN, Number.NaN];
  return { scipySmooth, scipyDistance };
}

async function timeOnce(engine: Engine, grid: Grid, file: string): Promise<Times> {
  const job = (...more: string[]): number => runJob(file, 'split', engine.threads, ...more).seconds;
  const floor = quantile(grid, BACKGROUND);
  const found: Times = {
    cores: job(),
    basins: job('--regions', 'basins'),
    periodic: job('--periodic', 'xyz'),
    floor: job(`--floor=${quantile(grid, MOST)}`),
    smooth: await timed(() => smooth(engine, grid, SIGMA)),
    distance: await timed(() => distance(engine, { ...grid, floor })),
    ...timeScipy(grid, floor),
  };
  for (const connectivity of CONNECTIVITIES)
    found[connectivity] = (await engine.build(grid, { kind: 'split', connectivity, borrowLabels: true })).run.seconds;
  return found;
}

/** A column is its title and the time that it shows, or two times for their ratio. */
const TABLES: Record<string, [string, string, string?][]> = {
  'The job, with basins, with a floor under a tenth of the samples, and with every axis periodic': [
    ['Cores, s', 'cores'],
    ['Basins / cores', 'basins', 'cores'],
    ['Floor / none', 'floor', 'cores'],
    ['Periodic / not', 'periodic', 'cores'],
  ],
  'The tree, by connectivity': [
    ['Triangulation, s', 'triangulation'],
    ['Faces / triangulation', 'faces', 'triangulation'],
    ['Full / triangulation', 'full', 'triangulation'],
  ],
  [`Smoothing with sigma ${SIGMA}, and distance`]: [
    ['Smoothing, s', 'smooth'],
    ['Speed-up over SciPy', 'scipySmooth', 'smooth'],
    ['Distance, s', 'distance'],
    ['Speed-up over SciPy', 'scipyDistance', 'distance'],
  ],
};

/** Each figure is from the best of the runs. */
export async function benchObjects(volumes: string[], threads: number, runs: number): Promise<void> {
  const engine = createEngine({ threads });
  await engine.warmUp();
  const all: Times[] = [];
  for (const volume of volumes) {
    const grid = await loadVolume(volume);
    if (grid.kind !== 'grid') throw new Error(`${volume} is no grid.`);
    const [file, best]: [string, Times] = [fileOf(volume, grid), {}];
    for (let run = 1; run <= runs; run++) {
      console.error(`${volume}, objects, run ${run} of ${runs}`);
      for (const [name, time] of Object.entries(await timeOnce(engine, grid, file)))
        best[name] = Math.min(best[name] ?? time, time);
    }
    all.push(best);
  }
  engine.close();
  const rows = volumes.map((volume, i): [string, Times[]] => [basename(volume), [all[i]]]);
  if (all.length > 1) rows.push(['geometric mean', all]);
  for (const [title, columns] of Object.entries(TABLES)) {
    const cells = (some: Times[]): string[] =>
      columns.map(([, name, over]) =>
        (over ? times : seconds)(geometricMean(some.map((one) => one[name] / (over ? one[over] : 1)))),
      );
    printTable(
      title,
      ['Volume', ...columns.map(([name]) => name)],
      rows.map(([name, some]) => [name, ...cells(some)]),
    );
  }
}
