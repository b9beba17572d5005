/** In the session worker: runs the pipeline for a request, and adds what the page shows of each step. */
import type { Engine, Progress } from '../../engine/types.ts';
import { InputError } from '../../field/errors.ts';
import type { Field } from '../../field/field.ts';
import { histogram } from '../../field/histogram.ts';
import { summarise } from '../../field/summary.ts';
import type { Threshold } from '../../field/tree.ts';
import type { ReadSettings } from '../../pipeline/options/reading.ts';
import { type Products, runToTree } from '../../pipeline/pipeline.ts';
import { type Results, resultsOf } from '../../pipeline/results.ts';
import { sameSettings } from '../../pipeline/settings.ts';
import { shared } from '../../workers/transfer.ts';
import { branchPairs } from './features.ts';
import { type Fingerprint, fingerprint, sameField } from './fingerprint.ts';
import { readDataset } from './read.ts';
import type { Activity, Computed, Dataset, PreparedField, Request, Work } from './types.ts';

/** Work as the worker has it. */
export interface Held extends Work {
  results: Results;
}

interface Context {
  engine: Engine;
  signal: AbortSignal;
  report(activity: Activity): void;
}

/** The engine's part of the progress bar. */
const BUILD_SHARE = 0.85;
/** The slider keeps up with this many branches, so a large field's tree is first loaded with no more. */
const FIRST_BRANCHES = 50_000;
const FEWEST_SAMPLES_TO_LIMIT = 2 ** 22;

const productsOf = ({ recipe, dataset, prepared, analysis, run }: Work): Products => ({
  settings: recipe,
  reading: dataset,
  prepared,
  tree: analysis.tree,
  run,
});

/** Takes over work that an earlier worker computed. */
export const adopt = (work: Work): Held => ({ ...work, results: resultsOf(productsOf(work), work.analysis.ranking) });

export async function computeWork(request: Request, base: Held | undefined, context: Context): Promise<Held> {
  const { id, recipe, whole, expected } = request;
  const { engine, signal, report } = context;
  const begin = async (phase: string, fraction?: number): Promise<void> => {
    report({ phase, fraction });
    // Lets a waiting cancel message in.
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  };
  const read = async (settings: ReadSettings): Promise<Dataset> => {
    const dataset = await readDataset(recipe.input, settings, signal);
    checkProject(dataset.field, expected);
    await begin('Building the tree', 0);
    return dataset;
  };
  if (base && sameSettings(base.recipe, recipe, 'read')) checkProject(base.dataset.field, expected);
  const from = ({ values }: Field): Threshold | undefined =>
    whole || values.length < FEWEST_SAMPLES_TO_LIMIT ? undefined : { keep: FIRST_BRANCHES };
  const onProgress = ({ phase, fraction }: Progress): void =>
    report({ phase: `Building the tree: ${phase}`, fraction: BUILD_SHARE * fraction });
  const products = await runToTree(recipe, { engine, read, from, signal, onProgress }, base && productsOf(base));

  const { tree, run } = products;
  const dataset = products.reading as Dataset;
  const prepared = products.prepared === base?.prepared ? base.prepared : describePrepared(products, base);
  if (tree === base?.analysis.tree) return { ...base, id, recipe, run };
  await begin('Ranking the branches', BUILD_SHARE);
  const results = resultsOf(products);
  const ranking = results.ranking();
  const analysis = { tree, ...shared({ ranking, sizes: results.sizes(), pairs: branchPairs(ranking) }) };
  return adopt({ id, recipe, dataset, prepared, analysis, run });
}

function describePrepared({ prepared }: Products, base?: Work): PreparedField {
  const { field, smoothed } = prepared;
  const known = smoothed === base?.prepared.smoothed ? base.prepared.histogram : undefined;
  return { ...prepared, summary: summarise(field), histogram: known ?? histogram(smoothed) };
}

/** What the page does not have yet. */
export function newsOf(work: Work, base?: Work): Partial<Computed> {
  const parts = ['dataset', 'prepared', 'analysis', 'run'] as const;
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
