/** In the session worker: runs the pipeline for a request, and adds what the page shows of each step. */
import type { Engine } from '../../engine/types.ts';
import { needsShape } from '../../features/columns/needs.ts';
import { NothingLeft } from '../../field/errors.ts';
import { histogram } from '../../field/histogram.ts';
import { summarise } from '../../field/summary.ts';
import type { Tree } from '../../field/tree.ts';
import type { Provider } from '../../pipeline/provider.ts';
import { type RunContext, segment } from '../../pipeline/run.ts';
import { type Segmentation, segmentationOf } from '../../pipeline/segmentation.ts';
import { emptyProducts } from '../../pipeline/series/empty.ts';
import { sameSettings, without } from '../../pipeline/settings.ts';
import { timeLeft } from '../../pipeline/tiles/meter.ts';
import { getReady } from '../../pipeline/warming.ts';
import type { Products } from '../../pipeline/whole/build.ts';
import { countOnPool, type EngineLender, wholeProvider } from '../../pipeline/whole/provider.ts';
import { findBasins } from '../../tree/segment/basins.ts';
import { nextTurn } from '../../workers/queue.ts';
import { shared } from '../../workers/transfer.ts';
import { channelField, channelsOf } from './channels.ts';
import { type EarlyBuild, firstThreshold } from './early-build.ts';
import { branchPairs } from './features.ts';
import { readDataset } from './read.ts';
import type { Tiling } from './tiled.ts';
import type { Activity, Analysis, Computed, Dataset, PreparedField, Recipe, Request, Work } from './types.ts';

/** Work as the worker has it. */
export interface HeldWork extends Work {
  segmentation: Segmentation;
}

export interface Surroundings {
  engineWith(threads?: number): Engine;
  signal: AbortSignal;
  report(activity: Activity): void;
  /** The input, where it has just been read as the request asks. */
  dataset?: Dataset;
  /** What was begun while that was read. */
  early?: EarlyBuild;
  /** Set for a frame of a series, in which to find nothing is a result. */
  mayBeEmpty?: boolean;
}

/** The engine's part of the progress bar. */
const BUILD_SHARE = 0.85;

/** What a field that is taken tile by tile keeps, for good. */
const TILED_BRANCHES = 50_000;

const TITLES = { prepare: 'Preparing the field', build: 'Building the tree' };

const productsOf = ({ recipe, dataset, prepared, analysis, run }: Work): Products => ({
  settings: recipe,
  reading: dataset,
  prepared,
  tree: analysis.tree,
  run,
});

export async function adopt(work: Work, engineWith: Surroundings['engineWith']): Promise<HeldWork> {
  const { recipe, analysis, basins } = work;
  const withEngine: EngineLender = (use) => use({ engine: engineWith(recipe.threads) });
  const provider = analysis.tiled
    ? (await import('./tiled.ts')).tiledProvider(analysis.tiled)
    : wholeProvider(productsOf(work), withEngine, {
        ranking: analysis.ranking,
        sizes: analysis.sizes,
        basins,
        channel: (name) => channelField(work, name),
      });
  return { ...work, segmentation: segmentationOf(provider) };
}

/** Whether work that was taken tile by tile has all that a recipe needs. */
const servesAgain = (base: Work, recipe: Recipe): boolean =>
  sameSettings(base.recipe, recipe, 'read', 'prepare', 'build') &&
  (recipe.regions !== 'basins' || Boolean(base.basins)) &&
  sameSettings(withMeasuresOf(base, recipe), { ...recipe, ...measuresOf(base) }, 'measure');

/** What has been measured tile by tile, which cannot be added later. */
const measuresOf = ({ analysis: { tiled } }: Work): Pick<Recipe, 'shape' | 'measure'> => ({
  shape: Boolean(tiled?.tallies.source?.plainMoments),
  measure: tiled?.channels.map(({ name }) => name),
});

function withMeasuresOf(base: Work, recipe: Recipe): Recipe {
  const { shape, measure = [] } = measuresOf(base);
  return {
    ...recipe,
    shape: shape || needsShape(recipe),
    measure: [...new Set([...measure, ...(recipe.measure ?? [])])],
  };
}

export async function computeWork(request: Request, base: Work | undefined, around: Surroundings): Promise<HeldWork> {
  const { id, recipe } = request;
  const { engineWith, signal, report } = around;
  const { input } = recipe;
  const sameData = base && sameSettings(base.recipe, recipe, 'read') ? base.dataset : undefined;
  const tiledBase = base?.analysis.tiled && base;
  if (tiledBase && servesAgain(tiledBase, recipe)) return adopt({ ...tiledBase, id, recipe }, engineWith);

  const engine = engineWith(recipe.threads);
  getReady(engine, 'files' in input ? input.files.reduce((bytes, { blob }) => bytes + blob.size, 0) : 0);
  const steps = stepsOf(request, engine, around);
  if (!sameData) report({ phase: 'Reading' });
  const limited = {
    ...without(tiledBase ? withMeasuresOf(tiledBase, recipe) : recipe, 'simplify'),
    keep: TILED_BRANCHES,
  };
  const tiling =
    recipe.memory !== undefined && 'files' in input
      ? await (await import('./tiled.ts')).tilingFor(limited, input.files, engine.threads, signal)
      : undefined;
  const wholeBase = tiledBase ? undefined : base;
  // Beside the build that has begun, and not after it.
  if (around.early && around.dataset && !recipe.smooth) histogram(around.dataset.field);
  const segmented = await segment(
    tiling ? limited : recipe,
    { ...steps, ...tiling, openChannel: tiling && channelsOf(recipe), begun: around.early?.takeFor(recipe, steps) },
    wholeBase && productsOf(wholeBase),
  ).catch(async (error) => {
    if (!(error instanceof NothingLeft) || !around.mayBeEmpty || !around.dataset) throw error;
    return segment(recipe, steps, await emptyProducts(around.dataset, recipe, error.limits, steps));
  });
  if (segmented.whole)
    return adopt({ id, recipe, ...(await describeWhole(segmented, segmented.whole, steps, wholeBase)) }, engineWith);
  // The engine's memory is of no more use, and the pictures need room.
  engine.close();
  const computed = (tiling as Tiling).describe(segmented.tiled, tiledBase && sameData);
  return adopt({ id, recipe, ...computed }, engineWith);
}

interface Steps extends RunContext {
  begin(phase: string, fraction?: number): Promise<void>;
}

function stepsOf({ recipe, whole }: Request, engine: Engine, { signal, report, dataset }: Surroundings): Steps {
  let title = 'Block by block';
  const begin = async (phase: string, fraction = 0): Promise<void> => {
    title = phase;
    report({ phase, fraction });
    // Lets a waiting cancel message in.
    await nextTurn();
    signal.throwIfAborted();
  };
  return {
    ...{ engine, signal, begin },
    onProgress: ({ phase, fraction, secondsLeft }) =>
      report({
        phase: `${title}: ${phase}${secondsLeft ? `, ${timeLeft(secondsLeft)}` : ''}`,
        fraction: BUILD_SHARE * fraction,
      }),
    onStep: (step) => begin(TITLES[step]),
    read: async (settings) => dataset ?? readDataset(recipe.input, settings, { signal, report }),
    from: whole ? undefined : firstThreshold,
  };
}

async function describeWhole(provider: Provider, products: Products, steps: Steps, base?: Work): Promise<Computed> {
  const { settings, tree, run } = products;
  const { engine, signal, onProgress } = steps;
  const isKept =
    tree === base?.analysis.tree && Boolean(base.analysis.ranking.islands) === (settings.islandsFrom === 'lowest');
  // The workers count while this thread ranks.
  const counting = isKept ? undefined : countOnPool(tree, engine);
  counting?.catch(() => {});
  if (!isKept) await steps.begin('Ranking the branches', BUILD_SHARE);
  const prepared = products.prepared === base?.prepared ? base.prepared : describePrepared(products);
  const analysis = isKept ? base.analysis : await analyse(tree, provider, counting);
  let basins = isKept ? base.basins : undefined;
  if (settings.regions === 'basins' && !basins) {
    await steps.begin('Finding whole objects');
    basins = await findBasins(engine, prepared.field, tree, analysis.ranking.branches.leaf, { signal, onProgress });
  }
  return { dataset: products.reading as Dataset, prepared, analysis, basins, run };
}

async function analyse(tree: Tree, { ranking, sizes }: Provider, counting?: Promise<Float64Array>): Promise<Analysis> {
  const ranked = shared({ ranking: ranking(), pairs: branchPairs(ranking()) });
  return { tree, ...ranked, sizes: shared((await counting) ?? sizes()) };
}

function describePrepared({ prepared }: Products): PreparedField {
  const { field, smoothed } = prepared;
  return { ...prepared, summary: summarise(field), histogram: histogram(smoothed) };
}

/** What the page does not have yet. */
export function newsOf(work: Work, base?: Work): Partial<Computed> {
  const parts = ['dataset', 'prepared', 'analysis', 'basins', 'run'] as const;
  return Object.fromEntries(parts.flatMap((part) => (work[part] === base?.[part] ? [] : [[part, work[part]]])));
}
