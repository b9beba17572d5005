/** In the session worker: a field that is too large to hold. Its tree and tables are of every sample. */
import type { Basins, Run } from '../../engine/types.ts';
import { InputError } from '../../field/errors.ts';
import { histogram } from '../../field/histogram.ts';
import { summarise } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { type OpenGrid, openGrid } from '../../io/read.ts';
import { settingsFor, without } from '../../pipeline/settings.ts';
import type { Context } from '../../pipeline/steps/step.ts';
import { layOut, mostBranches } from '../../pipeline/tiles/budget.ts';
import { needsTiles } from '../../pipeline/tiles/choice.ts';
import type { Job } from '../../pipeline/tiles/job.ts';
import { label } from '../../pipeline/tiles/label.ts';
import { Picture } from '../../pipeline/tiles/picture.ts';
import { type RecordName, recorder } from '../../pipeline/tiles/records.ts';
import { gather, passesOf, type Tallied, withIds } from '../../pipeline/tiles/results.ts';
import { runToSmallTree } from '../../pipeline/tiles/run.ts';
import { blobStore } from '../../pipeline/tiles/store.ts';
import { shared } from '../../workers/transfer.ts';
import { branchPairs } from './features.ts';
import { sourcesOf } from './read.ts';
import type { Computed, Dataset, InputFile, Recipe } from './types.ts';

const RECORDS: RecordName[] = ['sizes', 'arc-sums', 'feature-sums'];
/** The page's trees have ids of 32 bits. */
const MOST_SAMPLES = 2 ** 31;

/** Undefined where the field can be held whole. `branches` are the most to keep. */
export async function computeInTiles(
  recipe: Recipe,
  files: InputFile[],
  branches: number,
  context: Context,
  before?: Dataset,
): Promise<Computed | undefined> {
  const { engine, signal } = context;
  const { sources, findSidecar } = sourcesOf(files, signal);
  const reader = await openGrid(sources, { ...settingsFor(recipe, 'read'), signal, findSidecar });
  const given = { ...without(recipe, 'simplify'), keep: branches };
  if (!reader || !needsTiles(reader, given, engine.threads)) return undefined;
  const { grid, likelyType } = reader;
  if (countOf(grid.dims) > MOST_SAMPLES) {
    const cause = `its ${grid.dims.join('x')} samples are more than the page can number`;
    const wayOut = 'The command "treeline tree" takes a grid of any size. Here, use --crop or --downsample';
    throw new InputError(grid.name, cause, wayOut, {
      kind: 'shrink',
      dims: grid.dims,
      factor: 2,
      isBeyondBlocks: true,
    });
  }
  const room = mostBranches(layOut(grid.name, grid.dims, likelyType, [0, 0, 0], given, engine.threads));
  const settings = { ...given, keep: Math.min(branches, Math.ceil(room / 4)) };
  const means = { ...context, store: blobStore(), sparesStore: true };
  const { job, small } = await runToSmallTree({ reader, settings, fingerprint: '' }, means);
  const [picture, records] = [new Picture(job), recorder(job, small, RECORDS)];
  await label(job, small, {
    ...records,
    take(labelled) {
      picture.take(labelled);
      return records.take(labelled);
    },
  });
  const tiled = await gather(job, small, RECORDS);
  // The engine's memory is of no more use, and the pictures need room.
  engine.close();

  const smoothed = { ...picture.source, values: picture.values, missingValues: tiled.grid.missingValues };
  const field = { ...smoothed, floor: recipe.floor, ceiling: recipe.ceiling };
  const [lowest, highest] = tiled.tree.presimplified.range;
  const ranking = withIds(tiled.ranking, tiled.ids);
  return {
    dataset: before ?? datasetOf(reader, picture),
    prepared: { field, smoothed, summary: { ...summarise(field), lowest, highest }, histogram: histogram(smoothed) },
    analysis: {
      tree: treeOf(tiled, picture, ranking.nodeVertex),
      ...shared({ ranking, sizes: tiled.sizes, pairs: branchPairs(ranking) }),
      tiled,
    },
    basins: basinsOf(tiled, picture, ranking.branches.leaf),
    run: runOf(job),
  };
}

const datasetOf = ({ format, choices, axes, notes }: OpenGrid, { source }: Picture): Dataset => ({
  field: source,
  summary: summarise(source),
  ...{ format, choices, axes, notes },
});

function treeOf({ tree, rooted }: Tallied, { classes }: Picture, nodeVertex: Int32Array): Tree {
  const root = classes.indexOf(rooted.top.length - 1);
  if (root >= 0) classes[root] = tree.labels[rooted.top[rooted.top.length - 1]];
  return { ...tree, nodeVertex, labels: classes };
}

/** A missing leaf is no seed, but the page looks for every leaf among the markers. */
function basinsOf({ forest }: Tallied, { basins }: Picture, leaves: Int32Array): Basins | undefined {
  if (!forest || !basins) return undefined;
  const markers = Int32Array.from(new Set([...forest.ids, ...leaves]));
  return {
    markers,
    labels: basins,
    passes: { vertex: new Int32Array(), neighbour: new Int32Array(), ...passesOf(forest) },
  };
}

function runOf({ meter: { phases }, settings, engine, memoryBytes }: Job): Run {
  const seconds = Object.values(phases).reduce((sum, own) => sum + own, 0);
  const details = { longestTask: 0, timeline: [], arcTasks: [], remaining: [], trunkShare: {} };
  return { method: settings.method ?? 'reduced', threads: engine.threads, seconds, phases, memoryBytes, ...details };
}
