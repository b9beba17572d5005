// What the table of features costs, and the whole job beside scikit-image's.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Grid } from '../src/field/field.ts';
import { bytesOf, sampleType } from '../src/field/samples.ts';
import { sigmasOf } from '../src/filters/smooth.ts';
import { printTable, seconds, times } from './figures.ts';
import { bestOf, runScript } from './job.ts';
import { PYTHON, quantile } from './objects.ts';
import { CACHE, fileOf, loadVolume } from './volumes.ts';

const SIGMA = 1;
/** The shares of the samples under the floor, and under the level of which a tenth above the floor is the persistence. */
const [BACKGROUND, BRIGHT] = [0.9, 0.999];
const TABLE = `${CACHE}/features.csv`;

/** Its seconds and its objects, or NaN without scikit-image. */
function timePeer(grid: Grid, floor: number, persistence: number): [number, number] {
  const { values, dims } = grid;
  const [file, sigmas] = [`${CACHE}/skimage.raw`, sigmasOf(grid, SIGMA)];
  writeFileSync(file, bytesOf(values));
  const job = JSON.stringify({ file, type: sampleType(values), dims, sigmas, floor, persistence });
  const { status, stdout } = spawnSync(PYTHON, ['bench/skimage_objects.py', job], { encoding: 'utf8' });
  if (status !== 0) console.error('scikit-image did not run, so its columns are empty.');
  return status === 0 ? JSON.parse(stdout) : [Number.NaN, Number.NaN];
}

/** `before` is the command of another build. */
export async function benchTables(volumes: string[], threads: number, runs: number, before?: string): Promise<void> {
  mkdirSync(CACHE, { recursive: true });
  const [costs, races]: string[][][] = [[], []];
  for (const volume of volumes) {
    console.error(`${volume}, tables`);
    const grid = await loadVolume(volume);
    if (grid.kind !== 'grid') throw new Error(`${volume} is no grid.`);
    const [file, floor] = [fileOf(volume, grid), quantile(grid, BACKGROUND)];
    const persistence = (quantile(grid, BRIGHT) - floor) / 10 || 1;
    const options = [
      ...['--kind', 'split', '--connectivity', 'full', '--regions', 'basins', '--threads', String(threads)],
      ...[`--smooth=${SIGMA}`, `--floor=${floor}`, `--persistence=${persistence}`, '--features', TABLE],
    ];
    const time = (script: string, ...more: string[]): number =>
      bestOf(runs, () => runScript(script, 'tree', file, ...options, ...more)).seconds;
    const earlier = before ? time(before) : Number.NaN;
    const full = time('dist/lib/cli.js', '--shape', '--measure', file, '--contacts', `${CACHE}/contacts.csv`);
    const usual = time('dist/lib/cli.js');
    const objects = readFileSync(TABLE, 'utf8').trim().split('\n').length - 1;
    const [peer, theirs] = timePeer(grid, floor, persistence);
    costs.push([basename(volume), seconds(usual), times(usual / earlier), times(full / usual)]);
    races.push([
      basename(volume),
      seconds(usual),
      String(objects),
      seconds(peer),
      String(theirs || ''),
      times(peer / usual),
    ]);
  }
  printTable(
    'The job with the usual table, and with --shape, one --measure and --contacts',
    ['Volume', 'Usual, s', 'Usual / before', 'All / usual'],
    costs,
  );
  printTable(
    "The job against scikit-image's: smoothing, h-maxima, watershed and regionprops. Its start and reading are not counted",
    ['Volume', 'Seconds', 'Objects', 'scikit-image, s', 'Its objects', 'Speed-up'],
    races,
  );
}
