/** In the session worker: runs the pipeline for a request, and adds what the page shows of each step. */
import type { Engine, Progress } from '../../engine/types.ts';
import { InputError } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { histogram } from '../../field/histogram.ts';
import { summarise } from '../../field/summary.ts';
import { type PipelineContext, type Products, runToTree } from '../../pipeline/pipeline.ts';
import { type Means, type Results, resultsOf } from '../../pipeline/results.ts';
import { sameSettings } from '../../pipeline/settings.ts';
import { timeLeft } from '../../pipeline/tiles/meter.ts';
import { getReady } from '../../pipeline/warming.ts';
import { countLabels } from '../../tree/measure/measures.ts';
import { findBasins } from '../../tree/segment/basins.ts';
import { rankBranches } from '../../tree/simplify/ranking.ts';
import { shared } from '../../workers/transfer.ts';
import { branchPairs } from './features.ts';
import { type Fingerprint, fingerprint, sameField } from './fingerprint.ts';
import { readDataset } from './read.ts';
import type { Activity, Analysis, Computed, Dataset, PreparedField, Request, Work } from './types.ts';

/** Work as the worker has it. */
export interface HeldWork extends Work {
  results: Results;
}

export interface Surroundings {
  engineWith(threads?: number): Engine;
  signal: AbortSignal;
  report(activity: Activity): void;
}

/** The engine's part of the progress bar. */
const BUILD_SHARE = 0.85;
/** The slider keeps up with this many branches, so a large field's tree is first loaded with no more. */
const FIRST_BRANCHES = 50_000;
const FEWEST_SAMPLES_TO_LIMIT = 2 ** 22;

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
  if (analysis.tiled)
    return { ...work, results: (await import('../../pipeline/tiles/as-results.ts')).asResults(analysis.tiled) };
  const withEngine: Means['withEngine'] = (use) => use({ engine: engineWith(recipe.threads) });
  return { ...work, results: resultsOf(productsOf(work), { withEngine, ranking: analysis.ranking, basins }) };
}

export async function computeWork(request: Request, base: Work | undefined, around: Surroundings): Promise<HeldWork> {
  const { id, recipe } = request;
  const tiled = await computeTiled(request, base, around);
  if (tiled) return adopt({ ...tiled, id, recipe }, around.engineWith);
  return computeWhole(request, base?.analysis.tiled ? undefined : base, around);
}

/** Undefined unless the recipe names a memory that the field does not fit in. */
async function computeTiled({ recipe, expected }: Request, base: Work | undefined, around: Surroundings) {
  const { engineWith, signal, report } = around;
  if (recipe.memory === undefined || !('files' in recipe.input)) return undefined;
  const same = base?.analysis.tiled && sameSettings(base.recipe, recipe, 'read') ? base : undefined;
  const isDone =
    same && sameSettings(same.recipe, recipe, 'prepare', 'build') && (same.basins || recipe.regions !== 'basins');
  report({ phase: 'Reading' });
  const onProgress = ({ phase, fraction, secondsLeft }: Progress): void =>
    report({ phase: `Block by block: ${phase}${secondsLeft ? `, ${timeLeft(secondsLeft)}` : ''}`, fraction });
  const context = { engine: engineWith(recipe.threads), signal, onProgress };
  const { computeInTiles } = await import('./tiled.ts');
  const computed = isDone
    ? same
    : await computeInTiles(recipe, recipe.input.files, FIRST_BRANCHES, context, same?.dataset);
  if (computed) checkProject(computed.dataset.field, expected);
  return computed;
}

async function computeWhole(request: Request, base: Work | undefined, around: Surroundings): Promise<HeldWork> {
  const { id, recipe, whole, expected } = request;
  const { engineWith, signal, report } = around;
  const engine = engineWith(recipe.threads);
  getReady(engine, 'files' in recipe.input ? recipe.input.files.reduce((bytes, { blob }) => bytes + blob.size, 0) : 0);
  let title: string;
  const begin = async (phase: string, fraction = 0): Promise<void> => {
    title = phase;
    report({ phase, fraction });
    // Lets a waiting cancel message in.
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  };
  const onProgress = ({ phase, fraction }: Progress): void =>
    report({ phase: `${title}: ${phase}`, fraction: BUILD_SHARE * fraction });
  const context: PipelineContext = {
    engine,
    signal,
    onProgress,
    onStep: (step) => begin(TITLES[step]),
    async read(settings) {
      report({ phase: 'Reading' });
      const dataset = await readDataset(recipe.input, settings, signal);
      checkProject(dataset.field, expected);
      return dataset;
    },
    from: ({ values }) => (whole || values.length < FEWEST_SAMPLES_TO_LIMIT ? undefined : { keep: FIRST_BRANCHES }),
  };
  if (base && sameSettings(base.recipe, recipe, 'read')) checkProject(base.dataset.field, expected);
  const products = await runToTree(recipe, context, base && productsOf(base));

  const { tree, run } = products;
  const prepared = products.prepared === base?.prepared ? base.prepared : describePrepared(products, base);
  const kept = tree === base?.analysis.tree ? base : undefined;
  if (!kept) await begin('Ranking the branches', BUILD_SHARE);
  const analysis = kept?.analysis ?? analyse(products);
  let basins = kept?.basins;
  if (recipe.regions === 'basins' && !basins) {
    await begin('Finding whole objects');
    basins = await findBasins(engine, prepared.field, tree, analysis.ranking.branches.leaf, { signal, onProgress });
  }
  return adopt({ id, recipe, dataset: products.reading as Dataset, prepared, analysis, basins, run }, engineWith);
}

function analyse({ prepared, tree }: Products): Analysis {
  const ranking = rankBranches(prepared.field, tree);
  return { tree, ...shared({ ranking, sizes: countLabels(tree), pairs: branchPairs(ranking) }) };
}

function describePrepared({ prepared }: Products, base?: Work): PreparedField {
  const { field, smoothed } = prepared;
  const known = smoothed === base?.prepared.smoothed ? base.prepared.histogram : undefined;
  return { ...prepared, summary: summarise(field), histogram: known ?? histogram(smoothed) };
}

/** What the page does not have yet. */
export function newsOf(work: Work, base?: Work): Partial<Computed> {
  const parts = ['dataset', 'prepared', 'analysis', 'basins', 'run'] as const;
  return Object.fromEntries(parts.flatMap((part) => (work[part] === base?.[part] ? [] : [[part, work[part]]])));
}

function checkProject(field: Field, expected?: Fingerprint): void {
  if (!expected || sameField(fingerprint(field), expected)) return;
  throw new InputError(
    field.name,
    `the project was saved for different data (${expected.name}, ${expected.shape}, checksum ${expected.checksum})`,
    'Open the project together with the data that it was saved for',
  );
}
