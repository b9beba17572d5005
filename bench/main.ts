import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import type { Method } from '../src/engine/types.ts';
import type { Grid } from '../src/field/field.ts';
import type { TreeKind } from '../src/field/tree.ts';
import { type Comparison, compare, type Variant } from './compare.ts';
import { EXPERIMENTS } from './experiments.ts';
import { GENERATED } from './generated.ts';
import { benchObjects } from './objects.ts';
import { baselinePeer } from './peer.ts';
import { printComparisons } from './report.ts';
import { benchEach, benchFrames } from './series.ts';
import { SHAPES } from './shapes.ts';
import { benchStart } from './start.ts';
import { benchTables } from './tables.ts';
import { benchTiles, TILE_BENCHMARKS } from './tiles.ts';
import { CACHE, DEFAULT_VOLUME, fileOf, loadVolume } from './volumes.ts';

const HELP = `npm run bench -- [VOLUME...] [options]

A VOLUME is a file, or a generated field: ${Object.keys(GENERATED).join(', ')};
or a shape whose tree is a long chain: ${Object.keys(SHAPES).join(', ')}.
NAME:N sets its size, and the default is ${DEFAULT_VOLUME}.
Options that take a list take it with commas.

  --kind LIST         contour (default), join, split
  --method LIST       reduced (default), direct
  --threads LIST      2 by default
  --chromium          the first method and thread count in Chromium too
  --no-job            leave out the whole job, from a file to a mask and a table
  --runs N            3 by default, and 2 with --objects or --tables
  --peer COMMAND      the baseline by default, which needs g++; "none" runs alone
  --experiment LIST   instead of a comparison: ${Object.keys(EXPERIMENTS).join(', ')}
  --objects           instead of a comparison: basins, connectivities, a floor, periodic axes, and smoothing and distance against SciPy
  --tables            instead of a comparison: the table of features, its further columns, and the whole job against scikit-image
  --start             instead of a comparison: the job on 64³ samples, beyond the time that Node takes to start
  --before FILE       the cli.js of another build, to compare the job, --start or the usual table with
  --frames FILE       instead of a comparison: tracking the lows of a global file of pressures in Pa, and the memory that takes
  --each FOLDER       instead of a comparison: counting the nuclei of a folder's TIFFs by one call, and by a call for each
  --blocks LIST       instead of a comparison, fields larger than memory: ${TILE_BENCHMARKS.join(', ')}
  --plots FOLDER      ${CACHE} by default`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    kind: { type: 'string', default: 'contour' },
    method: { type: 'string', default: 'reduced' },
    threads: { type: 'string', default: '2' },
    chromium: { type: 'boolean' },
    'no-job': { type: 'boolean' },
    runs: { type: 'string' },
    peer: { type: 'string' },
    experiment: { type: 'string' },
    objects: { type: 'boolean' },
    tables: { type: 'boolean' },
    start: { type: 'boolean' },
    before: { type: 'string' },
    frames: { type: 'string' },
    each: { type: 'string' },
    blocks: { type: 'string' },
    plots: { type: 'string', default: CACHE },
    help: { type: 'boolean' },
  },
});
const volumes = positionals.length ? positionals : [DEFAULT_VOLUME];
const threadCounts = options.threads.split(',').map(Number);
const runs = Number(options.runs ?? (options.objects || options.tables ? 2 : 3));

function runExperiments(names: string[]): void {
  for (const name of names) {
    if (!(name in EXPERIMENTS)) throw new Error(`There is no experiment "${name}". See --help.`);
    EXPERIMENTS[name]({ volumes, threads: threadCounts[0], runs, plots: options.plots });
  }
}

async function runComparisons(): Promise<void> {
  const variants = (options.method.split(',') as Method[]).flatMap((method) =>
    threadCounts.map((threads): Variant => ({ method, threads, place: 'Node' })),
  );
  if (options.chromium) variants.push({ ...variants[0], place: 'Chromium' });
  const peer = options.peer === 'none' ? undefined : (options.peer ?? baselinePeer());
  for (const kind of options.kind.split(',') as TreeKind[]) {
    const all: Comparison[] = [];
    for (const volume of volumes)
      all.push(await compare(volume, kind, { variants, runs, peer, job: !options['no-job'], before: options.before }));
    printComparisons(kind, variants, all);
  }
  console.log(peer ? `\nEvery tree equals that of ${peer}.` : '\nThere was no peer. Every run gave the same tree.');
}

if (options.help) console.log(HELP);
else {
  const isBest = options.objects || options.blocks || options.tables || options.frames || options.each;
  console.log(
    `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}; ${isBest ? 'the best' : 'medians'} of ${runs} runs`,
  );
  if (options.objects) await benchObjects(volumes, threadCounts[0], runs);
  else if (options.start) await benchStart(options.kind.split(','), threadCounts[0], runs, options.before);
  else if (options.tables) await benchTables(volumes, threadCounts[0], runs, options.before);
  else if (options.frames || options.each) {
    if (options.frames) await benchFrames(options.frames, threadCounts[0], runs);
    if (options.each) benchEach(options.each, threadCounts[0], runs);
  } else if (options.blocks) {
    const files = await Promise.all(volumes.map(async (volume) => fileOf(volume, (await loadVolume(volume)) as Grid)));
    benchTiles(options.blocks.split(','), files, threadCounts[0], runs);
  } else if (options.experiment) runExperiments(options.experiment.split(','));
  else await runComparisons();
}
